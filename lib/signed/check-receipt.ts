import * as z from "zod";
import { Rejection } from "../proof/rejection.ts";
import { describeValue, parseWith } from "../support/input-error.ts";
import type { CheckOptions } from "./check-manifest.ts";
import { checkHouseSignature, isSignedBy } from "./check-signature.ts";
import {
  certificateBytes,
  hashReportedRows,
  receiptBytes,
  type SignedReceipt,
  signedReceiptSchema,
} from "./receipt.ts";

/** The answer to a report repeats these beside `signed`. */
const REPEATED = ["id", "operator", "rows", "acceptedAt", "effectiveAt", "sequence", "expiresAt", "nextGate"];

const answerSchema = z.looseObject({ signed: signedReceiptSchema });

/** Checks the answer to a report or a withdrawal, and returns its signed part. Throws a Rejection. */
export function checkReceipt(document: unknown, { key }: Pick<CheckOptions, "key"> = {}): SignedReceipt {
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

  if (signed.reported !== undefined && hashReportedRows(signed.reported) !== receipt.rowsHash) {
    throw new Rejection("receipt", `the rows in ${name} are not the ones that were signed`);
  }
  return signed;
}
