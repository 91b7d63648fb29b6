import { describe, expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { compare, fractionText, inLowestTerms, parseFraction, subtract } from "../../lib/market/fraction.ts";
import { RULES } from "../../lib/market/market-schema.ts";
import { familyMarket } from "../bench/families.ts";
import { flowsOf } from "../support/cases.ts";
import { seeded, smallMarket, smallNetwork } from "../support/random.ts";

/** The paper's reduced problem: the link is gone, and its flow is taken off a supply and a demand. */
function dropLink(market, link, flow) {
  const { from, to } = market.links[link];
  const lower = (id, field) => (node) =>
    node.id === id && flow !== "0"
      ? { ...node, [field]: fractionText(inLowestTerms(subtract(parseFraction(node[field]), parseFraction(flow)))) }
      : node;
  const links = market.links.toSpliced(link, 1);
  if (market.nodes) return { nodes: market.nodes.map(lower(from, "supply")).map(lower(to, "demand")), links };
  return {
    suppliers: market.suppliers.map(lower(from, "supply")),
    demanders: market.demanders.map(lower(to, "demand")),
    links,
  };
}

describe("the edge-fair rule is consistent: dropping a link with its flow leaves the others' as they were", () => {
  test("between suppliers and demanders, with costs and weights or without", () => {
    for (let seed = 0; seed < 150; seed++) {
      const market = smallMarket(seed);
      const random = seeded(seed);
      for (const link of market.links) {
        if (seed & 1) link.cost = random.between(0, 2);
        if (seed & 2) link.weight = random.between(1, 3);
      }
      const flows = flowsOf(solve(market));
      for (const [link, flow] of flows.entries()) {
        expect(flowsOf(solve(dropLink(market, link, flow))), `seed ${seed}`).toEqual(flows.toSpliced(link, 1));
      }
    }
  });

  test("in a network, where the link's ends ship and receive at least its flow", () => {
    let carried = 0;
    for (let seed = 0; seed < 300; seed++) {
      const market = smallNetwork(seed);
      const result = solve(market);
      const flows = flowsOf(result);
      const findNode = (id) => result.nodes.find((node) => node.id === id);
      for (const [link, flow] of flows.entries()) {
        if (flow.startsWith("-")) continue;
        const { from, to } = market.links[link];
        const ends = [findNode(from).shipped, findNode(to).received];
        if (ends.some((amount) => compare(parseFraction(amount), parseFraction(flow)) < 0)) continue;
        if (flow !== "0") carried++;
        expect(flowsOf(solve(dropLink(market, link, flow))), `seed ${seed}`).toEqual(flows.toSpliced(link, 1));
      }
    }
    expect(carried).toBeGreaterThan(100);
  });
});

describe.each(RULES)("under the %s rule", (rule) => {
  test("the order of the rows changes no allocation", () => {
    const byId = ({ links }) =>
      Object.fromEntries(links.map(({ id, allocation, reason }) => [id, [allocation, reason]]));
    for (let seed = 0; seed < 200; seed++) {
      const market = (seed & 1 ? smallMarket : smallNetwork)(seed, { nodes: 8, links: 30 });
      const random = seeded(seed);
      const shuffled = Object.entries(market).map(([list, rows]) => [list, rows.toSorted(() => random.next() - 0.5)]);
      expect(byId(solve(Object.fromEntries(shuffled), { rule })), `seed ${seed}`).toEqual(
        byId(solve(market, { rule })),
      );
    }
  });

  test("markets with nothing to move clear", () => {
    const [suppliers, demanders] = [[{ id: "s", supply: 1 }], [{ id: "d", demand: 1 }]];
    for (const nodes of [{}, { suppliers }, { demanders }, { suppliers, demanders }]) {
      expect(solve({ suppliers: [], demanders: [], links: [], ...nodes }, { rule }).total).toBe("0");
    }
    for (const nodes of [[], suppliers, [...suppliers, ...demanders]]) {
      expect(solve({ nodes, links: [] }, { rule }).total).toBe("0");
    }
  });
});

test.each([
  ["dense", 6000, 1n],
  ["shares", 1500, 1n],
  // Sums of these weights are too long to factor, and share factors.
  ["long-shares", 600, 1_000_003n * 4099n],
  ["long-shares", 300, 10n ** 15n + 37n],
])("the levels of %s are in lowest terms, however long", (family, size, factor) => {
  const euclid = (a, b) => (b === 0n ? a : euclid(b, a % b));
  const market = familyMarket(family, size);
  for (const link of market.links) link.weight &&= `${BigInt(link.weight) * factor}`;
  const { levels } = solve(market);
  expect(Math.max(...levels.map((level) => level.length))).toBeGreaterThan(100);
  for (const level of levels) {
    const [numerator, denominator = 1n] = level.split("/").map(BigInt);
    expect(euclid(numerator, denominator), level).toBe(1n);
  }
});
