// Reads CSV or TSV. The separator is the one under which a header appears.

import { limits } from "../../limits.ts";
import { decodeUtf8 } from "../../support/byte-writer.ts";
import { describeExcess, refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { nameCell, nameRow, type Origin, showCell } from "./cells.ts";
import { CsvScanner } from "./scan-csv.ts";
import type { RowSink } from "./sheet-reader.ts";
import { SplitNumberWatch } from "./split-numbers.ts";

const SEPARATORS = [",", ";", "\t", "|"];
const SEPARATOR_LINE = /^"?sep=([\t -~])"?[,;\t ]*(?=[\r\n])/i;
const BYTES_TO_SNIFF = 1 << 16;
const [LINE_FEED, RETURN] = [0x0a, 0x0d];

/** Makes a fresh sink. One that only counts keeps no cells. */
export type SinkMaker<Sink> = (origin: Origin, onlyCounts: boolean) => Sink;

export function readDelimited<Sink extends RowSink>(
  file: Uint8Array,
  origin: Origin,
  makeSink: SinkMaker<Sink>,
): { sink: Sink; separator: string } {
  const stated = SEPARATOR_LINE.exec(decodeUtf8(file, 0, Math.min(file.length, 200)));
  const bytes = file.subarray(stated?.[0].length);
  const separator = stated?.[1] ?? findSeparator(bytes.subarray(0, BYTES_TO_SNIFF), () => makeSink(origin, true));
  // A table past the limit is refused before any of it is stored.
  if (hasMoreLines(bytes, limits.links)) feed(bytes, separator, origin, makeSink(origin, true));
  const sink = makeSink(origin, false);
  feed(bytes, separator, origin, sink);
  return { sink, separator };
}

function hasMoreLines(bytes: Uint8Array, most: number): boolean {
  const ending = bytes.includes(LINE_FEED) ? LINE_FEED : RETURN;
  let lines = 0;
  for (let at = 0; at < bytes.length && lines <= most; at++) if (bytes[at] === ending) lines++;
  return lines > most;
}

function findSeparator(start: Uint8Array, makeSink: () => RowSink): string {
  let best = { separator: SEPARATORS[0], fit: 0 };
  for (const separator of SEPARATORS) {
    const trial = makeSink();
    const row = new CsvScanner(start, separator);
    while (!trial.hasHeader && !trial.isDone && row.next()) trial.add(row);
    if (trial.hasHeader) return separator;
    if (trial.fit > best.fit) best = { separator, fit: trial.fit };
  }
  return best.separator;
}

function feed(bytes: Uint8Array, separator: string, origin: Origin, sink: RowSink): void {
  const row = new CsvScanner(bytes, separator);
  let watch: SplitNumberWatch | undefined;
  while (!sink.isDone && row.next()) {
    if (row.fault !== undefined) refuse(nameRow(origin, row.number), describeFault(row.fault));
    if (!sink.add(row) || sink.open.length === 0) continue;
    const width = sink.open[0].header.titles.length;
    if (row.width > width) refuseStrayCells(row, width, separator, origin);
    if (separator !== ",") continue;
    if (watch?.tables !== sink.open) {
      watch?.refuseAny();
      watch = new SplitNumberWatch(sink.open);
    }
    watch.see(row);
  }
  watch?.refuseAny();
}

function describeFault(fault: NonNullable<CsvScanner["fault"]>): string {
  if (fault === "too wide") return describeExcess(limits.tableColumns, "columns");
  return 'a quotation mark is not closed; put a cell with one in quotes, and double it: "5"" pipe"';
}

function refuseStrayCells(row: CsvScanner, width: number, separator: string, origin: Origin): void {
  for (let position = width; position < row.width; position++) {
    if (row.isBlank(position)) continue;
    const advice = `put quotes around any cell that holds ${quote(separator)}, or give the column a title`;
    const message = `${quote(showCell(row.cell(position)))} lies past the header's end; ${advice}`;
    refuse(nameCell(origin, row.number, position), message);
  }
}
