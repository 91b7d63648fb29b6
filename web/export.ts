import type { RoundRow } from "../lib/api/round-rows.ts";
import { writeCsv } from "../lib/files/export/csv.ts";
import { roundTables } from "../lib/files/export/result-tables.ts";
import type { About, ExportTable } from "../lib/files/export/tables.ts";
import type { DecimalMark } from "../lib/files/options.ts";
import { toBlob } from "./files.ts";

export interface ExportFormat {
  readonly type: "xlsx" | "csv";
  readonly decimal: DecimalMark;
}

/** A round's rows, with the reasons in words. */
export function writeLines(
  rows: readonly RoundRow[],
  { market, round, gate, unit }: About,
  format: ExportFormat,
): Promise<Blob> {
  const tables = roundTables(rows);
  return writeTables(tables, { market, round, gate, unit }, format);
}

export async function writeTables(tables: ExportTable[], about: About, { type, decimal }: ExportFormat): Promise<Blob> {
  if (type === "csv") return toBlob(writeCsv(tables, { decimal, about }));
  const { writeXlsx } = await import("../lib/files/export/xlsx.ts");
  return toBlob([await writeXlsx(tables, about)]);
}
