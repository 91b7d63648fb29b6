import * as z from "zod";
import { Rejection } from "../proof/rejection.ts";
import { describeValue, parseWith } from "../support/input-error.ts";
import { checkHouseSignature, isSignedBy } from "./check-signature.ts";
import {
  certificateBytes,
  hashReportedRows,
  type ReportedRow,
  receiptBytes,
  type SignedReceipt,
  signedReceiptSchema,
} from "./receipt.ts";

/** The answer to a report repeats these beside `signed`. */
const REPEATED = ["id", "operator", "rows", "acceptedAt", "effectiveAt", "sequence", "expiresAt", "nextGate"];

const answerSchema = z.looseObject({ signed: signedReceiptSchema });

export interface ReceiptOptions {
  /** The house's public key, or an earlier one, in hex. */
  readonly key?: string;
  /** The report's rows, for a receipt that does not carry them. */
  readonly rows?: readonly ReportedRow[];
}

/** Checks the answer to a report, and returns its signed part with the rows, where it has them. Throws a Rejection. */
export function checkReceipt(document: unknown, { key, rows }: ReceiptOptions = {}): SignedReceipt {
  if (typeof document === "object" && document !== null && !("signed" in document)) {
    throw new Rejection("signature", "this receipt is not signed");
  }
  const { signed, ...shown } = parseWith(answerSchema, document);
  const { receipt, signature, certificate } = signed;
  const name = `the receipt of report ${receipt.id}`;
  checkHouseSignature(certificate, certificateBytes(certificate), `the certificate on ${name}`, key);
  if (!isSignedBy(certificate.receiptKey, signature, receiptBytes(receipt))) {
    throw new Rejection("signature", `${name} is not what the receipt key ${certificate.receiptKey} signed`);
  }

  const statement: Record<string, unknown> = { withdrawnAt: undefined, ...receipt };
  for (const [field, value] of Object.entries(statement)) {
    const isShown = REPEATED.includes(field) || field in shown;
    if (!isShown || JSON.stringify(shown[field] ?? null) === JSON.stringify(value ?? null)) continue;
    const values = `${describeValue(shown[field])}, but ${describeValue(value)} is signed`;
    throw new Rejection("receipt", `in ${name}, ${field} is ${values}`);
  }

  const reported = signed.reported ?? rows;
  if (reported === undefined) return signed;
  if (hashReportedRows(reported) !== receipt.rowsHash) {
    throw new Rejection("receipt", `these rows are not the ones that ${name} is for`);
  }
  return { ...signed, reported: [...reported] };
}
