// Cases that small random markets seldom reach.
import { expect, test } from "vitest";
import { solve, verify } from "../../lib/index.ts";
import { flowsOf } from "../support/cases.ts";
import { judgeProof, set } from "./support.ts";

const between = (supply, demand, ...links) => ({
  nodes: [
    { id: "a", supply },
    { id: "b", demand },
  ],
  links: links.map((terms, id) => ({ id, from: "a", to: "b", capacity: "unlimited", ...terms })),
});

test("a weighted link is full at the very level where its share reaches its capacity", () => {
  const { levels, links } = solve(between(2, 9, { weight: 3, capacity: 1 }, { weight: 3 }));
  expect([levels, links.map(({ reason }) => reason)]).toEqual([
    ["0", "1/3"],
    ["full", "shared"],
  ]);
});

test.each(["5", `${10n ** 20n}`])("a closed two-way link is not reversed, beside a capacity of %s", (capacity) => {
  const closed = { from: "b", to: "a", twoWay: true, capacity: 0 };
  const market = between(1, 9, closed, { capacity, cost: 3 });
  const prices = { source: "0", sink: "9", nodes: ["6", "9"] };
  const { links } = judgeProof({ source: 0, sink: 0, nodes: [1, 0], gaps: [1], prices }, ["0", "1"], market);
  expect(links.map(({ allocation, reversed }) => [allocation, reversed])).toEqual([
    ["0", undefined],
    ["1", undefined],
  ]);
});

test("costs that a double cannot tell apart choose the route, and their prices are read back exactly", () => {
  const result = solve(between(1, 9, { cost: `${10n ** 20n + 2n}` }, { cost: `${10n ** 20n + 1n}` }));
  expect([flowsOf(result), result.cost]).toEqual([["0", "1"], `${10n ** 20n + 1n}`]);
  expect(verify(result)).toEqual({ ok: true });
});

test("a total past 2^53 is exact, though each amount is below it", () => {
  const amount = Number.MAX_SAFE_INTEGER;
  const ids = [1, 2, 3];
  const { total } = solve({
    suppliers: ids.map((id) => ({ id, supply: `${amount}` })),
    demanders: ids.map((id) => ({ id, demand: `${amount}` })),
    links: ids.map((id) => ({ from: id, to: id, capacity: "unlimited" })),
  });
  expect(total).toBe(`${3n * BigInt(amount)}`);
});

test("egalitarian totals that balance are refused if more could move", () => {
  const totals = { source: 2, sink: 0, nodes: [1, 1], gaps: [1, 1] };
  const prices = { source: "0", sink: "9", nodes: ["0", "1"] };
  const proof = { source: 0, sink: 0, nodes: [1, 0], gaps: [1], totals, prices };
  expect(judgeProof(proof, ["0", "1"], between(5, 5, {}))).toMatch(/^maximum/);
});

test("a full two-way link counts in the total whichever way it is written", () => {
  expect(solve(between(9, 9, { from: "b", to: "a", twoWay: true, capacity: 4 })).total).toBe("4");
});

test.each([
  ["a scheduled amount", set("links.0.scheduled", "7")],
  ["a draw", set("draw", "1")],
  ["a proof for whole lots", set("proof.inLots", ({ proof, levels }) => ({ ...proof, levels }))],
])("%s is refused where there is no lot size", (_, change) => {
  const result = solve(between(1, 9, {}));
  change(result);
  expect(verify(result)).toMatchObject({ ok: false, condition: "lots" });
});

test("a result is not taken with a cycle of cost 0, nor with a signature that would go unchecked", () => {
  const result = solve(between(1, 9, { twoWay: true }));
  expect(() => verify({ ...result, signed: {} })).toThrow(/checks no signature/);
  result.links[0].cost = "0";
  expect(() => verify(result)).toThrow(/cycle of cost 0/);
});
