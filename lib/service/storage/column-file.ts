// A long list of rows in columns, stored in blocks so that any range of it can be read alone.
import type { Range } from "../ports.ts";
import { type BlobServices, readBlocks, writeBlocks } from "./block-file.ts";
import { decodeColumns, encodeColumns } from "./column-bytes.ts";
import { type Columns, joinRows, pickRows, sliceRows } from "./columns.ts";

/** Part of the stored format. */
export const BLOCK_ROWS = 2048;

/** The range of each block of a list. An empty list has one, so that a reader still learns its columns. */
export function* splitIntoBlocks(length: number, blockRows = BLOCK_ROWS): Generator<Range> {
  for (let start = 0; start === 0 || start < length; start += blockRows) {
    yield { start, end: Math.min(length, start + blockRows) };
  }
}

export function findBlocks({ start, end }: Range, blockRows = BLOCK_ROWS): Range {
  return start < end ? { start: Math.floor(start / blockRows), end: Math.ceil(end / blockRows) } : { start: 0, end: 1 };
}

/** With `order`, the list has the row `order[place]` at each place. */
export function writeColumnFile(
  services: BlobServices,
  name: string,
  columns: Columns,
  { order, blockRows }: { order?: Int32Array; blockRows?: number } = {},
): Promise<void> {
  function* encodeBlocks(): Generator<Uint8Array> {
    for (const { start, end } of splitIntoBlocks((order ?? Object.values(columns)[0]).length, blockRows)) {
      yield encodeColumns(order ? pickRows(columns, order.subarray(start, end)) : sliceRows(columns, start, end));
    }
  }
  return writeBlocks(services, name, encodeBlocks());
}

/** With `names`, only those columns. */
export async function readColumnFile<Wanted extends Columns>(
  services: BlobServices,
  name: string,
  range: Range,
  { names, blockRows = BLOCK_ROWS }: { names?: readonly (keyof Wanted)[]; blockRows?: number } = {},
): Promise<Wanted> {
  const blocks = findBlocks(range, blockRows);
  const parts: Wanted[] = [];
  for await (const bytes of readBlocks(services, name, blocks)) parts.push(decodeColumns(bytes, names));
  if (range.start >= range.end) return sliceRows(parts[0], 0, 0);
  const first = blocks.start * blockRows;
  return sliceRows(joinRows(parts), range.start - first, range.end - first);
}
