import type { BlobStore } from "../ports.ts";

/** Undefined if there is no such blob. */
export function findBlob(blobs: Pick<BlobStore, "get">, name: string): Promise<Uint8Array | undefined> {
  return blobs.get(name).catch((error: Error) => (error.name === "NoSuchKey" ? undefined : Promise.reject(error)));
}
