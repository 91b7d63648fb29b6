import * as z from "zod";
import { marketReadingSchema } from "../files/options.ts";
import { limits } from "../limits.ts";
import { idSchema, linkIdSchema } from "../market/fields.ts";
import {
  AGENTS,
  demanderSchema,
  linkSchema,
  lotSchema,
  marketSchema,
  networkSchema,
  nodeSchema,
  RULES,
  scheduleSchema,
  supplierSchema,
  unitSchema,
} from "../market/market-schema.ts";
import { countSchema, partsSchema, problemSchema, switchSchema, timeSchema, warningsSchema } from "./common.ts";

export const marketBodySchema = z.union([marketSchema, networkSchema]);

/** How a new version is to be made. */
export const versionQuerySchema = z.strictObject({
  dryRun: switchSchema.optional().describe("Say what would change, and change nothing"),
  onUnitChange: z
    .enum(["keep", "lapse"])
    .optional()
    .describe("Whether standing reports are read in a new unit as they are, or lapse"),
});

/** A table has no place for a market's settings, so the query may give them. They override a JSON market's own. */
export const marketQuerySchema = marketReadingSchema.extend({
  transit: switchSchema.optional().describe(`${marketReadingSchema.shape.transit.description}`),
  rule: z.enum(RULES).optional(),
  agents: z.enum(AGENTS).optional(),
  unit: unitSchema.optional(),
  lot: lotSchema.optional(),
  open: switchSchema.optional(),
  ...scheduleSchema.shape,
  ...versionQuerySchema.shape,
});

const rowChange = {
  operator: idSchema.nullish(),
  add: z.boolean().optional().describe("The row is new. Without this, an unknown id is refused."),
  remove: z.boolean().optional(),
};
const rowChanges = <Row extends z.ZodType>(row: Row): z.ZodOptional<z.ZodArray<Row>> =>
  z.array(row).max(limits.rowsInReport).optional();

/** Only what is named changes, and null clears it. */
export const marketPatchSchema = z.strictObject({
  rule: z.enum(RULES).nullish(),
  agents: z.enum(AGENTS).nullish(),
  unit: unitSchema.nullish(),
  lot: lotSchema.nullish(),
  schedule: scheduleSchema.nullish(),
  open: z.boolean().nullish(),
  suppliers: rowChanges(supplierSchema.extend(rowChange)),
  demanders: rowChanges(demanderSchema.extend(rowChange)),
  nodes: rowChanges(nodeSchema.extend(rowChange)),
  links: rowChanges(
    linkSchema.extend({ id: linkIdSchema, from: idSchema.optional(), to: idSchema.optional(), ...rowChange }),
  ),
});

export const marketSummarySchema = z.strictObject({
  id: z.string(),
  version: z.int().min(1),
  updatedAt: timeSchema,
  rule: z.enum(RULES),
  agents: z.enum(AGENTS),
  unit: z.string().nullable(),
  lot: z.string().nullable(),
  schedule: scheduleSchema.nullable(),
  open: z.boolean(),
  paused: z.boolean(),
  archived: z.boolean().optional(),
  counts: z.strictObject({
    suppliers: countSchema,
    demanders: countSchema,
    nodes: countSchema.optional().describe("Only in a network, which has no suppliers and demanders"),
    links: countSchema,
    operators: countSchema,
  }),
  nextGate: timeSchema.nullable().describe("Null where the market is paused, or clears only on request"),
  upcomingGates: z.array(timeSchema).optional().describe("The next five scheduled gates"),
  lastGate: timeSchema.nullable(),
  latestRound: z.string().nullable().describe("The id of the newest published round"),
  warnings: warningsSchema,
});

function sampleSchema<Row extends z.ZodType>(
  row: Row,
): z.ZodObject<{ count: z.ZodInt; rows: z.ZodArray<Row> }, z.core.$strict> {
  return z.strictObject({ count: countSchema, rows: z.array(row).describe(`The first ${limits.changesShown}`) });
}

const rowName = { kind: z.enum(["link", "supplier", "demander", "node"]), id: z.string() };
const fromTo = { from: z.string().nullable(), to: z.string().nullable() };

export const changesSchema = z.strictObject({
  settings: z.array(z.strictObject({ field: z.string(), ...fromTo })),
  added: sampleSchema(z.strictObject(rowName)),
  removed: sampleSchema(z.strictObject(rowName)),
  changed: sampleSchema(z.strictObject({ ...rowName, field: z.string(), ...fromTo })),
});

const previewSchema = z.strictObject({
  totalBefore: z.string().nullable().describe("Null for a new market"),
  total: z.string(),
  moved: sampleSchema(z.strictObject({ link: z.string(), ...fromTo })).describe(
    "Allocations that would change, the largest move first. A negative one runs backwards.",
  ),
});

/** The answer to a new version. Whatever needs attention is also a sentence in `warnings`. */
export const marketChangeSchema = marketSummarySchema.extend({
  dryRun: z.literal(true).optional().describe("Nothing has changed"),
  warningParts: z
    .array(z.union([z.string(), partsSchema]))
    .optional()
    .describe("The warnings again, if any names an option. Each that does is in parts."),
  lapsing: z.array(z.string()).describe("The ids of standing reports that lose rows"),
  changes: changesSchema.optional().describe("Against the version before"),
  unitChange: z
    .strictObject({ ...fromTo, reports: countSchema })
    .optional()
    .describe("The unit changes while so many reports stand"),
  preview: previewSchema.optional().describe("In a dry run: the round, if the gate closed now"),
  uncovered: sampleSchema(z.strictObject({ operator: z.string(), why: z.string() }))
    .optional()
    .describe("Operators that might raise the sum of their allocations by false reports"),
  exposed: sampleSchema(z.strictObject({ node: z.string(), operators: z.array(z.string()) }))
    .optional()
    .describe("Nodes at which each of two operators can work out what the other gets"),
});

export const newUploadSchema = z.strictObject({
  id: z.string(),
  partBytes: countSchema.describe("The most that one part may hold"),
});

export const uploadSchema = z.strictObject({
  id: z.string(),
  status: z.enum(["reading", "done", "failed"]),
  market: marketChangeSchema.optional().describe("Once it is done"),
  problem: problemSchema.optional().describe("If it failed"),
});

export type VersionQuery = z.output<typeof versionQuerySchema>;
export type MarketQuery = z.output<typeof marketQuerySchema>;
export type MarketPatch = z.input<typeof marketPatchSchema>;
export type MarketSummary = z.output<typeof marketSummarySchema>;
export type Changes = z.output<typeof changesSchema>;
export type Preview = z.output<typeof previewSchema>;
export type MarketChange = z.output<typeof marketChangeSchema>;
export type Upload = z.output<typeof uploadSchema>;
