import * as z from "zod";
import { limits } from "../../limits.ts";
import { amountSchema, capacitySchema } from "../../market/amount.ts";
import { idSchema, linkIdSchema, lotSchema, RULES, unitSchema } from "./market.ts";

/** Why a link got what it did: all that it offered, no report, no use for it, or a share of a bottleneck. */
export const REASONS = ["full", "unreported", "unused", "shared"] as const;
export type Reason = (typeof REASONS)[number];

const exactSchema = z
  .string()
  .max(2 * limits.levelDigits + 1)
  .regex(/^\d+(?:\/[1-9]\d*)?$/, 'must be a whole number or a fraction such as "7/3"');
const figureSchema = z.string().describe("A decimal, rounded down");
const indexSchema = z.int32().min(0);

export const allocationSchema = z.strictObject({
  id: linkIdSchema,
  from: idSchema,
  to: idSchema,
  capacity: capacitySchema.nullable().describe("Null where the link has not reported"),
  level: indexSchema.nullable().describe("An index into the levels, or null where the link carries its capacity"),
  allocation: figureSchema,
  reason: z.enum(REASONS),
  scheduled: z.string().optional().describe("The flow in whole lots, where the market has a lot size"),
});

export const shipmentSchema = z.strictObject({ id: idSchema, supply: amountSchema.nullable(), shipped: figureSchema });
export const deliverySchema = z.strictObject({ id: idSchema, demand: amountSchema.nullable(), received: figureSchema });

const rankingSchema = z.strictObject({
  source: indexSchema,
  sink: indexSchema,
  suppliers: z.array(indexSchema).max(limits.nodes),
  demanders: z.array(indexSchema).max(limits.nodes),
  gaps: z
    .array(indexSchema)
    .max(2 * limits.nodes + 1)
    .describe("For each rank but the last, the level of the gap above it, as an index into the levels"),
});

const levelsSchema = z.array(exactSchema).max(4 * limits.nodes);
const rankingsSchema = rankingSchema.extend({
  totals: rankingSchema.optional().describe("Under the egalitarian rule, the ranks that prove the nodes' totals"),
});

export const resultSchema = z.strictObject({
  format: z.literal(1),
  rule: z.enum(RULES),
  unit: unitSchema.optional(),
  lot: lotSchema.optional(),
  draw: idSchema.optional().describe("The seed that chose which links were rounded up to a lot"),
  total: exactSchema,
  scheduledTotal: z.string().optional().describe("The sum of the scheduled amounts"),
  levels: levelsSchema,
  links: z.array(allocationSchema).max(limits.links),
  suppliers: z.array(shipmentSchema).max(limits.nodes),
  demanders: z.array(deliverySchema).max(limits.nodes),
  proof: rankingsSchema.extend({
    inLots: rankingsSchema
      .extend({ levels: levelsSchema })
      .optional()
      .describe("Where the schedule rounds the flows of the market cut down to whole lots, the proof of those flows"),
  }),
});

/** A cleared market with its proof: everything that `verify` needs. */
export type Result = z.output<typeof resultSchema>;
/** One link's row of a result. */
export type Allocation = z.output<typeof allocationSchema>;
export type RankingDocument = z.output<typeof rankingSchema>;
export type RankingsDocument = z.output<typeof rankingsSchema>;
