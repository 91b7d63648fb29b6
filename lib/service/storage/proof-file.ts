// A round's optimality proof. The levels stand apart, in small blocks, because an inclusion proof needs just one.
import { parseFraction } from "../../market/fraction.ts";
import { packWholes } from "../../market/wholes.ts";
import type { Clearing } from "../../proof/clearing.ts";
import type { Proof, Ranking } from "../../proof/proof.ts";
import { joinNumbers } from "../../support/numbers.ts";
import { TextColumn } from "../../support/text-column.ts";
import { type BlobServices, readOnlyBlock, writeBlocks } from "./block-file.ts";
import { decodeColumns, encodeColumns } from "./column-bytes.ts";
import { readColumnFile, writeColumnFile } from "./column-file.ts";
import type { Publication } from "./round-record.ts";

/** Part of the stored format. */
const LEVELS = { blockRows: 256 };

/** A ranking is its source, its sink, the number of nodes, the ranks and the gaps. Prices begin alike. */
type StoredProof = Readonly<Record<"levelCount" | "links" | "totals", Int32Array>> & { readonly prices: TextColumn };

function packRanking(ranking: Ranking | undefined): Int32Array {
  if (ranking === undefined) return new Int32Array(0);
  const { source, sink, rank, gaps } = ranking;
  return joinNumbers(Int32Array, [Int32Array.of(source, sink, rank.length), rank, gaps]);
}

function unpackRanking(packed: Int32Array): Ranking {
  const [source, sink, nodeCount] = packed;
  return { source, sink, rank: packed.slice(3, 3 + nodeCount), gaps: packed.slice(3 + nodeCount) };
}

export async function writeProof(services: BlobServices, folder: string, { proof, levels }: Clearing): Promise<void> {
  const { links, totals, prices } = proof;
  const stored: StoredProof = {
    levelCount: Int32Array.of(levels.length),
    links: packRanking(links),
    totals: packRanking(totals),
    prices: TextColumn.from(prices === undefined ? [] : [prices.source, prices.sink, ...prices.node].map(String)),
  };
  await Promise.all([
    writeBlocks(services, `${folder}/proof`, [encodeColumns(stored)]),
    writeColumnFile(services, `${folder}/levels`, { levels }, LEVELS),
  ]);
}

export async function readLevels(
  services: BlobServices,
  { folder }: Publication,
  start: number,
  end: number,
): Promise<TextColumn> {
  return (await readColumnFile<{ levels: TextColumn }>(services, `${folder}/levels`, { start, end }, LEVELS)).levels;
}

export async function readProof(services: BlobServices, publication: Publication): Promise<Proof> {
  const stored = decodeColumns<StoredProof>(await readOnlyBlock(services, `${publication.folder}/proof`));
  const prices = Array.from(stored.prices, BigInt);
  return {
    levels: Array.from(await readLevels(services, publication, 0, stored.levelCount[0]), parseFraction),
    links: unpackRanking(stored.links),
    ...(stored.totals.length > 0 && { totals: unpackRanking(stored.totals) }),
    ...(prices.length > 0 && { prices: { source: prices[0], sink: prices[1], node: packWholes(prices.slice(2)) } }),
  };
}
