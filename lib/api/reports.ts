import * as z from "zod";
import { reportReadingSchema } from "../files/options.ts";
import { datesSchema, reportRowSchema } from "../files/report-rows.ts";
import { limits } from "../limits.ts";
import { signedReceiptSchema } from "../signed/receipt.ts";
import { countSchema, timeSchema, warningsSchema } from "./common.ts";

export const reportBodySchema = z.strictObject({
  reports: z.array(reportRowSchema).min(1).max(limits.rowsInReport),
  ...datesSchema.shape,
});

/** A table has no place for the dates of a whole report, so the query may give them. */
export const reportQuerySchema = reportReadingSchema.extend(datesSchema.shape);

export const receiptSchema = z.strictObject({
  id: z.string(),
  operator: z.string(),
  rows: countSchema,
  acceptedAt: timeSchema.describe("It is in every round whose gate is at or after this time, and in no other"),
  effectiveAt: timeSchema.describe("Of a link's reports that are in effect, the one that took effect last holds"),
  sequence: countSchema.describe("Of two that take effect in one millisecond, the higher holds"),
  expiresAt: timeSchema.nullable(),
  nextGate: timeSchema.nullable().describe("The scheduled gate that was next when it was accepted"),
  withdrawnAt: timeSchema.optional().describe("It is in no round whose gate is at or after this time"),
  signed: signedReceiptSchema.optional(),
  warnings: warningsSchema,
});

const fate = {
  status: z.enum(["queued", "stored", "counted", "expired", "discarded", "withdrawn", "lapsed"]),
  round: z.string().nullable().describe("The round that first counted it"),
};

export const reportSchema = receiptSchema.omit({ signed: true, warnings: true }).extend(fate);
export const withdrawalSchema = receiptSchema.extend(fate);

export type ReportBody = z.input<typeof reportBodySchema>;
export type ReportQuery = z.output<typeof reportQuerySchema>;
export type Receipt = z.output<typeof receiptSchema>;
export type Report = z.output<typeof reportSchema>;
export type Withdrawal = z.output<typeof withdrawalSchema>;
