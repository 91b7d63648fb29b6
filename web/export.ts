import { cutFigures } from "../lib/api/figures.ts";
import { writeCsv } from "../lib/files/export/csv.ts";
import { type About, allocationTable, type ExportTable, nodeAllocationTable } from "../lib/files/export/tables.ts";
import type { DecimalMark } from "../lib/files/options.ts";
import { toBlob } from "./files.ts";
import { type RoundRow, readExplanation } from "./lines.ts";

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
  const shown = rows.map((row) => cutFigures(row));
  const links = shown.filter((row) => row.kind === "link");
  const nodes = shown.filter((row) => row.kind !== "link");
  const tables = [
    ...(links.length > 0 || nodes.length === 0 ? [allocationTable(links, readExplanation)] : []),
    ...(nodes.length > 0 ? [nodeAllocationTable(nodes, readExplanation)] : []),
  ];
  return writeTables(tables, { market, round, gate, unit }, format);
}

export async function writeTables(tables: ExportTable[], about: About, { type, decimal }: ExportFormat): Promise<Blob> {
  if (type === "csv") return toBlob(writeCsv(tables, { decimal, about }));
  const { writeXlsx } = await import("../lib/files/export/xlsx.ts");
  return toBlob([await writeXlsx(tables, about)]);
}
