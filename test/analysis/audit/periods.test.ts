import { describe, expect, test } from "vitest";
import { clearByRule } from "../../../lib/analysis/audit/audit.ts";
import { whatIf } from "../../../lib/analysis/what-if.ts";
import { solve } from "../../../lib/solve.ts";
import { fixture } from "../../support/cases.ts";
import { edgefair } from "../../support/command.ts";
import { seeded, smallPeriodMarket } from "../../support/random.ts";
import { seeds } from "../oracles.ts";
import { findingsOn } from "./findings.ts";

const periodCase = (name) => fixture(`period-cases/${name}`);

describe("the audit, over periods and priorities", () => {
  test.each(["edge-fair", "egalitarian"])("raises no false alarm under %s", (rule) => {
    let promisedSums = 0;
    for (const seed of seeds(60)) {
      const [market, { pick }] = [smallPeriodMarket(seed), seeded(seed)];
      const found = findingsOn(market, { rule, agents: pick(["links", "nodes", "both"]), trials: 8 });
      expect([seed, found.failing.filter((property) => found[property].promised)]).toEqual([seed, []]);
      promisedSums += found["operator-strategyproofness"].promised;
    }
    expect(promisedSums).toBeGreaterThan(5);
  });

  test("gives a reduced problem's closing in the form that what-if takes", () => {
    const market = {
      periods: { start: "2027-03-01", length: "1 day", count: 1 },
      nodes: [{ id: "dam" }, { id: "town", demand: 9 }, { id: "lock" }],
      links: [
        { id: "lake", from: "dam", to: "dam", capacity: 9, delay: 1, opening: 6, closing: 2, priority: 1 },
        { id: "main", from: "dam", to: "lock", capacity: 9 },
        { id: "east", from: "lock", to: "town", capacity: 9 },
        { id: "west", from: "lock", to: "town", capacity: 9 },
      ],
    };
    const reweighsWhenReduced = (variant, checkTime) => {
      const { network } = variant;
      const weight = network.weight.map((own, link) => (network.layout.openings.length > 0 ? own : link + 1));
      return clearByRule("edge-fair")({ ...variant, network: { ...network, weight } }, checkTime);
    };
    const { changes } = findingsOn(market, {}, reweighsWhenReduced).consistency.counterexample;
    expect(changes.links).toContainEqual({ id: "lake", closing: "0" });
    expect(whatIf(market, changes).kept.after).toBe("0");
  });

  test("finds the ferry's lie in a result, and says in which period", () => {
    const market = periodCase("ferry-can-gain");
    const found = findingsOn(solve(market));
    expect(found.ok).toBe(true);
    expect(found["group-strategyproofness"].verdict).toBe("holds");
    const { promised, sentence, counterexample } = found["operator-strategyproofness"];
    expect(promised).toBe(false);
    expect(sentence).toBe("If link ferry on 2027-03-01 reports 0, link ferry gets 2 over all periods instead of 1.");
    expect(whatIf(market, counterexample.changes).sums.links[0]).toEqual({
      id: "ferry",
      before: "1",
      after: "2",
      change: "1",
    });
  });

  test("prints a command that replays the lie", () => {
    const file = "test/fixtures/period-cases/ferry-can-gain.json";
    const { status, stdout } = edgefair(["audit", file, "--seconds", "600", "--trials", "10"]);
    expect(status).toBe(0);
    const [, flags] = /To replay it: edgefair what-if FILE (.*)/.exec(stdout);
    expect(edgefair(["what-if", file, ...flags.split(" ")]).stdout).toMatch(/^ferry +1 +2 +\+1 /m);
  });

  test("promises a link's sum only where no link has a delay", () => {
    const market = periodCase("ferry-can-gain");
    const atOnce = { ...market, links: market.links.filter(({ delay }) => !delay) };
    const named = { ...market, links: market.links.map((link) => ({ ...link, operator: link.id })) };
    expect(findingsOn(atOnce)["operator-strategyproofness"]).toMatchObject({ promised: true, verdict: "holds" });
    expect(findingsOn(named)["operator-strategyproofness"]).toMatchObject({ promised: false, verdict: "fails" });
  });

  test("takes no opening or closing for an agent", () => {
    const market = {
      periods: { start: "2027-03-01", length: "1 day", count: 2 },
      nodes: [{ id: "dam", demand: 1 }],
      links: [{ id: "lake", from: "dam", to: "dam", capacity: 3, delay: 1, opening: 9, closing: 50 }],
    };
    expect(findingsOn(market, { agents: "nodes" }).strategyproofness).toMatchObject({
      verdict: "holds",
      basis: "proven",
    });
  });
});

describe("the audit catches a rule that", () => {
  const withClasses = (change) => (variant, checkTime) => {
    const network = { ...variant.network, priority: change(variant.network.priority) };
    return { ...clearByRule("edge-fair")({ ...variant, network }, checkTime), network: variant.network };
  };

  test("ignores the priorities", () => {
    const found = findingsOn(
      periodCase("homes-before-fields"),
      {},
      withClasses(() => undefined),
    );
    expect(found.ok).toBe(false);
    expect(found.priorities.sentence).toMatch(/could go to demander homes from demander east/);
  });

  test("serves a closing out of its turn", () => {
    const closingLast = withClasses((places) => places.with(-2, 9));
    expect(findingsOn(periodCase("drought-with-a-reserve"), {}, closingLast).priorities.sentence).toMatch(
      /could go to the closing of dam-store from demander fields on 2027-03-0/,
    );
  });

  test("shares unevenly over time within a priority", () => {
    const found = findingsOn(periodCase("drought-with-a-reserve"), { rule: "egalitarian" }, clearByRule("edge-fair"));
    expect(found.ok).toBe(false);
    expect(found["node-no-envy"].sentence).toMatch(/fields on 2027-03-0\d envies demander fields on 2027-03-0\d/);
  });

  test("rewards a period that asks for more", () => {
    const byClaim = ({ market, network }, checkTime) => {
      const nodeWeight = Float64Array.from(network.demand, (demand) => Number(BigInt(demand) / network.scale) + 1);
      return clearByRule("egalitarian")({ market, network: { ...network, nodeWeight } }, checkTime);
    };
    const found = findingsOn(periodCase("drought"), { rule: "egalitarian", agents: "nodes" }, byClaim);
    expect(found.failing).toEqual(expect.arrayContaining(["strategyproofness", "group-strategyproofness"]));
  });
});
