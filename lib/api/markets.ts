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

export type MarketQuery = z.output<typeof marketQuerySchema>;
export type MarketSummary = z.output<typeof marketSummarySchema>;
export type Upload = z.output<typeof uploadSchema>;
