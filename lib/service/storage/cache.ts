import { LRUCache } from "lru-cache";
import type { BlobStore } from "../ports.ts";

const MOST_BYTES = 64 * 2 ** 20;
const LARGEST_KEPT = 2 ** 20;
/** A rough cost of keeping one entry, so that many tiny ones count too. */
const ENTRY_BYTES = 500;

interface CachedBlobStore extends BlobStore {
  forget(name: string): void;
}

/** Keeps what was read most recently. That is safe because the blobs of versions, rounds and reports never change. */
export function withCache(blobs: BlobStore): CachedBlobStore {
  const kept = new LRUCache<string, Uint8Array>({
    maxSize: MOST_BYTES,
    maxEntrySize: LARGEST_KEPT,
    sizeCalculation: (bytes) => bytes.length + ENTRY_BYTES,
  });
  return {
    put: (name, bytes) => blobs.put(name, bytes),
    downloadUrl: (name) => blobs.downloadUrl(name),
    async get(name, range) {
      const key = `${name} ${range?.start} ${range?.end}`;
      const bytes = kept.get(key) ?? (await blobs.get(name, range));
      kept.set(key, bytes);
      return bytes;
    },
    forget(name) {
      for (const key of [...kept.keys()]) if (key.startsWith(`${name} `)) kept.delete(key);
    },
  };
}

/** Drops whatever a cache has kept of a blob. */
export function forgetBlob(blobs: BlobStore | CachedBlobStore, name: string): void {
  if ("forget" in blobs) blobs.forget(name);
}
