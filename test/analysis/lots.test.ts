import { describe, expect, test } from "vitest";
import { roundTogether } from "../../lib/lots/round-together.ts";
import { verify } from "../../lib/proof/verify.ts";
import { solve } from "../../lib/solve.ts";
import { randomFrom } from "../../lib/support/random.ts";
import { caseMarket } from "../support/cases.ts";
import { seeded, smallMarket } from "../support/random.ts";
import { bestWholeFlows, flowsIn, isFeasible, marketOf, nodesOf, numberOf, seeds, sum, totalAt } from "./oracles.ts";

const scheduledIn = ({ links }) => links.map(({ scheduled }) => Number(scheduled));
const isRounding = (amount, exact, lot = 1) => Math.abs(amount - exact) < lot - 1e-9;
const inHalves = (seed) => smallMarket(seed, { nodes: 3, links: 6, amount: ({ between }) => `${between(0, 9) / 2}` });

function meanOverDraws(market, draws) {
  const schedules = seeds(draws).map((draw) => scheduledIn(solve(market, { lot: 1, draw: `round-${draw}` })));
  return market.links.map((_, link) => sum(schedules.map((amounts) => amounts[link])) / draws);
}

describe.each(["edge-fair", "egalitarian"])("under the %s rule", (rule) => {
  test("whole inputs: every flow and total is rounded, and the market's total stays", () => {
    for (const seed of seeds(200)) {
      const lot = [1, 0.25, 20][seed % 3];
      const market = smallMarket(seed, { links: 24, amount: ({ between }) => `${between(0, 12) * lot}` });
      const result = solve(market, { rule, lot, draw: seed });
      const [flows, scheduled] = [flowsIn(result), scheduledIn(result)];
      expect(isFeasible(market, scheduled)).toBe(true);
      expect(scheduled.every((amount, link) => amount % lot === 0 && isRounding(amount, flows[link], lot))).toBe(true);
      expect(nodesOf(market).every((node) => isRounding(totalAt(node, scheduled), totalAt(node, flows), lot))).toBe(
        true,
      );
      expect([sum(scheduled), Number(result.scheduledTotal)]).toEqual([numberOf(result.total), numberOf(result.total)]);
      expect(verify(JSON.parse(JSON.stringify(result)))).toEqual({ ok: true });
    }
  });

  test("other inputs: the schedule moves the most that whole lots can", () => {
    const seen = new Set();
    for (const seed of seeds(300)) {
      const market = inHalves(seed);
      const result = solve(market, { rule, lot: 1, draw: seed });
      const [best, scheduled] = [bestWholeFlows(market), scheduledIn(result)];
      expect(best).toContainEqual(scheduled);
      const rounds = (amounts, flows) => amounts.every((amount, link) => isRounding(amount, flows[link]));
      const cutDown = JSON.parse(JSON.stringify(market).replaceAll(".5", ""));
      expect(rounds(scheduled, flowsIn(result.proof.inLots ? solve(cutDown, { rule }) : result))).toBe(true);
      if (rule === "edge-fair") {
        expect(result.proof.inLots === undefined).toBe(best.some((amounts) => rounds(amounts, flowsIn(result))));
      }
      expect(verify(JSON.parse(JSON.stringify(result)))).toEqual({ ok: true });
      seen.add(result.proof.inLots === undefined);
    }
    expect(seen.size).toBe(2);
  });

  test("the order of the rows changes nothing", () => {
    for (const seed of seeds(200)) {
      const [market, { shuffle }] = [smallMarket(seed, { links: 24 }), randomFrom(`${seed}`)];
      const shuffled = Object.fromEntries(Object.entries(market).map(([list, rows]) => [list, shuffle([...rows])]));
      const [first, second] = [market, shuffled].map((rows) =>
        Object.fromEntries(
          solve(rows, { rule, lot: [1, 0.7, 3][seed % 3] }).links.map(({ id, scheduled }) => [id, scheduled]),
        ),
      );
      expect(second).toEqual(first);
    }
  });
});

describe("across draws", () => {
  test("with whole inputs, each link gets its exact flow on average", () => {
    const market = marketOf(
      [7, 5, 2],
      [4, 9, 3],
      [
        [1, 1],
        [1, 2],
        [1, 3],
        [2, 1],
        [2, 2],
        [2, 2],
        [3, 1],
        [3, 2],
        [3, 3],
      ],
    );
    const flows = flowsIn(solve(market));
    expect(flows.filter(Number.isInteger).length).toBeLessThan(3);
    meanOverDraws(market, 600).forEach((mean, link) => void expect(Math.abs(mean - flows[link])).toBeLessThan(0.07));
  });

  test("with other inputs, equal links fare alike", () => {
    for (const mean of meanOverDraws(
      marketOf(
        [4.9],
        [50],
        [
          [1, 1],
          [1, 1],
          [1, 1],
        ],
      ),
      600,
    )) {
      expect(Math.abs(mean - 4 / 3)).toBeLessThan(0.07);
    }
  });
});

test("a lot larger than every amount schedules nothing, and a tiny one loses no digit", () => {
  expect(solve(caseMarket("paper-figure-5"), { lot: 100 }).scheduledTotal).toBe("0");
  const { links } = solve(
    marketOf(
      [1],
      [1],
      [
        [1, 1],
        [1, 1],
        [1, 1],
      ],
    ),
    { lot: "1e-24" },
  );
  const third = `0.${"3".repeat(23)}`;
  expect(links.map(({ scheduled }) => scheduled).sort()).toEqual([`${third}3`, `${third}3`, `${third}4`]);
});

test("sums are only rounded even when the chances are cut to a few bits", () => {
  for (const seed of seeds(500)) {
    const { between } = seeded(seed);
    const links = seeds(6).map(() => ({ from: between(0, 1), to: between(2, 3), thirds: between(1, 2) }));
    const column = (read) => Int32Array.from(links, read);
    const ends = { side: Uint8Array.of(0, 0, 1, 1), from: column(({ from }) => from), to: column(({ to }) => to) };
    const isUp = roundTogether(
      ends,
      column(({ thirds }) => (thirds * 16) / 3),
      randomFrom(`${seed}`),
      4,
    );
    for (const node of [0, 1, 2, 3, "all"]) {
      const at = [...links.keys()].filter((link) => [links[link].from, links[link].to, "all"].includes(node));
      expect(isRounding(sum(at.map((link) => isUp[link])), sum(at.map((link) => links[link].thirds)) / 3)).toBe(true);
    }
  }
});
