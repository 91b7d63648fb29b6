// Columns as bytes: a line of JSON that lists them, and then each in turn.
//
// Numbers are little-endian, and split into byte planes (all first bytes, then all second bytes), which deflate far
// better. A plane whose bytes are all the same is left out. So a column is a byte with a bit for each plane that
// varies, its first number, and those planes. A text column is its entries' lengths, as numbers, and then its bytes.
import { ByteWriter, decodeUtf8 } from "../../support/byte-writer.ts";
import type { Numbers } from "../../support/numbers.ts";
import { TextColumn } from "../../support/text-column.ts";
import { type Column, type Columns, findType, NUMBER_TYPES, type NumberType } from "./columns.ts";

const NEWLINE = 0x0a;

/** `size` is in bytes. It is 0 for a column with no entries, or with only empty texts. */
type Listing = [name: string, type: NumberType | "text", length: number, size: number];

function measure(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((size, { length }) => size + length, 0);
}

export function encodeColumns(columns: Columns): Uint8Array {
  const listings: Listing[] = [];
  const pieces: Uint8Array[] = [];
  for (const [name, column] of Object.entries(columns)) {
    const isText = column instanceof TextColumn;
    const own = isText ? encodeTexts(column) : [encodeNumbers(column)];
    listings.push([name, isText ? "text" : findType(column), column.length, measure(own)]);
    pieces.push(...own);
  }
  const writer = new ByteWriter();
  writer.write(`${JSON.stringify(listings)}\n`);
  writer.reserve(measure(pieces));
  for (const piece of pieces) writer.writeBytes(piece);
  return writer.bytes();
}

function encodeTexts(column: TextColumn): Uint8Array[] {
  if (column.isBlank) return [];
  const { starts } = column;
  const lengths = new Int32Array(column.length);
  for (let row = 0; row < lengths.length; row++) lengths[row] = starts[row + 1] - starts[row];
  return [encodeNumbers(lengths), column.usedBytes];
}

/** Compares four bytes at a time. */
function findVaryingPlanes(column: Numbers): number[] {
  if (column instanceof Uint8Array) return isConstant(column) ? [] : [0];
  const words = new Int32Array(column.buffer, column.byteOffset, column.byteLength / 4);
  const step = column.BYTES_PER_ELEMENT / 4;
  const planes: number[] = [];
  for (let word = 0; word < step; word++) {
    const first = words[word];
    let changed = 0;
    for (let at = word; at < words.length; at += step) changed |= words[at] ^ first;
    for (let byte = 0; byte < 4; byte++) if ((changed >>> (8 * byte)) & 0xff) planes.push(4 * word + byte);
  }
  return planes;
}

function isConstant(bytes: Uint8Array): boolean {
  for (let at = 1; at < bytes.length; at++) if (bytes[at] !== bytes[0]) return false;
  return true;
}

function encodeNumbers(column: Numbers): Uint8Array {
  const { length, BYTES_PER_ELEMENT: width } = column;
  if (length === 0) return new Uint8Array(0);
  const bytes = new Uint8Array(column.buffer, column.byteOffset, column.byteLength);
  const planes = findVaryingPlanes(column);
  const encoded = new Uint8Array(1 + width + planes.length * length);
  encoded.set(bytes.subarray(0, width), 1);
  let to = 1 + width;
  for (const plane of planes) {
    encoded[0] |= 1 << plane;
    for (let from = plane; from < bytes.length; from += width) encoded[to++] = bytes[from];
  }
  return encoded;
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
    columns[name] = type === "text" ? decodeTexts(own, length) : decodeNumbers(own, type, length).column;
  }
  return columns as Wanted;
}

function decodeTexts(bytes: Uint8Array, length: number): TextColumn {
  if (bytes.length === 0) return TextColumn.blank(length);
  const { column: lengths, size } = decodeNumbers(bytes, "i32", length);
  const starts = new Int32Array(length + 1);
  for (let row = 0; row < length; row++) starts[row + 1] = starts[row] + lengths[row];
  return new TextColumn(bytes.subarray(size), starts);
}

/** `size` is how many bytes the column took. */
function decodeNumbers(encoded: Uint8Array, type: NumberType, length: number): { column: Numbers; size: number } {
  const column = new NUMBER_TYPES[type](length);
  if (length === 0) return { column, size: 0 };
  const width = column.BYTES_PER_ELEMENT;
  const bytes = new Uint8Array(column.buffer);
  bytes.set(encoded.subarray(1, 1 + width));
  for (let filled = width; filled < bytes.length; filled *= 2) bytes.copyWithin(filled, 0, filled);
  let from = 1 + width;
  for (let plane = 0; plane < width; plane++) {
    if ((encoded[0] & (1 << plane)) === 0) continue;
    for (let to = plane; to < bytes.length; to += width) bytes[to] = encoded[from++];
  }
  return { column, size: from };
}
