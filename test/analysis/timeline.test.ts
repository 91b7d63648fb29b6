import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { summarise } from "../../lib/analysis/summary.ts";
import { toTimeline, valueAt } from "../../lib/analysis/timeline.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { clearMarket } from "../../lib/solve.ts";

const CASES = "test/fixtures/period-cases";
const readCase = (name) => JSON.parse(readFileSync(`${CASES}/${name}`, "utf8"));

function trace(market, options = {}) {
  const clearing = clearMarket(parseMarket(market), options);
  return toTimeline(clearing, summarise(clearing));
}

test("goods are under way from when they leave until they arrive", () => {
  const [barge, road] = trace(readCase("already-under-way.json")).links;
  expect(barge).toMatchObject({
    amount: ["8"],
    used: ["8", "4", "0", "0"],
    arriving: ["8", "3", "8", "4"],
    held: ["11", "12", "4", "0"],
  });
  expect([road.arriving, road.held]).toEqual([undefined, undefined]);
});

test("thirds add up to a whole, in a period and on a link", () => {
  const towns = ["a", "b", "c"];
  const { served, totals, nodes, links } = trace({
    periods: { start: "2027-03-01", length: "1 day", count: 6 },
    nodes: [
      { id: "well", supply: "1" },
      ...towns.map((id) => ({ id, demand: "1" })),
      { id: "far", supply: "1/3" },
      { id: "end", demand: ["0", "0", "0", "1/3", "1/3", "1/3"], priority: 1 },
    ],
    links: [
      ...towns.map((to) => ({ from: "well", to, capacity: "1" })),
      { from: "far", to: "end", capacity: "1", delay: 3 },
    ],
  });
  expect(nodes[1].demand.used[0]).toMatch(/^0\.3+$/);
  expect(served.used.slice(0, 3)).toEqual(["1", "1", "1"]);
  expect([links[3].held[2], links[3].held[5]]).toEqual(["1", "0"]);
  expect(valueAt(nodes[5].demand.amount, 3)).toBe(valueAt(nodes[5].demand.used, 3));
  expect(totals).toMatchObject({ asked: "19", served: "7", leftOver: "0" });
});

const everyCase = readdirSync(CASES).flatMap((name) => ["edge-fair", "egalitarian"].map((rule) => [name, rule]));

test.each(everyCase)("in %s, %s, all that reaches a node leaves it or is left over", (name, rule) => {
  const market = readCase(name);
  const { nodes, links, totals, served, servedByPriority } = trace(market, { rule });
  let [leftOver, received] = [0, 0];
  for (let period = 0; period < (market.periods?.count ?? 1); period++) {
    const read = (values = ["0"]) => Number(valueAt(values, period));
    const gains = nodes.map(({ supply, demand }) => read(supply?.used) - read(demand?.used));
    for (const { from, to, used, arriving = used, isReversed } of links) {
      const [tail, head] = read(isReversed) ? [to, from] : [from, to];
      gains[tail] -= read(used);
      gains[head] += read(arriving);
    }
    expect(Math.min(...gains)).toBeGreaterThan(-1e-4);
    leftOver += gains.reduce((sum, gain) => sum + gain);
    received += read(served.used);
    expect(servedByPriority.reduce((sum, { used }) => sum + read(used), 0)).toBeCloseTo(read(served.used), 4);
  }
  expect(leftOver).toBeCloseTo(Number(totals.leftOver), 4);
  expect(received).toBeCloseTo(Number(totals.served), 4);
});
