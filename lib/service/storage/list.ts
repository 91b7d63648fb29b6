// A long list, stored in chunks so that any range of it can be read alone.
import type { BlobStore, Range } from "../ports.ts";
import { packBlocks, readBlocks } from "./blocks.ts";

/** Part of the stored format. It is a power of two, so that a chunk of a round's rows is a subtree of the signed tree. */
export const CHUNK_ROWS = 256;

/** One kind of list: its name within a folder, and the compact form in which a row stands there as JSON. */
export interface ListKind<Row, Stored = unknown> {
  readonly name: string;
  encode(row: Row): Stored;
  decode(stored: Stored): Row;
}

export function plainList<Row>(name: string): ListKind<Row, Row> {
  return { name, encode: (row) => row, decode: (row) => row };
}

/**
 * `order` gives the number of the row at each place. The rows first appear in their own order, and one that appears
 * again is copied, not encoded again.
 */
export function packList<Row>(kind: ListKind<Row>, rows: Iterable<Row>, order: Int32Array): Uint8Array {
  const unwritten = rows[Symbol.iterator]();
  const [starts, ends] = [new Uint32Array(order.length), new Uint32Array(order.length)];
  return packBlocks(Math.ceil(order.length / CHUNK_ROWS), (chunk, writer) => {
    let separator = "[";
    for (const row of order.subarray(chunk * CHUNK_ROWS, (chunk + 1) * CHUNK_ROWS)) {
      writer.writeAscii(separator);
      separator = ",";
      if (ends[row] > 0) writer.repeat(starts[row], ends[row]);
      else {
        starts[row] = writer.length;
        writer.write(JSON.stringify(kind.encode(unwritten.next().value)));
        ends[row] = writer.length;
      }
    }
    writer.writeAscii("]");
  });
}

export function putList(
  blobs: BlobStore,
  folder: string,
  { name }: { name: string },
  packed: Uint8Array,
): Promise<void> {
  return blobs.put(`${folder}/${name}`, packed);
}

export function writeList<Row>(
  blobs: BlobStore,
  folder: string,
  kind: ListKind<Row>,
  rows: readonly Row[],
  order: Int32Array = Int32Array.from(rows.keys()),
): Promise<void> {
  return putList(blobs, folder, kind, packList(kind, rows, order));
}

export async function readList<Row>(
  blobs: BlobStore,
  folder: string,
  kind: ListKind<Row>,
  { start, end }: Range,
): Promise<Row[]> {
  if (start >= end) return [];
  const chunks = { start: Math.floor(start / CHUNK_ROWS), end: Math.ceil(end / CHUNK_ROWS) };
  const rows: Row[] = [];
  let place = chunks.start * CHUNK_ROWS;
  for (const chunk of await readBlocks<unknown[]>(blobs, `${folder}/${kind.name}`, chunks)) {
    for (const stored of chunk) {
      if (place >= start && place < end) rows.push(kind.decode(stored));
      place++;
    }
  }
  return rows;
}

export async function readOne<Row>(blobs: BlobStore, folder: string, kind: ListKind<Row>, place: number): Promise<Row> {
  return (await readList(blobs, folder, kind, { start: place, end: place + 1 }))[0];
}
