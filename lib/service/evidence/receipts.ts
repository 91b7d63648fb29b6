import { limits } from "../../limits.ts";
import {
  hashReportedRows,
  type ReceiptStatement,
  type ReportedRow,
  receiptBytes,
  receiptStatementSchema,
  type SignedReceipt,
} from "../../signed/receipt.ts";
import { type CertificateServices, fetchCertificate } from "./receipt-key.ts";

export type ReceiptFacts = Omit<ReceiptStatement, "format" | "rows" | "rowsHash">;

/** Ed25519 is deterministic, so the same facts and rows get the same receipt. */
export async function signReceipt(
  services: CertificateServices,
  facts: ReceiptFacts,
  rows: readonly ReportedRow[],
): Promise<SignedReceipt> {
  const certificate = await fetchCertificate(services);
  // Parsed, so that nothing is signed which its reader would refuse.
  const statement = { format: 1, ...facts, rows: rows.length, rowsHash: hashReportedRows(rows) };
  const receipt = receiptStatementSchema.parse(statement);
  const signature = await services.receiptSigner.sign(receiptBytes(receipt));
  if ((await services.receiptSigner.publicKey()) !== certificate.receiptKey) {
    throw new Error("the receipt key was replaced while it was signing");
  }
  return { receipt, signature, certificate, ...(fitsInReceipt(rows) && { reported: [...rows] }) };
}

function fitsInReceipt(rows: readonly ReportedRow[]): boolean {
  return (
    rows.length < limits.receiptRowBytes &&
    new TextEncoder().encode(JSON.stringify(rows)).length <= limits.receiptRowBytes
  );
}
