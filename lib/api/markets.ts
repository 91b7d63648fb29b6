import * as z from "zod";
import { lotSchema, RULES, unitSchema } from "../legacy/market/market.ts";
import { limits } from "../limits.ts";
import { scheduleSchema } from "../market/schedule.ts";
import { countSchema, problemSchema, switchSchema, timeSchema } from "./common.ts";

const agentsSchema = z.enum(["links", "nodes"]);

/** How to read a body that is a table. */
export const readingQuerySchema = z.strictObject({
  decimal: z.enum(["point", "comma"]).optional(),
  encoding: z.string().max(40).optional(),
  sheet: z.string().max(limits.idLength).optional(),
});

/** A table has no place for a market's settings, so the query may give them. They override a JSON market's own. */
export const marketQuerySchema = readingQuerySchema.extend({
  rule: z.enum(RULES).optional(),
  agents: agentsSchema.optional(),
  unit: unitSchema.optional(),
  lot: lotSchema.optional(),
  open: switchSchema.optional(),
  ...scheduleSchema.shape,
});

export const warningsSchema = z.array(z.string()).optional().describe("What was assumed, or may be a mistake");

export const marketSummarySchema = z.strictObject({
  id: z.string(),
  version: z.int().min(1),
  updatedAt: timeSchema,
  rule: z.enum(RULES),
  agents: agentsSchema,
  unit: z.string().nullable(),
  lot: z.string().nullable(),
  schedule: scheduleSchema.nullable(),
  open: z.boolean(),
  paused: z.boolean(),
  counts: z.strictObject({
    suppliers: countSchema,
    demanders: countSchema,
    links: countSchema,
    operators: countSchema,
  }),
  nextGate: timeSchema.nullable().describe("Null where the market is paused, or clears only on request"),
  lastGate: timeSchema.nullable(),
  latestRound: z.string().nullable().describe("The id of the newest published round"),
  warnings: warningsSchema,
});

export const newUploadSchema = z.strictObject({
  id: z.string(),
  partBytes: countSchema.describe("The most that one part may hold"),
});

export const uploadSchema = z.strictObject({
  id: z.string(),
  status: z.enum(["reading", "done", "failed"]),
  market: marketSummarySchema.optional().describe("Once it is done"),
  problem: problemSchema.optional().describe("If it failed"),
});

export const operatorSchema = z.strictObject({
  id: z.string(),
  holds: countSchema.describe("How many links it reports for, or nodes where those are the agents"),
  lastReportAt: timeSchema.nullable().describe("Null if it has never reported"),
  reported: z.boolean().describe("Whether it has reported since the last gate"),
});

const source = {
  operator: z.string().nullable(),
  report: z.string().nullable().describe("The report that holds now, or null where the market's own amount does"),
  reportedAt: timeSchema.nullable(),
  expiresAt: timeSchema.nullable(),
  planned: z
    .array(
      z.strictObject({
        amount: z.string(),
        report: z.string(),
        effectiveAt: timeSchema,
        expiresAt: timeSchema.nullable(),
      }),
    )
    .describe("Reports that have yet to take effect, soonest first"),
};

export const currentLinkSchema = z.strictObject({
  id: z.string(),
  from: z.string(),
  to: z.string(),
  capacity: z.string().nullable().describe("What would count if the gate closed now. Null if there is none."),
  ...source,
});

export const currentNodeSchema = z.strictObject({
  kind: z.enum(["supplier", "demander"]),
  id: z.string(),
  amount: z.string().nullable().describe("The supply or demand that would count if the gate closed now"),
  ...source,
});

export type MarketQuery = z.output<typeof marketQuerySchema>;
export type MarketSummary = z.output<typeof marketSummarySchema>;
export type Upload = z.output<typeof uploadSchema>;
export type Operator = z.output<typeof operatorSchema>;
export type CurrentLink = z.output<typeof currentLinkSchema>;
export type CurrentNode = z.output<typeof currentNodeSchema>;
