import * as z from "zod";
import { NODE_REASONS } from "../analysis/sentences.ts";
import { allocationSchema, deliverySchema, resultSchema, shipmentSchema } from "../legacy/market/result.ts";
import { openingSchema } from "../signed/contents.ts";
import { signedManifestSchema } from "../signed/manifest.ts";
import { countSchema, timeSchema } from "./common.ts";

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
  signed: signedManifestSchema.optional(),
});

export const explainedAllocationSchema = allocationSchema.extend({
  explanation: z.string().optional().describe("The reason as a sentence, if `explain` was asked for"),
});

const why = { reason: z.enum(NODE_REASONS), explanation: z.string().describe("The reason as a sentence") };

export const nodeAllocationSchema = z.discriminatedUnion("kind", [
  shipmentSchema.extend({ kind: z.literal("supplier"), ...why }),
  deliverySchema.extend({ kind: z.literal("demander"), ...why }),
]);

export const historyEntrySchema = z.strictObject({
  round: z.string(),
  gate: timeSchema,
  holds: countSchema.describe("How many links, or nodes, these sums are over"),
  cut: countSchema.describe("How many of them got less than they offered"),
  offered: z.string().describe('The sum of their capacities, or supplies and demands: a decimal, or "unlimited"'),
  allocated: z.string().describe("The sum of their allocations as shown"),
});

export const signedResultSchema = resultSchema.extend({ signed: signedManifestSchema.extend(openingSchema.shape) });

export type Round = z.output<typeof roundSchema>;
export type NodeAllocation = z.output<typeof nodeAllocationSchema>;
export type HistoryEntry = z.output<typeof historyEntrySchema>;
