// Named columns of equal length, and their form as bytes: a line of JSON that lists them, and then each in turn.
// Numbers are little-endian and split into byte planes (all first bytes, then all second bytes), which deflate far
// better. A text column is its entries' lengths, as numbers, and then its bytes.
import { ByteWriter, decodeUtf8 } from "../../support/byte-writer.ts";
import { TextColumn } from "../../support/text-column.ts";

const NUMBER_TYPES = { u8: Uint8Array, i32: Int32Array, f64: Float64Array } as const;
const NEWLINE = 0x0a;

type NumberType = keyof typeof NUMBER_TYPES;
type Numbers = Uint8Array | Int32Array | Float64Array;
export type Column = Numbers | TextColumn;
export type Columns = Readonly<Record<string, Column>>;

/** A column's name, its type, its number of entries, and its size in bytes. One of size 0 is all zeros, or blank. */
type Listing = [name: string, type: NumberType | "text", length: number, size: number];

function findType(column: Numbers): NumberType {
  if (column instanceof Int32Array) return "i32";
  return column instanceof Float64Array ? "f64" : "u8";
}

function mapColumns<Given extends Columns>(columns: Given, change: (column: Column, name: string) => Column): Given {
  return Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, change(column, name)])) as Given;
}

/** The rows at these indexes, in their order. */
export function pickRows<Given extends Columns>(columns: Given, indexes: Int32Array): Given {
  return mapColumns(columns, (column) => {
    return column instanceof TextColumn ? pickTexts(column, indexes) : pickNumbers(column, indexes);
  });
}

function pickNumbers(column: Numbers, indexes: Int32Array): Numbers {
  const picked = new NUMBER_TYPES[findType(column)](indexes.length);
  for (let at = 0; at < indexes.length; at++) picked[at] = column[indexes[at]];
  return picked;
}

/** Measuring first lets the processor fetch many scattered entries at once, and spares a growing buffer. */
function pickTexts({ bytes, starts, isBlank }: TextColumn, indexes: Int32Array): TextColumn {
  if (isBlank) return TextColumn.blank(indexes.length);
  const ends = new Int32Array(indexes.length + 1);
  for (let at = 0; at < indexes.length; at++) ends[at + 1] = ends[at] + starts[indexes[at] + 1] - starts[indexes[at]];
  const picked = new Uint8Array(ends[indexes.length]);
  for (let at = 0; at < indexes.length; at++) {
    const shift = starts[indexes[at]] - ends[at];
    for (let byte = ends[at], end = ends[at + 1]; byte < end; byte++) picked[byte] = bytes[byte + shift];
  }
  return new TextColumn(picked, ends);
}

/** The rows from `start` up to `end`. They share their memory with the whole. */
export function sliceRows<Given extends Columns>(columns: Given, start: number, end: number): Given {
  return mapColumns(columns, (column) => {
    if (!(column instanceof TextColumn)) return column.subarray(start, end);
    const first = column.starts[start];
    const starts = column.starts.subarray(start, end + 1).map((offset) => offset - first);
    return new TextColumn(column.bytes.subarray(first, column.starts[end]), starts);
  });
}

/** One or more sets of the same columns, one below the other. */
export function joinRows<Given extends Columns>(parts: readonly Given[]): Given {
  if (parts.length === 1) return parts[0];
  return mapColumns(parts[0], (first, name) => {
    const columns = parts.map((part) => part[name]);
    return first instanceof TextColumn ? joinTexts(columns as TextColumn[]) : joinNumbers(columns as Numbers[]);
  });
}

function joinNumbers(columns: readonly Numbers[]): Numbers {
  const joined = new NUMBER_TYPES[findType(columns[0])](columns.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const column of columns) {
    joined.set(column, offset);
    offset += column.length;
  }
  return joined;
}

function joinTexts(columns: readonly TextColumn[]): TextColumn {
  const length = columns.reduce((sum, column) => sum + column.length, 0);
  if (columns.every(({ isBlank }) => isBlank)) return TextColumn.blank(length);
  const starts = new Int32Array(length + 1);
  let row = 0;
  for (const column of columns) {
    const offset = starts[row];
    for (let own = 1; own <= column.length; own++) starts[row + own] = offset + column.starts[own];
    row += column.length;
  }
  return new TextColumn(joinNumbers(columns.map(usedBytes)) as Uint8Array, starts);
}

function usedBytes({ bytes, starts, length }: TextColumn): Uint8Array {
  return bytes.subarray(0, starts[length]);
}

export function encodeColumns(columns: Columns): Uint8Array {
  const listings: Listing[] = [];
  const pieces: Uint8Array[] = [];
  for (const [name, column] of Object.entries(columns)) {
    const isText = column instanceof TextColumn;
    const own = isText ? encodeTexts(column) : encodeNumbers(column);
    const size = own.reduce((sum, { length }) => sum + length, 0);
    listings.push([name, isText ? "text" : findType(column), column.length, size]);
    pieces.push(...own);
  }
  const head = new ByteWriter();
  head.write(`${JSON.stringify(listings)}\n`);
  return joinNumbers([head.bytes(), ...pieces]) as Uint8Array;
}

function encodeTexts(column: TextColumn): Uint8Array[] {
  if (column.isBlank) return [];
  const lengths = new Int32Array(column.length);
  for (let row = 0; row < lengths.length; row++) lengths[row] = column.starts[row + 1] - column.starts[row];
  return [...encodeNumbers(lengths), usedBytes(column)];
}

function encodeNumbers(column: Numbers): Uint8Array[] {
  const { length, BYTES_PER_ELEMENT: width } = column;
  const bytes = new Uint8Array(column.buffer, column.byteOffset, column.byteLength);
  let zeros = 0;
  while (zeros < bytes.length && bytes[zeros] === 0) zeros++;
  if (zeros === bytes.length) return [];
  const planes = new Uint8Array(bytes.length);
  for (let plane = 0; plane < width; plane++) {
    for (let row = 0, to = plane * length; row < length; row++) planes[to + row] = bytes[row * width + plane];
  }
  return [planes];
}

/** With `names`, only those columns. The bytes must have passed their digest. */
export function decodeColumns<Wanted extends Columns>(bytes: Uint8Array, names?: readonly (keyof Wanted)[]): Wanted {
  let offset = bytes.indexOf(NEWLINE) + 1;
  const listings: Listing[] = JSON.parse(decodeUtf8(bytes, 0, offset));
  const columns: Record<string, Column> = {};
  for (const [name, type, length, size] of listings) {
    const own = bytes.subarray(offset, offset + size);
    offset += size;
    if (names !== undefined && !names.includes(name)) continue;
    columns[name] = type === "text" ? decodeTexts(own, length) : decodeNumbers(own, type, length);
  }
  return columns as Wanted;
}

function decodeTexts(bytes: Uint8Array, length: number): TextColumn {
  if (bytes.length === 0) return TextColumn.blank(length);
  const lengths = decodeNumbers(bytes, "i32", length);
  const starts = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) starts[row + 1] = starts[row] + lengths[row];
  return new TextColumn(bytes.subarray(lengths.byteLength), starts);
}

function decodeNumbers(planes: Uint8Array, type: NumberType, length: number): Numbers {
  const column = new NUMBER_TYPES[type](length);
  if (planes.length === 0) return column;
  const width = column.BYTES_PER_ELEMENT;
  const bytes = new Uint8Array(column.buffer);
  for (let plane = 0; plane < width; plane++) {
    for (let row = 0, from = plane * length; row < length; row++) bytes[row * width + plane] = planes[from + row];
  }
  return column;
}
