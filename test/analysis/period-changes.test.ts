import { describe, expect, test } from "vitest";
import { compareRules } from "../../lib/analysis/compare-rules.ts";
import { whatIf } from "../../lib/analysis/what-if.ts";
import { solve } from "../../lib/solve.ts";
import { fixture } from "../support/cases.ts";
import { edgefair } from "../support/command.ts";
import { seeded, smallPeriodMarket } from "../support/random.ts";
import { marketOf, numberOf, seeds, sum } from "./oracles.ts";

const RESERVE = "test/fixtures/period-cases/drought-with-a-reserve.json";
const reserve = () => fixture("period-cases/drought-with-a-reserve");
const FIGURES = { links: ["links", "allocation"], suppliers: ["nodes", "shipped"], demanders: ["nodes", "received"] };

/** The rows and periods whose figures differ between two results. */
function differences(first, second, group) {
  const [list, field] = FIGURES[group];
  return first[list].flatMap((row, at) =>
    first.periods.starts.flatMap((start, period) => {
      const [before, after] = [row, second[list][at]].map((own) => own[field]?.[period] ?? "0");
      return before === after ? [] : [[row.id, start, before, after]];
    }),
  );
}

/** Changes the market in place, and returns the same as changes. */
function changeAtRandom(market, { pick, between }) {
  const { count } = market.periods;
  const [link, node, period] = [pick(market.links), pick(market.nodes), between(0, count - 1)];
  const field = pick(["supply", "demand", "weight"]);
  node[field] = Array.from({ length: count }, (_, at) =>
    at === period ? "7/3" : Array.isArray(node[field]) ? node[field][at] : (node[field] ?? null),
  );
  const priority = pick([1, 2, null]);
  const terms = { capacity: pick(["2.5", Array.from({ length: count }, () => between(0, 5))]) };
  if (link.from === link.to && link.delay === 1) {
    Object.assign(terms, { opening: pick([null, 4]), closing: pick([null, 3]), priority: null });
  } else if (!link.twoWay && link.from !== link.to) {
    const delay = between(0, 2);
    Object.assign(terms, { delay, cost: 1, opening: delay === 0 ? null : pick([null, [1, 2].slice(0, delay)]) });
  }
  Object.assign(link, terms);
  Object.assign(node, { priority });
  const nodes = [
    { id: node.id, period: period + 1, [field]: "7/3" },
    { id: node.id, priority },
  ];
  return { links: [{ id: link.id, ...terms }], nodes };
}

describe("what-if over periods", () => {
  test("lists just what differs between two clearings, however the change reshapes the network", () => {
    for (const seed of seeds(120)) {
      const [market, changed, random] = [smallPeriodMarket(seed), smallPeriodMarket(seed), seeded(seed)];
      const rule = random.pick(["edge-fair", "egalitarian"]);
      const changes = changeAtRandom(changed, random);
      const [before, after] = [solve(market, { rule }), solve(changed, { rule })];
      const answer = whatIf(seed % 2 ? market : before, changes, { rule });
      for (const [group, [list, field]] of Object.entries(FIGURES)) {
        const listed = answer[group].filter(({ stock, change }) => !stock && change !== "0");
        expect(listed.map((move) => [move.id, move.period, move.before, move.after])).toEqual(
          differences(before, after, group),
        );
        for (const row of answer.sums[group]) {
          const figures = after[list].find(({ id }) => id === row.id)[field] ?? [];
          expect(Number(row.after)).toBeCloseTo(sum(figures.map(Number)), 7);
        }
      }
      expect(Number(answer.total.change)).toBeCloseTo(numberOf(after.total) - numberOf(before.total), 7);
      const changeIn = (group) => sum(answer[group].map(({ change }) => Number(change)));
      expect(changeIn("suppliers")).toBeCloseTo(changeIn("demanders"), 7);
    }
  });

  test("states what is kept and left over, apart from the total", () => {
    const answer = whatIf(reserve(), { links: [{ id: "dam-store", opening: 200, closing: 10 }] });
    expect(answer).toMatchObject({
      total: { before: "24", after: "32" },
      kept: { before: "6", after: "10" },
      leftOver: { before: "0", after: "158" },
    });
    expect(answer.demanders.at(-1)).toMatchObject({ id: "dam-store", stock: "closing", change: "4" });
  });

  test("changes the opening of one period of arrival", () => {
    const market = {
      periods: { start: "2027-03-01", length: "1 day", count: 3 },
      nodes: [{ id: "a" }, { id: "b", demand: 9 }],
      links: [{ id: "barge", from: "a", to: "b", capacity: 1, delay: 3, opening: 1 }],
    };
    const { demanders } = whatIf(market, { links: [{ id: "barge", period: 3, opening: 5 }] });
    expect(demanders).toMatchObject([{ period: "2027-03-03T00:00:00.000Z", after: "5" }]);
  });

  test("tells the repeated hour of a long day apart, and sums thirds to a whole", () => {
    const market = {
      periods: { start: "2027-10-31", length: "1 hour", count: 25, timeZone: "Europe/Berlin" },
      nodes: [
        { id: "a", supply: 0 },
        { id: "b", demand: 1 },
      ],
      links: [{ from: "a", to: "b", capacity: 1 }],
    };
    const nodes = ["2027-10-31T02:00+01:00", 5, 25].map((period) => ({ id: "a", period, supply: "1/3" }));
    const { links, sums } = whatIf(market, { nodes });
    expect(links[0].period).toBe("2027-10-31T01:00:00.000Z");
    expect(sums.links).toEqual([{ id: "a->b", before: "0", after: "1", change: "1" }]);
  });

  test("gives a market its first priority", () => {
    const market = marketOf(
      [9],
      [9, 9],
      [
        [1, 1],
        [1, 2],
      ],
    );
    const answer = whatIf(market, { nodes: [{ id: "d2", priority: 1 }] });
    expect(answer.demanders.map(({ after }) => after)).toEqual(["0", "9"]);
    expect(answer).not.toHaveProperty("sums");
  });

  test.each([
    [{ id: "homes", period: 5, capacity: 1 }, 'links[0].period: "5" is in none of the periods'],
    [{ id: "homes", period: 1 }, "has nothing but an id"],
    [{ id: "homes", period: 1, cost: 2 }, "does not go by period"],
    [{ id: "homes", period: 1, capacity: [1] }, "is given a list for one period"],
    [{ id: "homes", capacity: [1, 2] }, "has a list of 2 values, but the market has 4 periods"],
    [{ id: "homes", capacity: [1, 2, -3, 4] }, "links[0].capacity[2]"],
    [{ id: "homes", capacity: null }, "links[0].capacity"],
    [{ id: "homes", opening: 1 }, "has no delay"],
    [{ id: "homes", closing: 1 }, "is no store"],
    [{ id: "dam-store", delay: 0 }, "needs a delay of 1"],
    [{ id: "dam-store", period: 2, opening: 1 }, "has room for no more than 1"],
  ])("refuses %j", (change, message) => {
    expect(() => whatIf(reserve(), { links: [change] })).toThrow(message);
  });

  test("refuses two changes to one period", () => {
    const links = [2, "2027-03-02"].map((period) => ({ id: "homes", period, capacity: 1 }));
    expect(() => whatIf(reserve(), { links })).toThrow("is changed twice on 2027-03-02");
  });

  test("takes a range of periods or a series on the command line", () => {
    const { stdout } = edgefair(["what-if", RESERVE, "--supply", "dam=0", "--period", "2027-03-02..3"]);
    expect(stdout).toMatch(/^dam +4 +2 +-2 +2 periods, 2027-03-02 to 2027-03-03 /m);
    expect(edgefair(["what-if", RESERVE, "--supply", "dam=1,0,0,1"]).stdout).toBe(stdout);
  });

  test.each([
    [["--supply", "dam=0", "--period", "3..2"], "an earlier and a later one"],
    [["--supply", "dam=1,0,0,1", "--decimal", "comma"], "is not an amount"],
    [["--supply", "dam=1,000,000,000"], "could be one amount or a list"],
    [["--priority", "dam=1"], "is a node; use --node-priority"],
    [["--closing", "dam-store=none"], "give it a closing"],
  ])("refuses the flags %j", (flags, message) => {
    expect(edgefair(["what-if", RESERVE, ...flags])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe("compare over periods", () => {
  test("lists just what differs between the rules", () => {
    for (const seed of seeds(100)) {
      const market = smallPeriodMarket(seed);
      const [first, second] = ["edge-fair", "egalitarian"].map((rule) => solve(market, { rule }));
      const answer = compareRules(first);
      for (const group in FIGURES) {
        const listed = answer[group].filter(({ stock, change }) => !stock && change !== "0");
        expect(listed.map((row) => [row.id, row.period, row.edgeFair, row.egalitarian])).toEqual(
          differences(first, second, group),
        );
      }
      expect(numberOf(answer.total)).toBeCloseTo(numberOf(first.total), 9);
      expect(numberOf(answer.egalitarianTotal ?? answer.total)).toBeCloseTo(numberOf(second.total), 9);
    }
  });

  test("gives each demand's share and worst period under each rule", () => {
    expect(compareRules(reserve()).demands[1]).toEqual({
      id: "fields",
      demand: "16",
      edgeFair: { received: "8", percent: "50", worst: { period: "2027-03-03T00:00:00.000Z", percent: "0" } },
      egalitarian: { received: "8", percent: "50", worst: { period: "2027-03-01T00:00:00.000Z", percent: "50" } },
    });
    expect(edgefair(["compare", RESERVE]).stdout).toMatch(
      /^fields +16 +50% +0% on 2027-03-03 +50% +50% on 2027-03-01$/m,
    );
  });

  test("gives two totals where a closing shares a priority with a demand", () => {
    const market = {
      periods: { start: "2027-03-01", length: "1 day", count: 1 },
      nodes: [{ id: "dam", supply: 4, demand: 4, priority: 1 }],
      links: [{ from: "dam", to: "dam", capacity: 9, delay: 1, closing: 4, priority: 1 }],
    };
    expect(compareRules(market)).toMatchObject({ total: "4", egalitarianTotal: "2" });
  });
});
