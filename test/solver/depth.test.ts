import { expect, test } from "vitest";
import { checkProof } from "../../lib/proof/check.ts";
import { findProof } from "../../lib/solver/find-proof.ts";

const DEPTH = 200_000;
const ones = (length) => new Float64Array(length).fill(1);

/** Unlimited links of cost and weight 1. Built as numbers, to keep the test short. */
function buildNetwork(fields) {
  const linkCount = fields.from.length;
  return {
    linkCount,
    nodeCount: DEPTH,
    twoWay: new Uint8Array(linkCount),
    capacity: new Float64Array(linkCount).fill(-1),
    cost: ones(linkCount),
    weight: ones(linkCount),
    nodeWeight: ones(DEPTH),
    scale: 1n,
    costScale: 1n,
    weightScale: 1n,
    places: 9,
    ...fields,
  };
}

function expectFlows(network, flowOn) {
  const proof = findProof(network, "edge-fair");
  const { linkLevel } = checkProof({}, network, proof);
  expect(linkLevel.findIndex((level, link) => proof.levels[level].numerator !== BigInt(flowOn(link)))).toBe(-1);
}

test.each([
  ["each split lies inside the one before", (link) => link + 1],
  ["the same from the other end", (link) => DEPTH - link],
  ["every cut goes tight at once", () => 3],
])("a path of suppliers and demanders 200,000 deep clears where %s", (_, flowOn) => {
  const supplierCount = DEPTH / 2;
  const from = new Int32Array(DEPTH - 1).map((_, link) => link >> 1);
  const to = new Int32Array(DEPTH - 1).map((_, link) => supplierCount + ((link + 1) >> 1));
  const [supply, demand] = [new Float64Array(DEPTH), new Float64Array(DEPTH)];
  for (let link = 0; link < from.length; link++) {
    supply[from[link]] += flowOn(link);
    demand[to[link]] += flowOn(link);
  }
  expectFlows(buildNetwork({ format: 1, from, to, supply, demand }), flowOn);
});

test("a two-way pipeline 200,000 long carries its supply to the far end", () => {
  const from = new Int32Array(DEPTH - 1).map((_, link) => link);
  const to = from.map((node) => node + 1);
  const [supply, demand] = [new Float64Array(DEPTH).fill(7, 0, 1), new Float64Array(DEPTH).fill(9, -1)];
  const twoWay = new Uint8Array(from.length).fill(1);
  expectFlows(buildNetwork({ format: 2, from, to, twoWay, supply, demand }), () => 7);
});
