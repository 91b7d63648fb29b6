// The receipts that `verify` is given, and the rows that a large one needs beside it.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { ReadOptions } from "../../lib/files/options.ts";
import { findJson, readJson } from "../../lib/files/read-json.ts";
import { withReports } from "../../lib/files/read-reports.ts";
import { type ParsedReports, parseReports } from "../../lib/files/report-rows.ts";
import { Rejection } from "../../lib/proof/rejection.ts";
import { checkReceipt } from "../../lib/signed/check-documents.ts";
import { findFirstKey } from "../../lib/signed/check-signatures.ts";
import { hashReportedRows, type ReportedRow, type SignedReceipt } from "../../lib/signed/receipt.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { counted, printable, quote } from "../../lib/support/text.ts";
import { readOptionsFor, withFile } from "../input.ts";
import { type Demands, identifyDocument, listItems } from "./finding.ts";

/** Unless a key is given, all must be of the house that the first names. */
export function checkReceipts(document: unknown, key: string | undefined): SignedReceipt[] {
  if (identifyDocument(document) !== "receipts") refuse("", "is not a receipt");
  const items = listItems(document);
  const house = key ?? findFirstKey(checkReceipt(items[0]).certificate);
  return items.map((item) => checkReceipt(item, { key: house }));
}

/** A folder stands for the JSON files in it. */
export async function readReceipts(paths: readonly string[], key: string): Promise<SignedReceipt[]> {
  const receipts: SignedReceipt[] = [];
  for (const file of paths.flatMap(listFiles)) {
    receipts.push(...(await withFile(file, (bytes) => checkReceipts(readJson(bytes), key))));
  }
  return receipts;
}

function listFiles(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => name.endsWith(".json"));
  if (names.length === 0) refuse(printable(path), "holds no receipts");
  return names.sort().map((name) => join(path, name));
}

/** Gives each file's rows to the receipts that are for them. */
export async function attachRows(receipts: SignedReceipt[], { rowFiles, reading }: Demands): Promise<SignedReceipt[]> {
  const rowsByHash = new Map<string, ReportedRow[]>();
  for (const file of rowFiles) {
    const rows = await withFile(file, (bytes) => readRows(bytes, readOptionsFor(file, reading)));
    const hash = hashReportedRows(rows);
    if (!receipts.some(({ receipt }) => receipt.rowsHash === hash)) {
      throw new Rejection("receipt", `the rows in ${file} are not those of any receipt given`);
    }
    rowsByHash.set(hash, rows);
  }
  return receipts.map((signed) => ({ reported: rowsByHash.get(signed.receipt.rowsHash), ...signed }));
}

/** The report as it was sent, or the service's list of its rows. */
async function readRows(bytes: Uint8Array, options: ReadOptions): Promise<ReportedRow[]> {
  const { items } = Object(findJson(bytes, options) && readJson(bytes));
  return items === undefined ? withReports(bytes, options, spellRows) : spellRows(parseReports({ reports: items }));
}

/** The rows as a receipt has them: where any has dates of its own, the others take the report's. */
function spellRows({ reports, ...shared }: ParsedReports): ReportedRow[] {
  if (reports.every(({ effectiveAt, expiresAt }) => (effectiveAt ?? expiresAt) === undefined)) return reports;
  const spell = (time: string | undefined): string | undefined => time && new Date(time).toISOString();
  return reports.map(({ effectiveAt = shared.effectiveAt, expiresAt = shared.expiresAt, ...row }) => {
    return { ...row, effectiveAt: spell(effectiveAt), expiresAt: spell(expiresAt) };
  });
}

export function summariseReceipts(receipts: readonly SignedReceipt[]): string {
  if (receipts.length > 1) return counted(receipts.length, "receipt");
  const { id, operator, market, rows, acceptedAt, effectiveAt, expiresAt, withdrawnAt } = receipts[0].receipt;
  return [
    `report ${id} of ${quote(operator)} in market ${quote(market)}, with ${counted(rows, "row")}, accepted at ${acceptedAt}`,
    ...(effectiveAt === acceptedAt ? [] : [`in effect from ${effectiveAt}`]),
    ...(expiresAt === null ? [] : [`until ${expiresAt}`]),
    ...(withdrawnAt === undefined ? [] : [`withdrawn at ${withdrawnAt}`]),
  ].join(", ");
}
