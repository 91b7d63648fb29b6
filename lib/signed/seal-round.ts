// The house's side: a clearing becomes a manifest to sign.
import type { Clearing } from "../proof/clearing.ts";
import { type Manifest, manifestSchema } from "./manifest.ts";
import { countAmounts, countRows, type Opening } from "./opening.ts";
import { hashProof } from "./proof-hash.ts";
import { findRoot } from "./tree.ts";
import { chooseFormat, hashLeavesByChunk, toTreeColumns } from "./tree-columns.ts";

export interface RoundToSeal
  extends Pick<Manifest, "market" | "marketVersion" | "round" | "gate" | "agents" | "previous"> {
  readonly clearing: Clearing;
  readonly opening: Opening;
  /** Rows in a chunk: a power of two. The root does not depend on it. */
  readonly chunkRows: number;
}

/** All that a proof needs beside its row's chunk. It holds the secret, so it is never shown. */
export interface TreeTop {
  readonly secret: string;
  readonly chunkRows: number;
  readonly chunkRoots: readonly string[];
}

export interface SealedRound {
  readonly manifest: Manifest;
  readonly top: TreeTop;
}

/** Give `chunkRoots` where `hashChunks` has found them already. */
export function sealRound(round: RoundToSeal, chunkRoots: readonly string[] = findChunkRoots(round)): SealedRound {
  const { clearing, opening, chunkRows, ...facts } = round;
  const { market, rule, total, lots } = clearing;
  const { unit } = market.settings;
  const rows = countRows(market, facts.agents);
  if (!Number.isInteger(Math.log2(chunkRows))) throw new RangeError(`${chunkRows} rows a chunk is no power of two`);
  if (chunkRoots.length !== Math.ceil(rows / chunkRows)) throw new RangeError("the chunks are not those of the rows");
  if (opening.setBy.length !== countAmounts(market, facts.agents)) throw new RangeError("setBy has the wrong length");
  const manifest = manifestSchema.parse({
    format: chooseFormat(market, facts.agents),
    ...facts,
    rule,
    ...(unit !== undefined && { unit }),
    ...(lots !== undefined && { lot: lots.lot }),
    total,
    rows,
    root: findRoot(chunkRoots),
    proofHash: hashProof(clearing, opening),
  });
  return { manifest, top: { secret: opening.secret, chunkRows, chunkRoots } };
}

function findChunkRoots({ clearing, opening, agents, chunkRows }: RoundToSeal): string[] {
  return Array.from(hashLeavesByChunk(toTreeColumns(clearing, opening, agents), chunkRows), findRoot);
}
