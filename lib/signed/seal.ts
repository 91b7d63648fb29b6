// The house's side: a checked result becomes a manifest to sign, and stored rows become proofs.
import type { Result } from "../legacy/market/result.ts";
import { chunkRootsOf, leavesOf, type Opening, proofHashOf, rowCountOf, rowReader, saltOf } from "./contents.ts";
import type { Sha256 } from "./hash.ts";
import { type Manifest, manifestSchema, type SignedManifest } from "./manifest.ts";
import type { Row, RowProof } from "./row.ts";
import { buildTree, findPath, findRoot, type Tree } from "./tree.ts";

export interface RoundToSeal
  extends Pick<Manifest, "market" | "marketVersion" | "round" | "gate" | "agents" | "previous"> {
  readonly result: Result;
  /** By row number, the report that set the row's amount, if one did. */
  readonly reports: ArrayLike<string | null | undefined>;
  /** 32 random bytes in hex, new for each round. */
  readonly secret: string;
  /** Rows in a stored chunk: a power of two. */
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
  readonly opening: Opening;
  readonly top: TreeTop;
  /** The rows of one chunk, to be stored. A long flow stands as its hash. */
  readonly chunk: (number: number) => Row[];
}

/** A result that carries its round's signature. */
export interface SignedResult extends Result {
  signed: SignedManifest & Opening;
}

export function sealRound(round: RoundToSeal, sha256: Sha256): SealedRound {
  const { result, reports: _reports, secret, chunkRows, ...facts } = round;
  if (!Number.isInteger(Math.log2(chunkRows))) throw new RangeError(`${chunkRows} rows a chunk is no power of two`);
  const opening = openingOf(round);
  const chunkRoots = chunkRootsOf(result, opening, chunkRows, sha256);
  const { rule, unit, lot, total } = result;
  const manifest = manifestSchema.parse({
    format: 1,
    ...facts,
    rule,
    ...(unit !== undefined && { unit }),
    ...(lot !== undefined && { lot }),
    total,
    rows: opening.setBy.length,
    root: findRoot(chunkRoots),
    proofHash: proofHashOf(result, opening, sha256),
  });
  const rowsBetween = rowReader(result, opening, sha256);
  return {
    manifest,
    opening,
    top: { secret, chunkRows, chunkRoots },
    chunk: (number) => rowsBetween(number * chunkRows, (number + 1) * chunkRows),
  };
}

function openingOf({ result, agents, reports, secret }: RoundToSeal): Opening {
  const indexOfReport = new Map<string, number>();
  const setBy = Array.from({ length: rowCountOf(result, agents) }, (_, row) => {
    const report = reports[row];
    if (report == null) return -1;
    if (!indexOfReport.has(report)) indexOfReport.set(report, indexOfReport.size);
    return indexOfReport.get(report) as number;
  });
  return { secret, reports: [...indexOfReport.keys()], setBy };
}

export function signedResult(result: Result, { opening }: SealedRound, signed: SignedManifest): SignedResult {
  return { ...result, signed: { ...signed, ...opening } };
}

/** The level whose exact text the proof of a stored row needs, where the row holds only its hash. */
export function levelNeededBy(row: Row): number | undefined {
  return row.kind === "link" && row.level !== null && row.flow.startsWith("#") ? row.level : undefined;
}

export interface RowToProve {
  /** The row's place in the tree. */
  readonly index: number;
  /** The stored chunk that holds it. */
  readonly chunk: readonly Row[];
  /** The text of the level that `levelNeededBy` names, if it names one. */
  readonly level?: string;
}

/** Proves rows of one round. It hashes the top of the tree once, and each chunk once. */
export function rowProver(top: TreeTop, signed: SignedManifest, sha256: Sha256): (row: RowToProve) => RowProof {
  const upper = buildTree(top.chunkRoots);
  const lower = new Map<number, Tree>();
  return ({ index, chunk, level }) => {
    const offset = index % top.chunkRows;
    const start = index - offset;
    const row = chunk[offset];
    const needsLevel = levelNeededBy(row) !== undefined;
    if (needsLevel && level === undefined) throw new RangeError("the row's long level is missing");
    const tree = lower.get(start) ?? buildTree(leavesOf(chunk, start, top.secret, sha256));
    lower.set(start, tree);
    return {
      format: 1,
      ...row,
      ...(needsLevel && { flow: level }),
      salt: saltOf(top.secret, index, sha256),
      index,
      path: [...findPath(tree, offset), ...findPath(upper, start / top.chunkRows)],
      signed,
    };
  };
}
