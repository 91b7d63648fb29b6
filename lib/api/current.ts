import * as z from "zod";
import { countSchema, timeSchema } from "./common.ts";

export const operatorSchema = z.strictObject({
  id: z.string(),
  holds: countSchema.describe("How many links and nodes it reports for"),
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
  twoWay: z.literal(true).optional(),
  cost: z.string().optional(),
  weight: z.string().optional(),
  capacity: z.string().nullable().describe("What would count if the gate closed now. Null if there is none."),
  ...source,
});

export const currentNodeSchema = z.strictObject({
  kind: z.enum(["supplier", "demander"]),
  id: z.string(),
  node: z
    .literal(true)
    .optional()
    .describe("It is one of a network's `nodes`, which has a row for each of its amounts"),
  weight: z.string().optional(),
  amount: z.string().nullable().describe("The supply or demand that would count if the gate closed now"),
  ...source,
});

export type Operator = z.output<typeof operatorSchema>;
export type CurrentLink = z.output<typeof currentLinkSchema>;
export type CurrentNode = z.output<typeof currentNodeSchema>;
