import { describe, expect, test } from "vitest";
import { audit } from "../../../lib/analysis/audit/audit.ts";
import { whatIf } from "../../../lib/analysis/what-if.ts";
import { caseMarket, caseNames } from "../../support/cases.ts";
import { seeded, smallMarket } from "../../support/random.ts";
import { marketOf, seeds } from "../oracles.ts";
import { afters, findingsOn } from "./findings.ts";
import { chosenByDemander, idle, inTurn, proportional } from "./rules.ts";

describe("what the paper says is there", () => {
  test("Figure 2: edge-fair is consistent, and leaves a supplier envious", () => {
    const found = findingsOn(caseMarket("paper-figure-2"));
    expect(found.failing).toEqual(["node-no-envy", "node-equal-treatment"]);
    expect(found["node-no-envy"].sentence).toBe(
      "The supplier s1 envies supplier s2: it gets 1 against 3, though 1 could pass between them.",
    );
    expect(afters(found["node-no-envy"])).toEqual({ e1: "2", e2: "0" });
    expect(found).toMatchObject({ ok: true, consistency: { verdict: "holds", basis: "proven", trials: 3 } });
  });

  test("Figure 2: egalitarian leaves no node envious, and is not consistent", () => {
    const found = findingsOn(caseMarket("paper-figure-2"), { rule: "egalitarian", agents: "nodes" });
    expect(found).toMatchObject({ ok: true, "node-no-envy": { verdict: "holds", basis: "proven" } });
    expect(found.consistency.sentence).toMatch(/^When link e3 leaves with its flow of 2/);
    expect(afters(found.consistency)).toEqual({ e1: "1", e2: "1" });
  });

  test("Figure 3: a rule can be strategyproof, yet neither strongly invariant nor safe from groups", () => {
    const market = caseMarket("paper-figure-2");
    market.suppliers.push({ id: "s0", supply: 1 });
    market.demanders.push({ id: "d0", demand: 5 });
    market.links.push({ from: "s0", to: "d0", capacity: "unlimited" });
    const { failing } = findingsOn(market, { agents: "nodes", trials: 200 }, chosenByDemander);
    expect(failing).toEqual(expect.arrayContaining(["strong-invariance", "group-strategyproofness", "continuity"]));
    expect(failing).not.toContain("strategyproofness");
  });

  test("Figure 4: a flow can be Pareto efficient for the links without being maximum", () => {
    const middleFirst = (parsed) =>
      inTurn(
        parsed,
        undefined,
        [...parsed.network.from.keys()].sort((a, b) => (b === 1) - (a === 1)),
      );
    const [links, nodes] = ["links", "nodes"].map((agents) =>
      findingsOn(caseMarket("paper-figure-4"), { agents }, middleFirst),
    );
    expect(afters(links["maximum-flow"])).toEqual({ e1: "1", e2: "0", e3: "1" });
    expect([links, nodes].map((found) => found["pareto-efficiency"].verdict)).toEqual(["holds", "fails"]);
  });

  test("Figure 5: edge-fair does not Lorenz dominate the paper's other maximum flow", () => {
    const found = findingsOn(caseMarket("paper-figure-5"));
    expect(found.failing).toEqual(["lorenz-dominance"]);
    expect(afters(found["lorenz-dominance"])).toEqual({ e1: "1.4", e2: "1.6", e3: "3", e4: "3.1" });
  });

  test.each(seeds(5))("the owner of three links gains by withdrawing one, with seed %i", (seed) => {
    const market = caseMarket("owner-of-three-links");
    expect(findingsOn(market, { trials: 1 })["operator-strategyproofness"].verdict).toBe("untested");
    for (const link of market.links) link.operator = link.id === "e3" ? "rival" : "owner";
    const found = findingsOn(market, { seed });
    expect(found.failing).toEqual(["operator-strategyproofness"]);
    const { sentence, counterexample } = found["operator-strategyproofness"];
    expect(sentence).toBe("If link e2 reports 0, operator owner gets 4 in all instead of 3.");
    expect(whatIf(market, counterexample.changes).links).toEqual(counterexample.links);
  });
});

describe("flawed rules", () => {
  test.each([
    [
      "links",
      marketOf(
        [9],
        [20, 20, 20],
        [
          [1, 1, 4],
          [1, 2, 6],
          [1, 3, 8],
        ],
      ),
    ],
    [
      "nodes",
      marketOf(
        [9],
        [4, 6, 8],
        [
          [1, 1],
          [1, 2],
          [1, 3],
        ],
      ),
    ],
  ])("%s can manipulate the proportional rule", (agents, market) => {
    const found = findingsOn(market, { agents }, proportional);
    expect(found.ok).toBe(false);
    expect(found.failing).toEqual(
      expect.arrayContaining(["strategyproofness", "group-strategyproofness", "strong-invariance", "link-no-envy"]),
    );
    for (const property of ["maximum-flow", "consistency", "symmetry", "continuity", "ranking"])
      expect(found[property].verdict).toBe("holds");
    expect(findingsOn(market, { agents }).failing).toEqual([]);
  });

  test("first come, first served is neither symmetric nor ranked, and treats equals unequally", () => {
    const { failing } = findingsOn(
      marketOf(
        [5],
        [4, 4],
        [
          [1, 1],
          [1, 2],
        ],
      ),
      {},
      inTurn,
    );
    expect(failing).toEqual(
      expect.arrayContaining(["symmetry", "ranking", "link-equal-treatment", "node-equal-treatment"]),
    );
  });

  test("ranking also fails where the smaller claim lacks more", () => {
    const { ranking } = findingsOn(
      marketOf(
        [5],
        [5, 2],
        [
          [1, 1],
          [1, 2],
        ],
      ),
      {},
      inTurn,
    );
    expect(ranking.sentence).toBe("With the same links, demander d2 gets 0 of 2, but demander d1 gets 5 of 5.");
  });

  test("moving nothing is not efficient", () => {
    expect(findingsOn(caseMarket("thirds"), {}, idle).failing).toEqual(
      expect.arrayContaining(["maximum-flow", "pareto-efficiency"]),
    );
  });
});

describe.each(["edge-fair", "egalitarian"])("under the %s rule", (rule) => {
  test.each(["links", "nodes", "both"])("nothing promised fails when the agents are %s", (agents) => {
    const markets = [...caseNames.map(caseMarket), marketOf([], [], []), ...seeds(25).map((seed) => smallMarket(seed))];
    for (const market of markets)
      expect(findingsOn(market, { rule, agents, trials: 5 }).ok, JSON.stringify(market)).toBe(true);
  });

  test("nodes with the same links are ranked", () => {
    for (const seed of seeds(40)) {
      const market = smallMarket(seed, { nodes: 3, links: 7, amount: ({ between }) => `${between(1, 12)}` });
      const twinLinks = market.links
        .filter(({ from }) => from === "s0")
        .map((link) => ({ ...link, id: `twin ${link.id}`, from: "twin" }));
      market.suppliers.push({ id: "twin", supply: seeded(seed).between(1, 12) });
      market.links.push(...twinLinks);
      const { verdict, sentence } = findingsOn(market, { rule, trials: 1 }).ranking;
      expect(verdict).toBe("holds");
      if (twinLinks.length > 0) expect(sentence).toMatch(/^Among \d nodes/);
    }
  });
});

test("the seed decides what is tried", () => {
  const market = marketOf(
    [9],
    [20, 20, 20],
    [
      [1, 1, 4],
      [1, 2, 6],
      [1, 3, 8],
    ],
  );
  const lieWith = (seed) => findingsOn(market, { seed, trials: 10 }, proportional).strategyproofness.sentence;
  expect(lieWith("a")).toBe(lieWith("a"));
  expect(new Set(["a", "b", "c", "d"].map(lieWith)).size).toBeGreaterThan(1);
});

test.each([{ seconds: 0 }, { trials: 1.5 }, { agents: "all" }, { budget: 1 }])("refuses the options %j", (options) => {
  expect(() => audit(caseMarket("thirds"), options)).toThrow(`${Object.keys(options)[0]}: `);
});
