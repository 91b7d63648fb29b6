// A round's signed result, as the JSON that is downloaded.
import { ByteWriter } from "../../support/byte-writer.ts";
import type { Range, StorageServices } from "../ports.ts";
import { folders } from "./addresses.ts";
import { type BlobServices, getBlob, readBlocks, writeBlocks } from "./block-file.ts";
import { findBlocks } from "./column-file.ts";
import { DamagedData } from "./damage.ts";
import type { Publication } from "./round-record.ts";

/** Part of the stored format. */
const BLOCK_BYTES = 2 ** 20;
/** A plain copy is used for this long, which is well inside the days for which it is kept. */
const COPY_MILLISECONDS = 12 * 3_600_000;

/** Requests that one process answers at once share a copy, as each would hold the whole result in memory. */
const copiesUnderWay = new Map<string, Promise<void>>();

/** Returns its length in bytes. */
export async function writeResult(services: BlobServices, folder: string, json: Iterable<Uint8Array>): Promise<number> {
  let length = 0;
  function* cutBlocks(): Generator<Uint8Array> {
    const block = new ByteWriter();
    for (const piece of json) {
      for (let start = 0; start < piece.length; ) {
        const end = Math.min(piece.length, start + BLOCK_BYTES - block.length);
        block.writeBytes(piece, start, end);
        if (block.length === BLOCK_BYTES) yield block.take();
        start = end;
      }
      length += piece.length;
    }
    if (block.length > 0) yield block.take();
  }
  await writeBlocks(services, `${folder}/result`, cutBlocks());
  return length;
}

export async function readResultBytes(
  services: BlobServices,
  { folder }: Publication,
  range: Range,
): Promise<Uint8Array> {
  const bytes = new Uint8Array(range.end - range.start);
  const blocks = findBlocks(range, BLOCK_BYTES);
  let offset = blocks.start * BLOCK_BYTES - range.start;
  for await (const block of readBlocks(services, `${folder}/result`, blocks)) {
    bytes.set(block.subarray(Math.max(0, -offset), bytes.length - offset), Math.max(0, offset));
    offset += block.length;
  }
  return bytes;
}

/** The result is stored deflated, so this links to a plain copy, which is made on request and expires as uploads do. */
export async function linkToResult(services: StorageServices, publication: Publication): Promise<string> {
  const { blobs, now } = services;
  const { folder, signed } = publication;
  const copy = `result-${folder.slice(folder.lastIndexOf("/") + 1)}-${Math.floor(now() / COPY_MILLISECONDS)}`;
  const name = `${folders.upload(signed.manifest.market, copy)}/result.json`;
  const copying = copiesUnderWay.get(name) ?? ensureCopy(services, publication, name);
  copiesUnderWay.set(name, copying);
  await copying.finally(() => copiesUnderWay.delete(name));
  return blobs.downloadUrl(name);
}

async function ensureCopy(services: BlobServices, publication: Publication, name: string): Promise<void> {
  const end = publication.resultBytes;
  try {
    await getBlob(services, name, { start: end - 1, end });
  } catch (error) {
    if (!(error instanceof DamagedData)) throw error;
    await services.blobs.put(name, await readResultBytes(services, publication, { start: 0, end }));
  }
}
