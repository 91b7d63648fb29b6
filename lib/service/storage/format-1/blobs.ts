// Reads the blobs of the first release, which have no digests. A list or a dictionary is a run of JSON blocks, after
// the offset of each block and of the end, as big-endian doubles.
import type { Range } from "../../ports.ts";
import { type BlobServices, getBlob, reportDamage } from "../block-file.ts";
import { findBlocks } from "../column-file.ts";

const OFFSET_BYTES = 8;
const BLOCK_ROWS = 256;
const KEYS_IN_BUCKET = 128;

export type DictionaryEntry<Value> = readonly [key: string, value: Value];

function parseJson<Value>(services: BlobServices, name: string, bytes: Uint8Array): Value {
  try {
    return JSON.parse(new TextDecoder("utf-8", { fatal: true }).decode(bytes));
  } catch {
    throw reportDamage(services, name, "it is not valid JSON");
  }
}

export async function readJson<Value>(services: BlobServices, name: string): Promise<Value> {
  return parseJson(services, name, await getBlob(services, name));
}

async function readBlocks<Entry>(services: BlobServices, name: string, { start, end }: Range): Promise<Entry[]> {
  const index = await getBlob(services, name, { start: start * OFFSET_BYTES, end: (end + 1) * OFFSET_BYTES });
  const view = new DataView(index.buffer, index.byteOffset, index.byteLength);
  const offsets = Array.from({ length: end - start + 1 }, (_, block) => view.getFloat64(block * OFFSET_BYTES));
  const isSound = offsets.every((offset, at) => offset === (offset | 0) && offset > (offsets[at - 1] ?? 0));
  if (!isSound) throw reportDamage(services, name, "its index is out of order");
  const [first, ...ends] = offsets;
  const bytes = await getBlob(services, name, { start: first, end: ends[ends.length - 1] });
  return ends.flatMap((last, at) =>
    parseJson<Entry[]>(services, name, bytes.subarray(offsets[at] - first, last - first)),
  );
}

export async function readList<Row>(services: BlobServices, name: string, range: Range): Promise<Row[]> {
  if (range.start >= range.end) return [];
  const blocks = findBlocks(range, BLOCK_ROWS);
  const first = blocks.start * BLOCK_ROWS;
  const rows = await readBlocks<Row>(services, name, blocks);
  if (first + rows.length < range.end) throw reportDamage(services, name, "it lacks some rows");
  return rows.slice(range.start - first, range.end - first);
}

function countBuckets(size: number): number {
  return Math.floor(size / KEYS_IN_BUCKET) + 1;
}

export function readDictionary<Value>(
  services: BlobServices,
  name: string,
  size: number,
): Promise<DictionaryEntry<Value>[]> {
  return readBlocks<DictionaryEntry<Value>>(services, name, { start: 0, end: countBuckets(size) });
}

/** A key's bucket follows from FNV-1a over its UTF-16 code units. `size` is the number of entries. */
export async function lookUp<Value>(
  services: BlobServices,
  name: string,
  size: number,
  key: string,
): Promise<Value | undefined> {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  const start = (hash >>> 0) % countBuckets(size);
  const bucket = await readBlocks<DictionaryEntry<Value>>(services, name, { start, end: start + 1 });
  return bucket.find(([other]) => other === key)?.[1];
}
