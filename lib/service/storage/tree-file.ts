// A round's Merkle tree: its top, and the leaves of each chunk of rows. With a row, they make its inclusion proof.
import { createRowProver, hashRows } from "../../signed/prove-rows.ts";
import type { InclusionProof } from "../../signed/row.ts";
import type { TreeTop } from "../../signed/seal-round.ts";
import { HASH_BYTES } from "../../signed/tree-columns.ts";
import {
  type BlobServices,
  readBlock,
  readJsonBlock,
  reportDamage,
  writeBlocks,
  writeJsonBlock,
} from "./block-file.ts";
import { splitIntoBlocks } from "./column-file.ts";
import { readJson, readList } from "./format-1/blobs.ts";
import * as format1 from "./format-1/round.ts";
import { readLevel } from "./proof-file.ts";
import type { Publication } from "./round-record.ts";
import type { RoundRow } from "./round-rows.ts";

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
  services: BlobServices,
  publication: Publication,
): Promise<(row: RoundRow) => Promise<InclusionProof>> {
  const { format, folder, signed } = publication;
  const top = await (format === undefined ? readJson : readJsonBlock)<TreeTop>(services, `${folder}/tree`);
  const prove = createRowProver(top, signed);
  const readLeaves = remember(async (chunk) => {
    if (format !== undefined) return readBlock(services, `${folder}/leaves`, chunk);
    const start = chunk * top.chunkRows;
    const end = Math.min(start + top.chunkRows, signed.manifest.rows);
    const rows = (await format1.readRoundRows(services, publication, { start, end })).map(({ row }) => row);
    return hashRows(rows, start, top.secret);
  });
  const readLevelText = remember(async (start) => {
    if (format !== undefined) return readLevel(services, publication, start);
    return (await readList<string>(services, `${folder}/levels`, { start, end: start + 1 }))[0];
  });

  return async ({ number: index, row }: RoundRow): Promise<InclusionProof> => {
    const [leaves, level] = await Promise.all([
      readLeaves(Math.floor(index / top.chunkRows)),
      row.kind === "link" && row.level !== null ? readLevelText(row.level) : undefined,
    ]);
    try {
      return prove({ index, row, level, leaves });
    } catch (error) {
      throw error instanceof RangeError ? reportDamage(services, `${folder}/rows`, error.message) : error;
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
