// Values by key, stored in hashed buckets so that one can be looked up without reading the rest.
import type { BlobStore } from "../ports.ts";
import { packBlocks, readBlocks } from "./blocks.ts";

const KEYS_IN_BUCKET = 128;

type Entry<Value> = readonly [key: string, value: Value];

function bucketCount(size: number): number {
  return Math.floor(size / KEYS_IN_BUCKET) + 1;
}

/** FNV-1a over UTF-16 code units. It is part of the stored format. */
function bucketOf(key: string, size: number): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return (hash >>> 0) % bucketCount(size);
}

export function packDictionary(entries: readonly Entry<unknown>[]): Uint8Array {
  const buckets = Array.from({ length: bucketCount(entries.length) }, (): Entry<unknown>[] => []);
  for (const entry of entries) buckets[bucketOf(entry[0], entries.length)].push(entry);
  return packBlocks(buckets.length, (bucket, writer) => writer.write(JSON.stringify(buckets[bucket])));
}

/** `size` is the number of entries that were packed. */
export async function lookUp<Value>(
  blobs: BlobStore,
  name: string,
  size: number,
  key: string,
): Promise<Value | undefined> {
  const start = bucketOf(key, size);
  const [bucket] = await readBlocks<Entry<Value>[]>(blobs, name, { start, end: start + 1 });
  return bucket.find(([other]) => other === key)?.[1];
}
