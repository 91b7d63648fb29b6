// The one reader of reports, for the command, the API and the console. It takes JSON, CSV, TSV and xlsx.
import { decodeUtf8 } from "../support/byte-writer.ts";
import { parseJson } from "../support/json.ts";
import { openFile, refuseOversized } from "./open-file.ts";
import type { ReadOptions } from "./options.ts";
import { noteSeparateAccents } from "./read-json.ts";
import { type ParsedReports, parseReports } from "./report-rows.ts";
import { restating } from "./restate.ts";

/** Where `use` throws an InputError about a table, a place such as `reports[3].link` becomes a row and a column. */
export async function withReports<T>(
  bytes: Uint8Array,
  options: ReadOptions,
  use: (reports: ParsedReports) => T | Promise<T>,
): Promise<T> {
  refuseOversized(bytes.length);
  const file = await openFile(bytes, options);
  const { document, restate } =
    file.kind === "json"
      ? { document: parseJson(decodeUtf8(file.bytes, 0, file.bytes.length)), restate: noteSeparateAccents }
      : await (await import("./reports/load.ts")).loadReportTables(file, options);
  return restating(restate, () => use(parseReports(document, options.mostRows)));
}
