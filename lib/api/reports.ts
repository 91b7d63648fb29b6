import * as z from "zod";
import { idSchema, linkIdSchema } from "../legacy/market/market.ts";
import { limits } from "../limits.ts";
import { decimalSchema, reportedCapacitySchema } from "../market/amount.ts";
import { countSchema, timeSchema } from "./common.ts";
import { readingQuerySchema, warningsSchema } from "./markets.ts";

export const linkReportSchema = z.strictObject({ link: linkIdSchema, capacity: reportedCapacitySchema });
export const supplierReportSchema = z.strictObject({ supplier: idSchema, supply: decimalSchema });
export const demanderReportSchema = z.strictObject({ demander: idSchema, demand: decimalSchema });

const givenTimeSchema = z.iso.datetime({
  offset: true,
  error: 'must be a time with its seconds and its zone, such as "2030-05-01T06:00:00Z"',
});

export const datesSchema = z.strictObject({
  effectiveAt: givenTimeSchema.optional().describe("Counts from the first gate at or after this time"),
  expiresAt: givenTimeSchema.optional().describe("From this time, whatever held before it holds again"),
});

export const reportBodySchema = z.strictObject({
  reports: z
    .array(z.union([linkReportSchema, supplierReportSchema, demanderReportSchema]))
    .min(1)
    .max(limits.rowsInReport),
  ...datesSchema.shape,
});

/** A table has no place for the dates, so the query may give them. */
export const reportQuerySchema = readingQuerySchema.extend(datesSchema.shape);

export const receiptSchema = z.strictObject({
  id: z.string(),
  operator: z.string(),
  rows: countSchema,
  acceptedAt: timeSchema.describe("It is in every round whose gate is at or after this time, and in no other"),
  effectiveAt: timeSchema.describe("Of a link's reports that are in effect, the one that took effect last holds"),
  sequence: countSchema.describe("Of two that take effect in one millisecond, the higher holds"),
  expiresAt: timeSchema.nullable(),
  nextGate: timeSchema.nullable().describe("The scheduled gate that was next when it was accepted"),
  warnings: warningsSchema,
});

export const reportSchema = receiptSchema.omit({ warnings: true }).extend({
  status: z.enum(["queued", "stored", "counted", "expired", "discarded"]),
  round: z.string().nullable().describe("The round that first counted it"),
});

export type ReportBody = z.input<typeof reportBodySchema>;
export type Receipt = z.output<typeof receiptSchema>;
export type Report = z.output<typeof reportSchema>;
