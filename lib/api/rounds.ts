import * as z from "zod";
import { NODE_REASONS } from "../analysis/sentences.ts";
import {
  allocationSchema,
  deliverySchema,
  networkResultSchema,
  nodeResultSchema,
  resultSchema,
  shipmentSchema,
} from "../market/result-schema.ts";
import { signedManifestSchema } from "../signed/manifest.ts";
import { signedPartSchema } from "../signed/signed-result.ts";
import { countSchema, pageSchema, timeSchema } from "./common.ts";

export const roundSchema = z.strictObject({
  id: z.string(),
  gate: timeSchema,
  marketVersion: z.int().min(1),
  status: z
    .enum(["clearing", "blocked", "published", "cancelled"])
    .describe("A blocked round is tried again, and is published once the cause is gone"),
  detail: z.string().optional().describe("Why it is blocked"),
  missingReports: z.array(z.string()).optional().describe("Accepted reports that have not come through the queue"),
  total: z.string().nullable().describe("The maximum flow, exact. Null until it is published."),
  publishedAt: timeSchema.optional(),
  resultParts: countSchema.optional().describe("How many parts the result has, for a download by `part`"),
  removed: z.literal(true).optional().describe("Its rows and its result are no longer kept"),
  signed: signedManifestSchema.optional(),
});

/** The fields of a row that `previous` repeats from the round before. */
const linkFiguresSchema = allocationSchema.pick({ capacity: true, allocation: true, reversed: true });
const nodeFiguresSchema = z
  .strictObject({ ...shipmentSchema.shape, ...deliverySchema.shape })
  .pick({ supply: true, shipped: true, demand: true, received: true })
  .partial();
export const PREVIOUS_FIELDS = Object.keys({ ...linkFiguresSchema.shape, ...nodeFiguresSchema.shape });

function previousSchema<Figures extends z.ZodType>(figures: Figures) {
  return figures
    .nullable()
    .optional()
    .describe("Its figures in the round published before, or null, if `previous` was asked for");
}

export const explainedAllocationSchema = allocationSchema.extend({
  explanation: z.string().optional().describe("The reason as a sentence, if `explain` was asked for"),
  previous: previousSchema(linkFiguresSchema),
});

const nodeExtras = {
  reason: z.enum(NODE_REASONS),
  explanation: z.string().describe("The reason as a sentence"),
  previous: previousSchema(nodeFiguresSchema),
};

export const nodeAllocationSchema = z.discriminatedUnion("kind", [
  shipmentSchema.extend({ kind: z.literal("supplier"), ...nodeExtras }),
  deliverySchema.extend({ kind: z.literal("demander"), ...nodeExtras }),
  nodeResultSchema.extend({ kind: z.literal("node"), ...nodeExtras }),
]);

const totalsSchema = z.strictObject({
  holds: countSchema.describe("How many links, or nodes, these sums are over"),
  cut: countSchema.describe("How many of them got less than they offered"),
  offered: z.string().describe('The sum of their capacities, or supplies and demands: a decimal, or "unlimited"'),
  allocated: z.string().describe("The sum of their allocations as shown"),
});

export const historyEntrySchema = z.strictObject({ round: z.string(), gate: timeSchema, ...totalsSchema.shape });

export const historyPageSchema = pageSchema(historyEntrySchema).extend({
  unreadable: z.array(z.string()).optional().describe("Rounds that are left out because they are damaged or removed"),
});

export const operatorTotalsSchema = z.strictObject({ operator: z.string(), ...totalsSchema.shape });

export const signedResultSchema = z.union([
  resultSchema.extend({ signed: signedPartSchema }),
  networkResultSchema.extend({ signed: signedPartSchema }),
]);

export type Round = z.output<typeof roundSchema>;
export type ExplainedAllocation = z.output<typeof explainedAllocationSchema>;
export type AnyNodeAllocation = z.output<typeof nodeAllocationSchema>;
export type Totals = z.output<typeof totalsSchema>;
export type HistoryEntry = z.output<typeof historyEntrySchema>;
export type OperatorTotals = z.output<typeof operatorTotalsSchema>;
