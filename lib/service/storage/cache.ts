import type { BlobStore } from "../ports.ts";

const MOST_BYTES = 64 * 2 ** 20;
const LARGEST_KEPT = 2 ** 20;
/** A rough cost of keeping one entry, so that many tiny ones count too. */
const ENTRY_BYTES = 500;

/** Keeps what was read most recently. That is safe because the documents of versions, rounds and reports never change. */
export function withCache(blobs: BlobStore): BlobStore {
  const kept = new Map<string, Uint8Array>();
  let total = 0;
  const forget = (key: string): void => {
    const bytes = kept.get(key);
    if (bytes !== undefined) total -= bytes.length + ENTRY_BYTES;
    kept.delete(key);
  };
  return {
    put: (name, bytes) => blobs.put(name, bytes),
    downloadUrl: (name) => blobs.downloadUrl(name),
    async get(name, range) {
      const key = `${name} ${range?.start} ${range?.end}`;
      const bytes = kept.get(key) ?? (await blobs.get(name, range));
      if (bytes.length > LARGEST_KEPT) return bytes;
      forget(key);
      kept.set(key, bytes);
      total += bytes.length + ENTRY_BYTES;
      while (total > MOST_BYTES) forget(kept.keys().next().value as string);
      return bytes;
    },
  };
}
