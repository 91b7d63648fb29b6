import { describe, expect, test } from "vitest";
import { solve, verify } from "../../lib/index.ts";
import { judgeProof, set } from "./support.ts";

// The port's 10 go by the hub at a cost of 2, where two links share 6 by weight, and by the road at 5.
const network = {
  nodes: [{ id: "port", supply: "10" }, { id: "hub" }, { id: "town", demand: "20", lon: -4.5 }],
  links: [
    { id: "line", from: "hub", to: "port", capacity: "6", twoWay: true },
    { id: "small", from: "hub", to: "town", capacity: "9" },
    { id: "large", from: "hub", to: "town", capacity: "unlimited", weight: "2" },
    { id: "road", from: "port", to: "town", capacity: "8", cost: "5" },
    { id: "air", from: "port", to: "town", capacity: "unlimited", cost: "50" },
  ],
};

function verdictAfter(change) {
  const result = solve(network);
  change(result);
  return verify(result);
}

test("a network's result has its terms, directions, cost and nodes", () => {
  const { format, total, cost, levels, links, nodes } = solve(network);
  expect({ format, total, cost }).toEqual({ format: 2, total: "10", cost: "32" });
  expect(links.map(({ level, ...row }) => ({ ...row, at: levels[level] }))).toEqual([
    { ...network.links[0], allocation: "6", reversed: true, reason: "full" },
    { ...network.links[1], allocation: "2", reason: "shared", at: "2" },
    { ...network.links[2], allocation: "4", reason: "shared", at: "2" },
    { ...network.links[3], allocation: "4", reason: "shared", at: "4" },
    { ...network.links[4], allocation: "0", reason: "unused", at: "0" },
  ]);
  expect(nodes).toEqual([
    { id: "port", supply: "10", shipped: "10", received: "0" },
    { id: "hub", shipped: "0", received: "0" },
    { id: "town", demand: "20", lon: "-4.5", shipped: "0", received: "10" },
  ]);
  expect(verdictAfter(() => {})).toEqual({ ok: true });
});

test.each([
  ["a wrong cost", set("cost", "31"), "figure", /the cost is "31", but the proof gives "32"/],
  ["a direction dropped", set("links.0.reversed", undefined), "figure", /"line": reversed is null/],
  ["a direction added", set("links.4.reversed", true), "figure", /"air": reversed is true/],
  ["a two-way link made one-way", set("links.0.twoWay", undefined), "supply", /"port" ships 4/],
  ["a weight changed", set("links.2.weight", "3"), "supply", /"hub" ships 2/],
  ["a cheaper route hidden", set("links.4.cost", "4"), "cost", /"air" is unlimited/],
  ["a node's figure", set("nodes.1.received", "6"), "figure", /node "hub": received is "6"/],
  ["no prices", set("proof.prices", undefined), "prices", /must have prices/],
  ["a price missing", ({ proof }) => proof.prices.nodes.pop(), "prices", /2 prices for 3 nodes/],
  ["a price between the costs' units", set("proof.prices.nodes.0", "0.5"), "prices", /not a multiple/],
])("%s is refused", (_, change, condition, message) => {
  expect(verdictAfter(change)).toEqual({ ok: false, condition, message: expect.stringMatching(message) });
});

describe("a hand-made proof", () => {
  const line = (fields) => ({
    nodes: [
      { id: "a", supply: 5 },
      { id: "b", demand: 5 },
    ],
    links: [{ from: "a", to: "b", capacity: 3, cost: 2, ...fields }],
  });
  const priced = (source, a, b, sink) => ({
    source: 0,
    sink: 0,
    nodes: [0, 0],
    gaps: [],
    prices: { source: `${source}`, sink: `${sink}`, nodes: [`${a}`, `${b}`] },
  });

  test("is accepted when the sink's price is above the sum of the costs, and not when it equals it", () => {
    expect(judgeProof(priced(0, 0, 3, 3), ["0"], line())).toMatchObject({ total: "3", cost: "6" });
    expect(judgeProof(priced(0, 0, 2, 2), ["0"], line())).toMatch(/^maximum/);
  });

  test("cannot leave a link empty by pricing its nodes away from the source or the sink", () => {
    expect(judgeProof(priced(0, 3, 3, 3), ["0"], line())).toMatch(/^supply: .*its price requires exactly 5/);
    expect(judgeProof(priced(0, 0, 0, 3), ["0"], line())).toMatch(/^demand: .*its price requires exactly 5/);
  });

  test("cannot send goods against a one-way link", () => {
    expect(judgeProof(priced(0, 0, 3, 3), ["0"], line({ from: "b", to: "a" }))).toMatchObject({ total: "0" });
  });
});
