// The result document. Format 1 is for a market of suppliers and demanders without costs or weights, format 3 for
// one with periods or priorities, and format 2 for any other.
import * as z from "zod";
import { limits } from "../limits.ts";
import { idSchema, periodShape, pickPart, ROW_FIELDS, resultFields } from "./fields.ts";
import { lotSchema, RULES, unitSchema } from "./market-schema.ts";
import { periodsSchema } from "./periods.ts";

/** Why a link got what it did: all that it offered, no report, no use for it, or a share of a bottleneck. */
export const REASONS = ["full", "unreported", "unused", "shared"] as const;
export type Reason = (typeof REASONS)[number];

/** Besides the nodes' copies, there is one for each opening and closing, and the dead end. */
const MOST_UNROLLED_NODES = limits.nodes + 2 * limits.links + 1;
export const MOST_LEVELS = 4 * limits.nodes;
/** A price may be many times the sum of all costs, over their common denominator. */
const LONGEST_PRICE = 4 * (limits.amountDigits + limits.amountPlaces + limits.denominatorDigits);

export const exactSchema = z
  .string()
  .max(2 * limits.levelDigits + 1)
  .regex(/^\d+(?:\/[1-9]\d*)?$/, 'must be a whole number or a fraction such as "7/3"');
const priceSchema = z
  .string()
  .max(LONGEST_PRICE)
  .regex(/^\d+(?:\.\d+|\/[1-9]\d*)?$/, 'must be a decimal or a fraction such as "7/3"');
const figureSchema = z.string().describe("A decimal, rounded down");
const indexSchema = z.int32().min(0);

export const allocationSchema = z.strictObject({
  ...pickPart(resultFields(ROW_FIELDS.link), "inResult"),
  level: indexSchema
    .nullable()
    .describe("The link carries its weight times the level at this index, or for null its capacity"),
  allocation: figureSchema,
  reversed: z.literal(true).optional().describe("Present where the link carries from `to` to `from`"),
  reason: z.enum(REASONS),
  scheduled: z.string().min(1).optional().describe("The flow in whole lots, where the market has a lot size"),
});

export const shipmentSchema = z.strictObject({
  ...pickPart(resultFields(ROW_FIELDS.supplier), "inResult"),
  shipped: figureSchema,
});
export const deliverySchema = z.strictObject({
  ...pickPart(resultFields(ROW_FIELDS.demander), "inResult"),
  received: figureSchema,
});
export const nodeResultSchema = z.strictObject({
  ...pickPart(resultFields(ROW_FIELDS.node), "inResult"),
  shipped: figureSchema,
  received: figureSchema,
});

const link = allocationSchema.shape;
const figures = z.array(figureSchema);

/** With periods, each figure is a list. */
export const periodAllocationSchema = z.strictObject({
  ...periodShape(resultFields(ROW_FIELDS.link), "inResult"),
  level: z.array(link.level),
  allocation: figures,
  reversed: z.array(z.boolean()).optional().describe("Present for a two-way link"),
  reason: z.array(link.reason),
  scheduled: z.array(link.scheduled.unwrap()).optional(),
  taken: z.array(exactSchema).optional().describe("Of each opening amount that arrives in time, what is not left over"),
  scheduledTaken: figures.optional().describe("The same in whole lots, where the market has a lot size"),
});
export const periodNodeResultSchema = z.strictObject({
  ...periodShape(resultFields(ROW_FIELDS.node), "inResult"),
  shipped: figures,
  received: figures,
});

const ranks = z.array(indexSchema).max(MOST_UNROLLED_NODES);
const prices = z.array(priceSchema).max(MOST_UNROLLED_NODES);
const levelsSchema = z.array(exactSchema).max(MOST_LEVELS);

/** A proof lists its ranks and prices as the market lists its nodes. */
function proofSchema<Ranks extends z.ZodRawShape, Prices extends z.ZodRawShape>(nodeRanks: Ranks, nodePrices: Prices) {
  const gaps = z
    .array(indexSchema)
    .max(MOST_UNROLLED_NODES + 1)
    .describe("For each rank but the last, the level of the gap above it, as an index into the levels");
  const ranking = { source: indexSchema, sink: indexSchema, ...nodeRanks, gaps };
  const proof = {
    ...ranking,
    priorities: z
      .strictObject({ source: indexSchema, sink: indexSchema, ...nodeRanks })
      .optional()
      .describe("Where there are several classes, the prices that prove them to be served in order"),
    totals: z
      .strictObject(ranking)
      .optional()
      .describe("Under the egalitarian rule, the ranks that prove the nodes' totals"),
    prices: z
      .strictObject({ source: priceSchema, sink: priceSchema, ...nodePrices })
      .optional()
      .describe("From format 2, the prices that prove the cost to be least"),
  };
  const inLots = z
    .strictObject({ ...proof, levels: levelsSchema })
    .optional()
    .describe("Where the schedule rounds the flows of the market cut down to whole lots, the proof of those flows");
  return z.strictObject({ ...proof, inLots });
}

const common = {
  format: z.literal([1, 2]),
  rule: z.enum(RULES),
  unit: unitSchema.optional(),
  lot: lotSchema.optional(),
  draw: idSchema.optional().describe("The seed that chose which links were rounded up to a lot"),
  total: exactSchema,
  cost: exactSchema.optional().describe("From format 2, the sum of each link's flow times its cost"),
  scheduledTotal: z.string().optional().describe("The sum of the scheduled amounts"),
  levels: levelsSchema,
  links: z.array(allocationSchema).max(limits.links),
};

export const resultSchema = z.strictObject({
  ...common,
  suppliers: z.array(shipmentSchema).max(limits.nodes),
  demanders: z.array(deliverySchema).max(limits.nodes),
  proof: proofSchema({ suppliers: ranks, demanders: ranks }, { suppliers: prices, demanders: prices }),
});

export const networkResultSchema = z.strictObject({
  ...common,
  format: z.literal([2, 3]),
  cost: common.cost.unwrap(),
  nodes: z.array(nodeResultSchema).max(limits.nodes),
  proof: proofSchema({ nodes: ranks }, { nodes: prices }),
});

export const periodResultSchema = networkResultSchema.extend({
  format: z.literal(3),
  periods: periodsSchema.extend({
    starts: z.array(z.string()).max(limits.periods).describe("Each period's start in UTC"),
  }),
  links: z.array(periodAllocationSchema).max(limits.links),
  nodes: z.array(periodNodeResultSchema).max(limits.nodes),
});

/** A cleared market of suppliers and demanders, with its proof: everything that `verify` needs. */
export type Result = z.output<typeof resultSchema>;
/** The same for a market of `nodes`. */
export type NetworkResult = z.output<typeof networkResultSchema>;
/** The same for a market with `periods`. */
export type PeriodResult = z.output<typeof periodResultSchema>;
/** A result for one instant. */
export type AnyResult = Result | NetworkResult;
/** One link's row of a result. */
export type Allocation = z.output<typeof allocationSchema>;
export type NodeResult = z.output<typeof nodeResultSchema | typeof shipmentSchema | typeof deliverySchema>;
