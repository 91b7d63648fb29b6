import { describe, expect, test } from "vitest";
import { compareRules } from "../../lib/analysis/compare-rules.ts";
import { findLorenzDominant } from "../../lib/analysis/lorenz.ts";
import { parseFraction } from "../../lib/market/fraction.ts";
import { solve } from "../../lib/solve.ts";
import { caseMarket, flowsOf } from "../support/cases.ts";
import { seeded, smallMarket } from "../support/random.ts";
import { differences, FIGURES, flowsIn, lorenzCurve, marketOf, nodesOf, seeds, totalAt } from "./oracles.ts";

describe("compare", () => {
  test("on Figure 2, each rule is the more equal for its own agents", () => {
    const { lorenz, suppliers } = compareRules(caseMarket("paper-figure-2"));
    expect(lorenz).toEqual({ links: "edge-fair", suppliers: "egalitarian", demanders: "equal" });
    expect(suppliers[0]).toEqual({ id: "s1", edgeFair: "1", egalitarian: "2", change: "1", gainsUnder: "egalitarian" });
  });

  test("agrees with the Lorenz curves of two clearings", () => {
    const seen = new Set();
    for (const market of seeds(400).map((seed) => smallMarket(seed, { links: 20 }))) {
      const results = [solve(market), solve(market, { rule: "egalitarian" })];
      const comparison = compareRules(market);
      for (const group in FIGURES) {
        expect(comparison[group].map(({ id, edgeFair, egalitarian }) => [id, edgeFair, egalitarian])).toEqual(
          differences(...results, group),
        );
        const nodes = nodesOf(market).filter(({ side }) => side === group);
        const [first, second] = results
          .map(flowsIn)
          .map((flows) => lorenzCurve(group === "links" ? flows : nodes.map((node) => totalAt(node, flows))));
        const leads = (a, b) => a.some((amount, k) => amount > b[k] + 1e-6);
        const expected = [
          ["equal", "egalitarian"],
          ["edge-fair", "neither"],
        ][+leads(first, second)][+leads(second, first)];
        expect(comparison.lorenz[group]).toBe(expected);
        seen.add(`${group === "links" ? "links" : "nodes"} ${expected}`);
      }
    }
    // The egalitarian totals dominate all others, and nothing dominates the edge-fair flows.
    expect([...seen].sort()).toEqual([
      "links edge-fair",
      "links equal",
      "links neither",
      "nodes egalitarian",
      "nodes equal",
    ]);
  });

  test("Lorenz dominance is exact where fixed point cannot tell", () => {
    const unit = 10n ** 80n;
    const third = (offset) => ({ numerator: unit + offset, denominator: 3n * unit });
    expect(findLorenzDominant([third(0n), third(0n)], [third(1n), third(-1n)], true)).toBe("first");
    expect(
      findLorenzDominant(["1/3", "2/3", "1"].map(parseFraction), ["1", "4/6", "2/6"].map(parseFraction), true),
    ).toBe("equal");
  });
});

test("with one supplier and unlimited links, both rules are the uniform rule", () => {
  for (const seed of seeds(200)) {
    const { between } = seeded(seed);
    const [supply, demands] = [between(0, 60), seeds(between(1, 8)).map(() => between(0, 15))];
    // Each gets the lesser of its demand and the largest of these shares: the k smallest are met, and the rest divide what is left.
    const sorted = demands.toSorted((a, b) => a - b);
    const met = [0, ...lorenzCurve(demands)];
    const share = Math.max(...sorted.map((_, k) => (supply - met[k]) / (sorted.length - k)));
    const market = marketOf(
      [supply],
      demands,
      demands.map((_, j) => [1, j + 1]),
    );
    expect(flowsIn(solve(market))).toEqual(demands.map((demand) => Math.min(demand, share)));
    expect(flowsOf(solve(market, { rule: "egalitarian" }))).toEqual(flowsOf(solve(market)));
  }
});
