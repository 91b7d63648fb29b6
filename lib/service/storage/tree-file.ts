// A round's Merkle tree: its top, and the leaves of each chunk of rows. With a row, they make its inclusion proof.

import { createRowProver } from "../../signed/prove-rows.ts";
import type { InclusionProof } from "../../signed/row.ts";
import type { TreeTop } from "../../signed/seal-round.ts";
import { HASH_BYTES } from "../../signed/tree-columns.ts";
import type { StorageServices } from "../ports.ts";
import { type BlobServices, reportDamage, writeBlocks, writeJsonBlock } from "./block-file.ts";
import { splitIntoBlocks } from "./column-file.ts";
import { openRound } from "./read-round.ts";
import type { PublishedRow } from "./readers.ts";
import type { Publication } from "./round-record.ts";

export const CHUNK_ROWS = 256;

export async function writeTree(
  services: BlobServices,
  folder: string,
  top: TreeTop,
  leaves: Uint8Array,
): Promise<void> {
  const ranges = splitIntoBlocks(leaves.length, top.chunkRows * HASH_BYTES);
  const chunks = Array.from(ranges, ({ start, end }) => leaves.subarray(start, end));
  await Promise.all([
    writeJsonBlock(services, `${folder}/tree`, top),
    writeBlocks(services, `${folder}/leaves`, chunks, { isRandom: true }),
  ]);
}

/** Returns a function that proves a row of the round. Rows of one chunk, or of one level, share its reading. */
export async function readRowProver(
  services: StorageServices,
  publication: Publication,
): Promise<(row: PublishedRow) => Promise<InclusionProof>> {
  const reader = openRound(services, publication);
  const top = await reader.readTreeTop();
  const prove = createRowProver(top, publication.signed);
  const readLeaves = remember((chunk) => reader.readLeaves(top, chunk));
  const readLevel = remember(reader.readLevel);

  return async ({ number: index, row }: PublishedRow): Promise<InclusionProof> => {
    const [leaves, level] = await Promise.all([
      readLeaves(Math.floor(index / top.chunkRows)),
      row.kind === "link" && row.level !== null ? readLevel(row.level) : undefined,
    ]);
    try {
      return prove({ index, row, level, leaves });
    } catch (error) {
      throw error instanceof RangeError ? reportDamage(services, `${publication.folder}/rows`, error.message) : error;
    }
  };
}

function remember<Value>(read: (key: number) => Promise<Value>): (key: number) => Promise<Value> {
  const readings = new Map<number, Promise<Value>>();
  return (key) => {
    const reading = readings.get(key) ?? read(key);
    readings.set(key, reading);
    return reading;
  };
}
