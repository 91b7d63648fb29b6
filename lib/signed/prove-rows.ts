// The house's side: a stored row becomes an inclusion proof.
import { bytesToHex } from "@noble/hashes/utils.js";
import { multiplyByWeight, spellAsFlow } from "./exact-flow.ts";
import { packHashes } from "./hash.ts";
import type { SignedManifest } from "./manifest.ts";
import { deriveSalt, hashLeaf, type InclusionProof, type NodeRow, type Row } from "./row.ts";
import type { TreeTop } from "./seal-round.ts";
import { buildTree, findPath, type Tree } from "./tree.ts";
import { HASH_BYTES } from "./tree-columns.ts";

type LinkRow = Omit<Extract<Row, { kind: "link" }>, "flow">;

/** A row of a result, with its kind and the reports behind it. */
export type TreeRow = LinkRow | Exclude<Row, { kind: "link" }> | NodeRow;

export interface RowToProve {
  /** The row's place in the tree. */
  readonly index: number;
  readonly row: TreeRow;
  /** The exact text of a link's level, unless that is null. */
  readonly level?: string | undefined;
  /** The leaves of the chunk that holds it. */
  readonly leaves: Uint8Array;
}

/** Proves rows of one round. It hashes the top of the tree once, and each chunk once. */
export function createRowProver(top: TreeTop, signed: SignedManifest): (row: RowToProve) => InclusionProof {
  const { format } = signed.manifest;
  const upper = buildTree(top.chunkRoots);
  const lower = new Map<number, Tree>();
  return ({ index, row, level, leaves }) => {
    const chunk = Math.floor(index / top.chunkRows);
    const tree = lower.get(chunk) ?? buildTree(splitHashes(leaves));
    lower.set(chunk, tree);
    const salt = deriveSalt(top.secret, index);
    const inLeaf = row.kind === "link" ? { ...row, flow: chooseLeafFlow(row, level) } : row;
    const isInTree = hashLeaf(format, inLeaf, salt) === tree[0][index % top.chunkRows];
    if (!isInTree || tree[tree.length - 1][0] !== top.chunkRoots[chunk]) {
      throw new RangeError(`row ${index} is not the one that was sealed`);
    }
    const isWeighted = inLeaf.kind === "link" && inLeaf.level !== null;
    return {
      format,
      ...inLeaf,
      ...(isWeighted && { flow: multiplyByWeight(inLeaf.flow, inLeaf.weight) }),
      salt,
      index,
      path: [...findPath(tree, index % top.chunkRows), ...findPath(upper, chunk)],
      signed,
    };
  };
}

function chooseLeafFlow(row: LinkRow, level: string | undefined): string {
  if (row.level === null) return spellAsFlow(row.capacity ?? "0");
  if (level === undefined) throw new RangeError("the link's level is missing");
  return level;
}

function splitHashes(bytes: Uint8Array): string[] {
  return Array.from({ length: bytes.length / HASH_BYTES }, (_, index) =>
    bytesToHex(bytes.subarray(HASH_BYTES * index, HASH_BYTES * (index + 1))),
  );
}

/** The leaves of rows that the first release stored, which kept no leaves. The first row has the number `start`. */
export function hashRows(rows: readonly Row[], start: number, secret: string): Uint8Array {
  return packHashes(rows.map((row, offset) => hashLeaf(1, row, deriveSalt(secret, start + offset))));
}
