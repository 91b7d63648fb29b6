// The one reader of reports, for the command, the API and the console. It takes JSON, CSV, TSV and xlsx.

import { limits } from "../limits.ts";
import { decodeUtf8 } from "../support/byte-writer.ts";
import { describeExcess, refuse, restating } from "../support/input-error.ts";
import { parseJson } from "../support/json.ts";
import { openFile, refuseOversized } from "./open-file.ts";
import type { ReadOptions } from "./options.ts";
import { noteSeparateAccents } from "./read-json.ts";
import { type ParsedReports, parseReports } from "./report-rows.ts";

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, OPEN_OBJECT] = [...'"\\,[{'].map((mark) => mark.charCodeAt(0));
/** A row has a brace and at most four commas. */
const MARKS_IN_A_ROW = 5;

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
      ? { document: parseReportJson(file.bytes, options.mostRows ?? limits.links), restate: noteSeparateAccents }
      : await (await import("./reports/load.ts")).loadReportTables(file, options);
  return restating(restate, () => use(parseReports(document, options.mostRows)));
}

/** Counts the values first, so that millions of empty ones are never built. */
function parseReportJson(bytes: Uint8Array, mostRows: number): unknown {
  let marks = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === COMMA || bytes[at] === OPEN_LIST || bytes[at] === OPEN_OBJECT) marks++;
    else if (bytes[at] === QUOTE)
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
  }
  if (marks > MARKS_IN_A_ROW * (mostRows + 1)) refuse(["reports"], describeExcess(mostRows, "rows"));
  return parseJson(decodeUtf8(bytes, 0, bytes.length));
}
