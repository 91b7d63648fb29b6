// A series is a list of values by period. In a column it is one entry, the list's JSON text: ["9","2",null].
import { TextColumn, TextColumnBuilder } from "../support/text-column.ts";

const [OPEN_LIST, COMMA, QUOTE] = Array.from('[,"', (character) => character.charCodeAt(0));

export function isSeries(column: TextColumn, row: number): boolean {
  return column.has(row) && column.bytes[column.starts[row]] === OPEN_LIST;
}

/** For a column of numbers, in which only a series has a bracket. */
export function hasSeries(column: TextColumn): boolean {
  return column.usedBytes.includes(OPEN_LIST);
}

/** A series' entry. An empty text is a value that is not given. */
export function seriesText(values: readonly string[]): string {
  return JSON.stringify(values.map((value) => value || null));
}

/** The values of a series, or the one value of any other entry, or none. */
export function readValues(column: TextColumn, row: number): string[] {
  if (!isSeries(column, row)) return column.has(row) ? [column.at(row)] : [];
  return JSON.parse(column.at(row)).map((value: string | null) => value ?? "");
}

export function measureSeries({ bytes, starts }: TextColumn, row: number): number {
  let length = starts[row + 1] - starts[row] > 2 ? 1 : 0;
  for (let at = starts[row]; at < starts[row + 1]; at++) if (bytes[at] === COMMA) length++;
  return length;
}

/** `count` entries for each row: the values of its series, or its one value each time. `more` follow them. */
export function spreadSeries(column: TextColumn, count: number, more: readonly string[] = []): TextColumn {
  const { bytes, starts, length } = column;
  if (column.isBlank && more.every((text) => text === "")) return TextColumn.blank(length * count + more.length);
  const spread = new TextColumnBuilder(length * count + more.length);
  for (let row = 0; row < length; row++) {
    if (!isSeries(column, row)) {
      for (let period = 0; period < count; period++) spread.pushFrom(column, row);
      continue;
    }
    const last = starts[row + 1] - 1;
    for (let period = 0, start = starts[row] + 1; period < count; period++) {
      let end = start;
      while (end < last && bytes[end] !== COMMA) end++;
      if (end > start + 1 && bytes[start] === QUOTE) spread.pushBytes(bytes, start + 1, end - 1);
      else spread.endEntry();
      start = end + 1;
    }
  }
  for (const text of more) spread.push(text);
  return spread.finish();
}

/** Values by row and then period, which need no escapes. With `entries`, each is the text there, or null for -1. */
export interface Spread {
  readonly texts: TextColumn;
  readonly entries?: Int32Array | Uint8Array;
  readonly isBare?: boolean;
}

/** A series for each of the first `rows` rows, or for those that `has` picks. */
export function gatherSeries(
  { texts, entries, isBare }: Spread,
  rows: number,
  count: number,
  has: (row: number) => boolean = () => true,
): TextColumn {
  const { bytes, starts } = texts;
  const gathered = new TextColumnBuilder(rows);
  const { writer } = gathered;
  for (let row = 0; row < rows; row++) {
    for (let period = has(row) ? 0 : count; period < count; period++) {
      const entry = entries === undefined ? row * count + period : entries[row * count + period];
      writer.writeAscii(period === 0 ? "[" : ",");
      if (!isBare) writer.writeAscii('"');
      if (entry < 0) writer.write("null");
      else writer.writeBytes(bytes, starts[entry], starts[entry + 1]);
      if (!isBare) writer.writeAscii('"');
      if (period === count - 1) writer.writeAscii("]");
    }
    gathered.endEntry();
  }
  return gathered.finish();
}

/** A column of numbers and series with each entry as JSON. */
export function quoteNumbers(column: TextColumn): TextColumn {
  const quoted = new TextColumnBuilder(column.length);
  for (let row = 0; row < column.length; row++) {
    if (!column.has(row) || isSeries(column, row)) quoted.pushFrom(column, row);
    else quoted.push(`"${column.at(row)}"`);
  }
  return quoted.finish();
}
