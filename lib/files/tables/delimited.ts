import Papa from "papaparse";
import { refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import { Collector } from "./collector.ts";
import type { Layout } from "./header.ts";
import { columnLetters, type Table } from "./table.ts";

const SEPARATORS = [",", ";", "\t", "|"];
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t ]*(?=\n)/i;
const CHARACTERS_TO_SNIFF = 1 << 16;
/** The parser builds a whole row before its width can be judged. */
const LONGEST_LINE = 1 << 20;

/** Reads CSV or TSV. The separator is the one under which a header appears. */
export function collectDelimited(source: string, layout: Layout): { collector: Collector; separator: string } {
  const unified = source.includes("\r") ? source.replace(/\r\n?/g, "\n") : source;
  refuseEndlessLines(unified);
  const stated = SEPARATOR_LINE.exec(unified);
  const text = unified.slice(stated?.[0].length);
  const separator = stated?.[1] ?? findSeparator(text.slice(0, CHARACTERS_TO_SNIFF), layout);
  const collector = new Collector(layout);
  let narrowest = Number.POSITIVE_INFINITY;
  let suspect: { row: number; number: string } | undefined;

  forEachRow(text, separator, (cells, row, isBroken) => {
    if (isBroken) {
      refuse(`row ${row}`, 'a quotation mark is not closed; put a cell with one in quotes, and double it: "5"" pipe"');
    }
    if (!collector.add(cells, row)) return !collector.gaveUp;
    const width = collector.header.length;
    narrowest = Math.min(narrowest, cells.length);
    if (cells.length <= width) return true;
    const stray = cells.findIndex((cell, position) => position >= width && cell.trim() !== "");
    if (stray >= 0) {
      const advice = `put quotes around any cell that holds ${quote(separator)}, or give the column a title`;
      refuse(
        `row ${row}, column ${columnLetters(stray)}`,
        `${quote(cells[stray])} lies past the header's end; ${advice}`,
      );
    }
    const number = separator === "," ? splitNumber(cells, collector.table as Table, layout) : undefined;
    if (number !== undefined) suspect ??= { row, number };
    return true;
  });

  // A spare comma on every row is a habit of the program that wrote them. On some rows only, it may split a number.
  if (suspect !== undefined && narrowest <= collector.header.length) {
    const advice = `if ${suspect.number} is one number, put quotes around it; if not, remove the last comma`;
    refuse(`row ${suspect.row}`, `has more cells than the header; ${advice}`);
  }
  return { collector, separator };
}

function refuseEndlessLines(text: string): void {
  for (let at = 0; at + LONGEST_LINE < text.length; ) {
    const end = text.lastIndexOf("\n", at + LONGEST_LINE);
    if (end < at) refuse("", "is not JSON, and has a line longer than the limit of 1 MiB for a table");
    at = end + 1;
  }
}

function findSeparator(start: string, layout: Layout): string {
  let best = { separator: SEPARATORS[0], found: 0 };
  for (const separator of SEPARATORS) {
    const trial = new Collector(layout);
    forEachRow(start, separator, (cells, row) => {
      trial.add(cells, row);
      return trial.table === undefined && !trial.gaveUp;
    });
    if (trial.table !== undefined) return separator;
    if (trial.closest.found > best.found) best = { separator, found: trial.closest.found };
  }
  return best.separator;
}

/** Calls `visit` until it says to stop. */
function forEachRow(
  text: string,
  delimiter: string,
  visit: (cells: string[], row: number, isBroken: boolean) => boolean,
): void {
  let row = 0;
  Papa.parse<string[]>(withoutSpaceBeforeQuotes(text, delimiter), {
    delimiter,
    newline: "\n",
    // The fast mode splits the whole file into lines first, which no limit could stop.
    fastMode: false,
    step({ data, errors }, parser) {
      if (!visit(data, ++row, errors.length > 0)) parser.abort();
    },
  });
}

/** People type `a, "b"`, where the parser would take the quotes for part of the cell. */
function withoutSpaceBeforeQuotes(text: string, separator: string): string {
  if (!text.includes(' "')) return text;
  const mark = `\\u${separator.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(new RegExp(`(^|${mark}) *("[^"]*(?:""[^"]*)*")`, "gm"), "$1$2");
}

function splitNumber(cells: readonly string[], { columns }: Table, { amounts }: Layout): string | undefined {
  const positions = amounts.flatMap((field) => columns.get(field)?.position ?? []);
  return positions.map((at) => `${cells[at]},${cells[at + 1]}`.trim()).find((text) => /^[\d.]+,[\d.]+$/.test(text));
}
