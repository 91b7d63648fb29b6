import { describe, expect, test } from "vitest";
import { findBottlenecks } from "../../lib/analysis/bottlenecks.ts";
import { explain, reasons } from "../../lib/analysis/explain.ts";
import { linkSentence } from "../../lib/analysis/sentences.ts";
import { parseSubject } from "../../lib/analysis/subject.ts";
import { solve } from "../../lib/solve.ts";
import { caseMarket } from "../support/cases.ts";
import { smallMarket } from "../support/random.ts";
import {
  bestWholeFlows,
  flowSum,
  flowsIn,
  marketOf,
  maximise,
  near,
  nodesOf,
  numberOf,
  seeds,
  sum,
  tinyMarket,
  totalAt,
} from "./oracles.ts";

const bottlenecksIn = (result) => findBottlenecks(parseSubject(result).clearing);
const sentencesOf = (market, options) => reasons(market, options).links.map(({ sentence }) => sentence);

describe("in words", () => {
  test("each kind of reason", () => {
    const market = {
      unit: "t",
      ...marketOf(
        [10],
        [50],
        [
          [1, 1, 2],
          [1, 1, null],
          [1, 1, 0],
          [1, 1, 9],
          [1, 1],
        ],
      ),
    };
    const shared =
      "The supply at s1 runs out, and this link shares the last of it equally with 1 other link: 4 t each.";
    expect(sentencesOf(market)).toEqual([
      "It got all that it offered, 2 t.",
      "It did not report a capacity, so it carries nothing.",
      "It offered nothing, so it carries nothing.",
      shared,
      shared,
    ]);
    expect(sentencesOf(caseMarket("paper-figure-4"))[1]).toMatch(/^No maximum flow uses it/);
  });

  test("a bottleneck of several nodes", () => {
    // s1 must send 8 to d1, which nobody else reaches, and so has 2 left for the others.
    expect(
      sentencesOf(
        marketOf(
          [10],
          [8, 5, 5],
          [
            [1, 1],
            [1, 2],
            [1, 3],
          ],
        ),
      )[1],
    ).toMatch(/^The supply at s1 runs out, .* 2 other links/);
    expect(
      sentencesOf(
        marketOf(
          [10, 20],
          [8, 9, 9],
          [
            [1, 1],
            [1, 2],
            [1, 3],
            [2, 2],
            [2, 3],
          ],
        ),
      )[1],
    ).toContain(
      "The supply at s1 runs out once the demand at d1 is met, and this link shares the last of that supply equally with 1 other link: 1 each. Shares are unequal because equal ones would move less.",
    );
  });

  test("nodes that report", () => {
    const market = {
      agents: "nodes",
      ...marketOf(
        [null, 3],
        [5],
        [
          [1, 1],
          [2, 1],
        ],
      ),
    };
    const [first, second] = ["e1", "e2"].map((link) => explain(market, link));
    expect([first.supplier, second.supplier, first.demander].map(({ reason }) => reason)).toEqual([
      "unreported",
      "full",
      "rationed",
    ]);
    expect(first.demander.sentence).toMatch(/^It receives 3 of 5/);
  });
});

describe.each(["edge-fair", "egalitarian"])("under the %s rule", (rule) => {
  test("every bottleneck is as it is described", () => {
    const seen = new Set();
    for (const seed of seeds(150)) {
      const inThirds = seed % 3 === 0 ? ({ between }) => `${between(0, 20)}/3` : undefined;
      const market = smallMarket(seed, { amount: inThirds });
      const result = solve(market, { rule });
      const [flows, nodes, { list, ofLink, atPeak }] = [flowsIn(result), nodesOf(market), bottlenecksIn(result)];
      const isAtPeak = (node) => near(totalAt(node, flows), node.peak);
      expect([...atPeak]).toEqual(nodes.map((node) => Number(isAtPeak(node))));
      result.links.forEach(({ id, reason }, link) => {
        expect(ofLink[link] >= 0).toBe(reason === "shared");
        if (reason !== "shared") return;
        const { sentence, bottleneck } = explain(result, id);
        const { side, limit, suppliers, demanders, amount, left, links } = bottleneck;
        const pool = nodes.filter((node) => suppliers.includes(node.id) || demanders.includes(node.id));
        const spent = pool.filter((node) => node.side === (side === "supply" ? "suppliers" : "demanders"));
        const claimants = spent.flatMap((node) => node.links);
        const withRoom = claimants.filter((other) => flows[other] < numberOf(market.links[other].capacity));
        const sharers = withRoom.filter((other) => near(flows[other], flows[link]));
        expect(sharers).toContain(link);
        expect(links.filter(({ role }) => role === "shares")).toHaveLength(sharers.length);
        expect(links).toHaveLength(claimants.length);
        expect(pool.every(isAtPeak)).toBe(limit === "peak");
        expect(Number(amount)).toBeCloseTo(sum(claimants.map((other) => flows[other])), 6);
        expect(Number(left)).toBeCloseTo(sharers.length * flows[link], 6);
        // Whatever carries more than the share and has room stays inside, where it is needed.
        const larger = withRoom.filter((other) => flows[other] > flows[link] + 1e-6);
        expect(sentence.includes("unequal")).toBe(larger.length > 0);
        for (const other of larger) {
          expect(pool.filter((node) => node.links.includes(other))).toHaveLength(2);
        }
        const brief = (ids) => ({ count: ids.length, ids: ids.toSorted().slice(0, 3) });
        expect(list[ofLink[link]]).toMatchObject({
          side,
          limit,
          suppliers: brief(suppliers),
          demanders: brief(demanders),
          links: sharers.length,
        });
        seen.add(`${side} ${limit} ${pool.length > 1}`);
      });
    }
    expect(seen.size).toBe(rule === "edge-fair" ? 4 : 8);
  });

  test("the sentences do not depend on the order of the rows", () => {
    for (const market of seeds(200).map((seed) => smallMarket(seed))) {
      const reversed = Object.fromEntries(Object.entries(market).map(([list, rows]) => [list, rows.toReversed()]));
      expect(sentencesOf(reversed, { rule }).reverse()).toEqual(sentencesOf(market, { rule }));
    }
  });

  test("a sentence holds no amount but its link's allocation, and no other link's id", () => {
    for (const seed of seeds(200)) {
      const result = solve(smallMarket(seed, { amount: ({ between }) => `${between(1000, 9999)}` }), { rule });
      const { list, ofLink } = bottlenecksIn(result);
      expect(JSON.stringify(list)).not.toMatch(/\d{3}|e\d/);
      result.links.forEach((row, link) => {
        const [named, unnamed] = [false, true].map((hidesNodes) =>
          linkSentence(row, list[ofLink[link]], { rule, hidesNodes }),
        );
        const others = (sentence) => sentence.replace(new RegExp(` ${row.allocation}\\b(?! other)`), "");
        expect(others(named)).not.toMatch(/\d{3}|e\d/);
        expect(others(unnamed)).not.toMatch(/\d/);
      });
    }
  });

  test("nobody's sentence changes with a capacity that is not reached", () => {
    for (const market of seeds(200).map((seed) => smallMarket(seed))) {
      const { links } = reasons(market, { rule });
      const raised = market.links.map((row, link) =>
        row.capacity && links[link].level !== null ? { ...row, capacity: "77777" } : row,
      );
      expect(sentencesOf({ ...market, links: raised }, { rule })).toEqual(links.map(({ sentence }) => sentence));
    }
  });
});

test("a link is unused exactly when no maximum flow uses it", () => {
  for (const market of seeds(300).map(tinyMarket)) {
    const all = bestWholeFlows(market);
    expect(solve(market).links.map(({ reason }) => reason === "unused")).toEqual(
      market.links.map(({ capacity }, link) => numberOf(capacity) > 0 && all.every((flows) => flows[link] === 0)),
    );
  }
});

test("under the egalitarian rule, no flow with the same totals uses an unused link", () => {
  let unused = 0;
  for (const market of seeds(40).map((seed) => smallMarket(seed))) {
    const result = solve(market, { rule: "egalitarian" });
    const totals = nodesOf(market).map((node) => `${flowSum(node.links)} = ${totalAt(node, flowsIn(result))}`);
    const links = [...result.links.keys()].filter((link) => result.links[link].reason === "unused");
    expect(maximise(market, flowSum(links), totals)).toBeCloseTo(0, 5);
    unused += links.length;
  }
  expect(unused).toBeGreaterThan(10);
});

test("explain gives the exact flow, and suggests ids", () => {
  const market = caseMarket("paper-figure-1");
  expect(explain(market, "e4")).toMatchObject({ flow: "7/3", allocation: "2.333333333", always: null });
  expect(explain(market, "e10")).toMatchObject({ flow: "0.5", always: "full", bottleneck: null });
  expect(() => explain(market, "E21")).toThrow('the market has no link "E21"; did you mean "e21"?');
});

test("explain says what a schedule rounds", () => {
  const [halves, wholes] = [0.5, 1].map((capacity) => ({
    lot: 1,
    ...marketOf(
      [3],
      [9],
      [
        [1, 1, capacity],
        [1, 1, capacity],
        [1, 1],
      ],
    ),
  }));
  expect(explain(halves, "e3")).toMatchObject({ flow: "2", scheduled: "3", scheduledFrom: "market-in-lots" });
  expect(explain(wholes, "e3")).toMatchObject({ flow: "1", scheduled: "1", scheduledFrom: "flow" });
});

test("a result is checked before it is explained", () => {
  const result = solve(caseMarket("thirds"));
  expect(reasons({ ...result, signed: {} })).toEqual(reasons(caseMarket("thirds")));
  result.links[0].allocation = "1";
  expect(() => reasons(result)).toThrow(/but the proof gives/);
});
