import { describe, expect, test } from "vitest";
import { solve } from "../../../lib/solve.ts";
import { smallMarket } from "../../support/random.ts";
import {
  flowSum,
  flowsIn,
  isFeasible,
  lorenzCurve,
  maximise,
  near,
  nodesOf,
  numberOf,
  seeds,
  sum,
  totalAt,
} from "../oracles.ts";
import { afters, findingsOn } from "./findings.ts";

const amountsFor = (property, market, flows) =>
  property.startsWith("node") ? nodesOf(market).map((node) => totalAt(node, flows)) : flows;

/** The paper's definitions, word for word. */
function failuresOf(market, flows) {
  const [nodes, links] = [nodesOf(market), [...flows.keys()]];
  const pairs = (agents) => agents.flatMap((a) => agents.map((b) => [a, b]));
  const enviousLinks = pairs(links).filter(
    ([a, b]) =>
      flows[a] < flows[b] - 1e-6 && isFeasible(market, flows.with(a, flows[a] + 1e-4).with(b, flows[b] - 1e-4)),
  );
  const enviousNodes = pairs(nodes).filter(([a, b]) => {
    if (a.side !== b.side || totalAt(a, flows) > Math.min(a.peak, totalAt(b, flows)) - 1e-6) return false;
    const others = nodes
      .filter((node) => node !== a && node !== b)
      .map((node) => `${flowSum(node.links)} = ${totalAt(node, flows)}`);
    return maximise(market, flowSum(a.links), others) > totalAt(a, flows) + 1e-5;
  });
  // The k smallest flows add up to the largest value of k * t less what the links lack of t.
  const constraints = [`${flowSum(links)} = ${sum(flows)}`, ...links.map((link) => `z${link} + lack${link} - t >= 0`)];
  const bestSmallest = (k) =>
    maximise(market, [`${k} t`, ...links.map((link) => `lack${link}`)].join(" - "), constraints);
  const capacityOf = (link) => numberOf(market.links[link].capacity);
  return {
    "link-no-envy": enviousLinks.length > 0,
    "link-equal-treatment": enviousLinks.some(([a, b]) => capacityOf(a) === capacityOf(b)),
    "node-no-envy": enviousNodes.length > 0,
    "node-equal-treatment": enviousNodes.some(([a, b]) => a.peak === b.peak),
    "lorenz-dominance": lorenzCurve(flows).some((part, k) => bestSmallest(k + 1) > part + 1e-5),
  };
}

describe.each(["edge-fair", "egalitarian"])("under the %s rule", (rule) => {
  test("the exhaustive verdicts agree with trying every pair, and with HiGHS", () => {
    const seen = new Set();
    for (const seed of seeds(45)) {
      const market = smallMarket(seed, { nodes: 4, links: 9, amount: ({ pick }) => pick(["3", "3", "4", "7", "11"]) });
      const [flows, found] = [flowsIn(solve(market, { rule })), findingsOn(market, { rule, trials: 1 })];
      for (const [property, fails] of Object.entries(failuresOf(market, flows))) {
        expect(found[property], `seed ${seed}`).toMatchObject({ verdict: fails ? "fails" : "holds", basis: "proven" });
        if (!fails) continue;
        seen.add(property);
        const moved = afters(found[property]);
        const other = market.links.map(({ id }, link) => Number(moved[id] ?? flows[link]));
        expect(isFeasible(market, other) && near(sum(other), sum(flows))).toBe(true);
        expect(
          lorenzCurve(amountsFor(property, market, other)).some(
            (part, k) => part > lorenzCurve(amountsFor(property, market, flows))[k] + 1e-6,
          ),
        ).toBe(true);
      }
    }
    expect(seen.size).toBe(3);
  });
});
