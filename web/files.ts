// Files that the console reads, and those that it writes for download.
import { writeCsv } from "../lib/files/export/csv.ts";
import type { About, ExportTable } from "../lib/files/export/tables.ts";
import type { DecimalMark } from "../lib/files/options.ts";

const KEPT_MILLISECONDS = 60_000;

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MILLISECONDS);
}

export function downloadJson(name: string, value: unknown): void {
  download(`${name}.json`, new Blob([JSON.stringify(value, undefined, 2)]));
}

export function toBlob(pieces: Iterable<Uint8Array>): Blob {
  return new Blob([...pieces] as Uint8Array<ArrayBuffer>[]);
}

export async function readBytes(file: Blob): Promise<Uint8Array> {
  return new Uint8Array(await file.arrayBuffer());
}

export interface ExportFormat {
  readonly type: "xlsx" | "csv";
  readonly decimal: DecimalMark;
}

export async function writeTables(tables: ExportTable[], about: About, { type, decimal }: ExportFormat): Promise<Blob> {
  if (type === "csv") return toBlob(writeCsv(tables, { decimal, about }));
  const { writeXlsx } = await import("../lib/files/export/xlsx.ts");
  return toBlob([await writeXlsx(tables, about)]);
}
