// A Merkle tree of the shape in RFC 6962: neighbours are paired level by level, and an odd one out moves up as it is.
// So each aligned run of 2^k leaves is a subtree, and the tree over the runs' roots has the root of the whole.
import { PREFIX, sha256 } from "./hash.ts";

/** Each level's hashes, from the leaves up to the root. */
export type Tree = readonly (readonly string[])[];

export function hashBranch(left: string, right: string): string {
  return sha256(PREFIX.branch + left + right);
}

function hashPairs(hashes: readonly string[]): string[] {
  const above: string[] = [];
  for (let at = 0; at < hashes.length; at += 2) {
    above.push(at + 1 < hashes.length ? hashBranch(hashes[at], hashes[at + 1]) : hashes[at]);
  }
  return above;
}

export function buildTree(leaves: readonly string[]): Tree {
  const levels = [leaves];
  while (levels[0].length > 1) levels.unshift(hashPairs(levels[0]));
  return levels.reverse();
}

export function findRoot(leaves: readonly string[]): string {
  return buildTree(leaves).at(-1)?.[0] ?? sha256("");
}

/** A leaf's audit path: its sibling at each level, lowest first. */
export function findPath(tree: Tree, index: number): string[] {
  return tree.flatMap((level, height) => level[(index >> height) ^ 1] ?? []);
}

/** On which side each hash of a leaf's path stands. */
export function listPathSides(index: number, leafCount: number): ("left" | "right")[] {
  const sides: ("left" | "right")[] = [];
  for (let at = index, last = leafCount - 1; last > 0; at >>= 1, last >>= 1) {
    if (at % 2 === 1) sides.push("left");
    else if (at < last) sides.push("right");
  }
  return sides;
}
