// A receipt is signed by the receipt key, for which the house's key vouches in a certificate. So the function that
// takes reports signs without a call, and holds no key that could sign a round.
import * as z from "zod";
import { limits } from "../limits.ts";
import { PREFIX, sha256 } from "./hash.ts";
import { houseSignatureSchema } from "./house-key.ts";
import {
  canonicalJson,
  encodeStatement,
  hashSchema,
  instantSchema,
  publicKeySchema,
  signatureSchema,
} from "./statement.ts";

const reportIdSchema = z.string().regex(/^r[1-9]\d{0,14}$/, 'must be the id of a report, such as "r12"');
const ownDates = { effectiveAt: instantSchema.optional(), expiresAt: instantSchema.optional() };

/** Ids and amounts are plain text here: a row is only ever hashed and compared. */
export const reportedRowSchema = z.union([
  z.strictObject({ link: z.string(), capacity: z.string(), ...ownDates }),
  z.strictObject({ supplier: z.string(), supply: z.string(), ...ownDates }),
  z.strictObject({ demander: z.string(), demand: z.string(), ...ownDates }),
  z.strictObject({ node: z.string(), supply: z.string(), ...ownDates }),
  z.strictObject({ node: z.string(), demand: z.string(), ...ownDates }),
]);

export const receiptStatementSchema = z.strictObject({
  format: z.literal(1),
  market: z.string().max(limits.idLength),
  marketVersion: z.int().min(1).nullable().describe("The version that accepted the report, where that is known"),
  id: reportIdSchema,
  operator: z.string().max(limits.idLength),
  acceptedAt: instantSchema,
  effectiveAt: instantSchema,
  expiresAt: instantSchema.nullable(),
  sequence: z.int().min(0),
  nextGate: instantSchema.nullable(),
  plans: z
    .array(reportIdSchema)
    .max(limits.plansInReceipt)
    .nullable()
    .describe("The operator's earlier reports that take effect after this one, or null where they are not listed"),
  withdrawnAt: instantSchema.optional().describe("It is in no round whose gate is at or after this time"),
  rows: z.int().min(1),
  rowsHash: hashSchema,
});

export const certificateSchema = z.strictObject({
  format: z.literal(1),
  receiptKey: publicKeySchema,
  ...houseSignatureSchema.shape,
});

export const signedReceiptSchema = z.strictObject({
  receipt: receiptStatementSchema,
  signature: signatureSchema.describe("By the receipt key"),
  certificate: certificateSchema.describe("The house's key vouches for the receipt key"),
  reported: z.array(reportedRowSchema).max(limits.rowsInReport).optional().describe("The rows, unless they are many"),
});

export type ReportedRow = z.output<typeof reportedRowSchema>;
export type ReceiptStatement = z.output<typeof receiptStatementSchema>;
export type Certificate = z.output<typeof certificateSchema>;
export type SignedReceipt = z.output<typeof signedReceiptSchema>;

/** The message that the receipt key signs. */
export function receiptBytes(statement: ReceiptStatement): Uint8Array {
  return encodeStatement("receipt", statement);
}

/** The message that the house's key signs. */
export function certificateBytes({ format, receiptKey }: Pick<Certificate, "format" | "receiptKey">): Uint8Array {
  return encodeStatement("receipt key", { format, receiptKey });
}

export function hashReportedRows(rows: readonly ReportedRow[]): string {
  return sha256(PREFIX.reportedRows + canonicalJson(rows));
}
