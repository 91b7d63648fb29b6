import { describe, expect, test } from "vitest";
import { clearByRule } from "../../../lib/analysis/audit/audit.ts";
import { whatIf } from "../../../lib/analysis/what-if.ts";
import { seeded, smallNetwork } from "../../support/random.ts";
import { networkCase } from "../network-oracles.ts";
import { seeds } from "../oracles.ts";
import { afters, findingsOn } from "./findings.ts";

describe.each(["edge-fair", "egalitarian"])("under the %s rule", (rule) => {
  test.each(["links", "nodes", "both"])("nothing promised fails on a network when the agents are %s", (agents) => {
    for (const seed of seeds(30)) {
      // Each operator has the links into one node, so the guarantee for sums covers those without a two-way link.
      const network = smallNetwork(seed);
      for (const link of network.links) if (!link.twoWay) link.operator = link.to;
      for (const node of network.nodes) if (node.supply && !node.demand) node.operator = "producer";
      const found = findingsOn(network, { rule, agents, seed, trials: seeded(seed).pick([4, 12]) });
      expect(found.ok, `seed ${seed}: ${found.failing}`).toBe(true);
    }
  });
});

test.each(seeds(3))("an owner on a path gains by closing a link, with seed %i", (seed) => {
  const market = networkCase("two-owners-on-a-path");
  const { ok, "operator-strategyproofness": finding } = findingsOn(market, { seed });
  expect([ok, finding.promised, finding.verdict]).toEqual([true, false, "fails"]);
  expect(finding.sentence).toMatch(/operator [ab] gets [\d.]+ in all instead of 1.5/);
  expect(whatIf(market, finding.counterexample.changes).links).toEqual(finding.counterexample.links);
});

test("it says what carries over, and shows what does not", () => {
  const found = findingsOn(networkCase("no-circulation"));
  expect(found["pareto-efficiency"]).toMatchObject({
    promised: false,
    carriesOver: expect.stringMatching(/^Does not/),
  });
  expect(afters(found["pareto-efficiency"])).toEqual({ "a-b": "1", "b-c": "1", "c-a": "1" });
  expect(found.strategyproofness).toMatchObject({ promised: true, carriesOver: "Carries over as it stands." });
  expect(found["lorenz-dominance"].verdict).toBe("untested");
  expect(findingsOn(networkCase("pro-rata"))["link-no-envy"].carriesOver).toContain("divided by weight");
});

test("under the egalitarian rule a link may envy one that has more for its weight", () => {
  const network = {
    nodes: [
      { id: "dam", supply: "8" },
      { id: "east", demand: "9" },
      { id: "west", demand: "9" },
    ],
    links: [
      { from: "dam", to: "east", capacity: "9", weight: "3" },
      { from: "west", to: "dam", capacity: "9", twoWay: true },
    ],
  };
  const envyUnder = (rule) => findingsOn(network, { rule, trials: 1 })["link-no-envy"];
  expect(envyUnder("edge-fair").verdict).toBe("holds");
  expect(afters(envyUnder("egalitarian"))).toEqual({ "dam->east": "6", "west->dam": "2" });
});

test("a link and a node lie together, against a rule that one's report lets the other gain by", () => {
  const network = networkCase("shortage-down-a-line");
  network.nodes.push({ id: "spring", supply: "1" }, { id: "farm", demand: "5" });
  network.links.push({ id: "ditch", from: "spring", to: "farm", capacity: "3" });
  // The rule changes only if both the ditch and the farm misreport, which costs neither anything.
  const bribed = (variant, checkTime) => {
    const { capacity, demand, scale } = variant.network;
    const bothLie = capacity.at(-1) > 3n * scale && demand.at(-1) > 5n * scale;
    return clearByRule(bothLie ? "egalitarian" : "edge-fair")(variant, checkTime);
  };
  const verdictWith = (agents) => findingsOn(network, { agents, trials: 150 }, bribed)["group-strategyproofness"];
  expect([verdictWith("links").verdict, verdictWith("nodes").verdict]).toEqual(["holds", "holds"]);
  expect(verdictWith("both").sentence).toMatch(
    /link ditch reports.*demander farm reports|demander farm reports.*link ditch reports/,
  );
});
