import { expect, test } from "vitest";
import { checkProof } from "../../lib/legacy/proof/check.ts";
import { findProof } from "../../lib/legacy/solver/find-proof.ts";

const DEPTH = 500_000;

/** One path of unlimited links, on which link k must carry `flowOf(k)`. Built as numbers, to keep the test short. */
function path(flowOf) {
  const supplierCount = DEPTH / 2;
  const from = new Int32Array(DEPTH - 1).map((_, link) => link >> 1);
  const to = new Int32Array(DEPTH - 1).map((_, link) => supplierCount + ((link + 1) >> 1));
  const peak = new Array(DEPTH).fill(0);
  for (let link = 0; link < from.length; link++) {
    peak[from[link]] += flowOf(link);
    peak[to[link]] += flowOf(link);
  }
  const capacity = new Array(from.length).fill(-1n);
  return { supplierCount, peak: peak.map(BigInt), from, to, capacity, scale: 1n, places: 9 };
}

test.each([
  ["each split lies inside the one before", (link) => link + 1],
  ["the same from the other end", (link) => DEPTH - link],
  ["every cut goes tight at once", () => 3],
])("a path 500,000 deep clears where %s", (_, flowOf) => {
  const network = path(flowOf);
  const proof = findProof(network, "edge-fair");
  const { linkLevel } = checkProof({}, network, proof);
  expect(linkLevel.findIndex((level, link) => proof.levels[level].numerator !== BigInt(flowOf(link)))).toBe(-1);
});
