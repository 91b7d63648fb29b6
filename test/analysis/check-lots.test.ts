import { expect, test } from "vitest";
import { verify } from "../../lib/proof/verify.ts";
import { solve } from "../../lib/solve.ts";
import { smallMarket } from "../support/random.ts";
import { bestWholeFlows, flowsIn, marketOf, nodesOf, seeds, sum, totalAt } from "./oracles.ts";

const threeWays = marketOf(
  [7],
  [50],
  [
    [1, 1],
    [1, 1],
    [1, 1],
  ],
);
const fourHalves = marketOf(
  [2],
  [5, 5],
  [
    [1, 1],
    [1, 1],
    [1, 2],
    [1, 2],
  ],
);
const narrowLinks = marketOf(
  [9],
  [9],
  [
    [1, 1, 1.5],
    [1, 1, 1.5],
  ],
);
// Rounding the exact flows, 0.5 three times and 1.5, cannot reach 3, so the market in whole lots is cleared.
const needsSecondProof = marketOf(
  [3],
  [9],
  [
    [1, 1, 0.5],
    [1, 1, 0.5],
    [1, 1, 0.5],
    [1, 1],
  ],
);

const schedule =
  (...amounts) =>
  (result) => {
    for (const [link, amount] of amounts.entries()) result.links[link].scheduled = amount?.toString();
    result.scheduledTotal = `${sum(amounts.map(Number))}`;
  };

test.each([
  ["a fraction of a lot", threeWays, schedule(2.5, 2.5, 2), "not whole lots of 1"],
  ["a negative amount", threeWays, schedule(-1, 4, 4), "not whole lots of 1"],
  ["another spelling", threeWays, schedule("3.0", 2, 2), "not whole lots of 1"],
  ["a missing amount", threeWays, schedule(3, 2, undefined), "has no scheduled amount"],
  ["a link more than a lot from its flow", threeWays, schedule(4, 2, 1), "its flow rounds to 2 or 3"],
  ["everything rounded up", threeWays, schedule(3, 3, 3), "its supply allows 7"],
  ["everything rounded down", threeWays, schedule(2, 2, 2), "its flow rounds to 7"],
  ["a node a whole lot from its total", fourHalves, schedule(1, 1, 0, 0), 'demander "d1" is scheduled 2'],
  ["a capacity exceeded", narrowLinks, schedule(2, 1), "its capacity allows 1"],
  [
    "a lot left unmoved",
    marketOf(
      [7.5],
      [50],
      [
        [1, 1],
        [1, 1],
      ],
    ),
    schedule(3, 3),
    "one lot more could reach",
  ],
  ["a wrong total", threeWays, (result) => Object.assign(result, { scheduledTotal: "8" }), "the scheduled total"],
  ["another lot size", threeWays, (result) => Object.assign(result, { lot: "2" }), "not whole lots of 2"],
  ["no lot size", threeWays, (result) => delete result.lot, "no lot size"],
  ["no second proof", needsSecondProof, (result) => delete result.proof.inLots, "its flow rounds to 1 or 2"],
  [
    "a wrong second proof",
    needsSecondProof,
    (result) => result.proof.inLots.levels.splice(-1, 1, "2"),
    "counted in whole lots",
  ],
  [
    "a second proof for the other rule",
    needsSecondProof,
    (result) =>
      Object.assign(result.proof, { inLots: solve(needsSecondProof, { lot: 1, rule: "egalitarian" }).proof.inLots }),
    "for the other rule",
  ],
])("refuses %s", (_, market, corrupt, message) => {
  const result = solve(market, { lot: 1 });
  expect(verify(result)).toEqual({ ok: true });
  corrupt(result);
  expect(verify(JSON.parse(JSON.stringify(result)))).toMatchObject({
    ok: false,
    message: expect.stringContaining(message),
  });
});

test("of all the schedules near the flows, it accepts just the best roundings", () => {
  const verdicts = { true: 0, false: 0 };
  for (const seed of seeds(120)) {
    const step = seed % 2 === 0 ? 1 : 0.5;
    const market = smallMarket(seed, { nodes: 2, links: 4, amount: ({ between }) => `${between(0, 7) * step}` });
    const result = solve(market, { lot: 1 });
    if (result.proof.inLots !== undefined) continue;
    const [flows, best] = [flowsIn(result), bestWholeFlows(market).map(String)];
    const isWhole = !JSON.stringify(market).includes(".5");
    const nearby = flows.reduce(
      (lists, flow) => lists.flatMap((list) => [-1, 0, 1].map((by) => [...list, Math.floor(flow) + by])),
      [[]],
    );
    for (const amounts of nearby) {
      const gaps = amounts.map((amount, link) => amount - flows[link]);
      const moves = gaps.concat(isWhole ? nodesOf(market).map((node) => totalAt(node, gaps)) : []);
      const isRight = best.includes(`${amounts}`) && moves.every((gap) => Math.abs(gap) < 1 - 1e-9);
      schedule(...amounts)(result);
      expect(verify(result).ok, `seed ${seed}: ${amounts}`).toBe(isRight);
      verdicts[isRight]++;
    }
  }
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(100);
});
