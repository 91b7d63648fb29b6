import { describe, expect, test } from "vitest";
import { verify } from "../../lib/proof/verify.ts";
import { solve } from "../../lib/solve.ts";
import { smallNetwork } from "../support/random.ts";
import { maximiseOn, networkCase, outflowsOf, signedFlows, totalMoved, totalShipped } from "./network-oracles.ts";
import { numberOf, seeds, sum } from "./oracles.ts";

const scheduledIn = ({ links }) => links.map(({ scheduled, reversed }) => (reversed ? -1 : 1) * Number(scheduled) + 0);
const rounds = (amounts, exact, lot = 1) => amounts.every((amount, at) => Math.abs(amount - exact[at]) < lot - 1e-9);
const cutDown = (network, lot) =>
  JSON.parse(JSON.stringify(network), (field, value) =>
    ["supply", "demand", "capacity"].includes(field) && value !== "unlimited" ? lot * Math.floor(value / lot) : value,
  );

/** Every way to round some flows up or down to a lot. */
const roundingsOf = (flows, lot) =>
  flows.reduce(
    (lists, flow) =>
      [...new Set([Math.floor(flow / lot), Math.ceil(flow / lot)])].flatMap((count) =>
        lists.map((list) => [...list, count * lot]),
      ),
    [[]],
  );

describe.each(["edge-fair", "egalitarian"])("under the %s rule", (rule) => {
  test("whole inputs: every node balances, every flow is rounded, and the total stays", () => {
    let fractional = 0;
    for (const seed of seeds(400)) {
      const network = smallNetwork(seed, { nodes: 8, links: 30 });
      const result = solve(network, { rule, lot: 1, draw: seed });
      const [flows, scheduled] = [signedFlows(result), scheduledIn(result)];
      expect(scheduled.every(Number.isInteger) && rounds(scheduled, flows)).toBe(true);
      expect(rounds(outflowsOf(network, scheduled), outflowsOf(network, flows))).toBe(true);
      expect([totalMoved(network, scheduled), result.scheduledTotal]).toEqual([numberOf(result.total), result.total]);
      fractional += !flows.every(Number.isInteger);
    }
    expect(fractional).toBeGreaterThan(50);
  });

  test("other inputs: the schedule moves the most that whole lots can, by a rounding if there is one", () => {
    const seen = new Set();
    for (const seed of seeds(150)) {
      const network = smallNetwork(seed);
      const result = solve(network, { rule, lot: 2, draw: seed });
      const [scheduled, inLots] = [scheduledIn(result), cutDown(network, 2)];
      const most = maximiseOn(inLots, totalShipped(inLots));
      expect([totalMoved(inLots, scheduled), Number(result.scheduledTotal)]).toEqual([most, most]);
      expect(rounds(scheduled, signedFlows(result.proof.inLots ? solve(inLots, { rule }) : result), 2)).toBe(true);
      if (rule === "edge-fair") {
        const canRound = roundingsOf(signedFlows(result), 2).some((flows) => totalMoved(inLots, flows) === most);
        expect(result.proof.inLots === undefined, `seed ${seed}`).toBe(canRound);
      }
      expect(verify(JSON.parse(JSON.stringify(result)))).toEqual({ ok: true });
      seen.add(result.proof.inLots === undefined);
    }
    expect(seen.size).toBe(2);
  });
});

test("on average each route gets its flow, and both its links get the same", () => {
  const schedules = seeds(300).map((draw) => scheduledIn(solve(networkCase("equal-routes"), { lot: 1, draw })));
  for (const link of [0, 2, 4]) {
    expect(schedules.every((amounts) => amounts[link] === amounts[link + 1])).toBe(true);
    expect(Math.abs(sum(schedules.map((amounts) => amounts[link])) / 300 - 10 / 3)).toBeLessThan(0.09);
  }
});

test("a two-way link that whole lots use the other way is scheduled below 0", () => {
  const network = {
    nodes: [
      { id: "a", supply: "0.5" },
      { id: "b", supply: "1" },
      { id: "c", demand: "1" },
    ],
    links: [
      { from: "a", to: "c", capacity: "1" },
      { from: "b", to: "c", capacity: "0.9" },
      { from: "a", to: "b", capacity: "1", twoWay: true },
    ],
  };
  const result = solve(network, { lot: 1 });
  expect(result.links.map(({ scheduled }) => scheduled)).toEqual(["1", "0", "-1"]);
  result.links[2].scheduled = "1";
  expect(verify(result)).toMatchObject({ ok: false, condition: "lots" });
});

test("of all the roundings of the flows, the checker accepts just those that balance and move the most", () => {
  const verdicts = { true: 0, false: 0 };
  for (const seed of seeds(250)) {
    const [network, lot] = [smallNetwork(seed, { links: 9 }), 1 + (seed % 2)];
    const result = solve(network, { lot });
    if (result.proof.inLots !== undefined) continue;
    const [flows, inLots, most] = [signedFlows(result), cutDown(network, lot), Number(result.scheduledTotal)];
    const isWhole = !/"(supply|demand|capacity)":"\d*[13579]"/.test(JSON.stringify(network)) || lot === 1;
    for (const amounts of roundingsOf(flows, lot)) {
      const nodesAreNear = !isWhole || rounds(outflowsOf(network, amounts), outflowsOf(network, flows), lot);
      const isRight = totalMoved(inLots, amounts) === most && nodesAreNear;
      for (const [link, amount] of amounts.entries()) result.links[link].scheduled = `${Math.abs(amount)}`;
      expect(verify(result).ok, `seed ${seed}: ${amounts}`).toBe(isRight);
      verdicts[isRight]++;
    }
  }
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(100);
});
