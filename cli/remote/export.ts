// The flags that give a list as a file for a spreadsheet.
import { type Command, Option } from "commander";
import type { About, ExportTable } from "../../lib/files/export/tables.ts";
import { DECIMAL_MARKS, type DecimalMark } from "../../lib/files/options.ts";
import { saveFile } from "../input.ts";
import { print } from "../terminal/output.ts";

export interface ExportFlags {
  readonly csv?: boolean;
  readonly xlsx?: string;
  readonly decimal?: DecimalMark;
}

export function withExportFlags(command: Command): Command {
  return command
    .addOption(new Option("--csv", "print CSV, for a spreadsheet").conflicts("json"))
    .addOption(new Option("--xlsx <file>", "write a workbook to this file").conflicts(["json", "csv"]))
    .addOption(new Option("--decimal <mark>", "the decimal mark of the CSV").choices(DECIMAL_MARKS));
}

export function wantsExport({ csv, xlsx }: ExportFlags): boolean {
  return csv === true || xlsx !== undefined;
}

export async function exportTables(tables: ExportTable[], about: About, { xlsx, decimal }: ExportFlags): Promise<void> {
  if (xlsx === undefined)
    await print((await import("../../lib/files/export/csv.ts")).writeCsv(tables, { decimal, about }));
  else await saveFile(xlsx, await (await import("../../lib/files/export/xlsx.ts")).writeXlsx(tables, about));
}
