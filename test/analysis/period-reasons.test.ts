// Each claim is tested by changing the market and clearing it again.
import { describe, expect, test } from "vitest";
import { decompose, explain, explainNode, reasons, solve } from "../../lib/index.ts";
import { parseFraction } from "../../lib/market/fraction.ts";
import { fixture, inPeriod } from "../support/cases.ts";
import { edgefair } from "../support/command.ts";
import { seeded, smallPeriodMarket } from "../support/random.ts";

const SEEDS = 100;
const NUDGE = 0.0001;
const periodCase = (name) => fixture(`period-cases/${name}`);
const toNumber = (text) => Number(parseFraction(text).numerator) / Number(parseFraction(text).denominator);
const sum = (amounts) => amounts.reduce((total, amount) => total + toNumber(amount), 0);
const isClose = (a, b) => Math.abs(a - b) < 1e-6;
const listPeriods = ({ periods }) => [...Array(periods.count).keys()];
const onlyIn = (market, period, amount) => listPeriods(market).map((own) => (own === period ? String(amount) : "0"));
const byId = (rows, id) => rows.find((row) => row.id === id);

function* listMarkets(rule) {
  for (let seed = 0; seed < SEEDS; seed++) {
    const market = { ...smallPeriodMarket(seed), rule };
    yield { seed, market, result: solve(market) };
  }
}

/** What each class ships and receives. */
function sumClasses({ nodes, links }) {
  const totals = new Map();
  const add = (name, amounts) => totals.set(name, (totals.get(name) ?? 0) + sum(amounts));
  for (const { priority, shipped, received } of nodes.filter((node) => !node.id.startsWith("probe"))) {
    add(`supply ${priority}`, shipped);
    add(`demand ${priority}`, received);
  }
  for (const { closing, priority = "last", allocation } of links) {
    if (closing !== undefined) add(`demand ${priority}`, allocation.slice(-1));
  }
  return [...totals.values()];
}

const sumMoved = ({ nodes, links }) =>
  sum([...nodes.flatMap((n) => n.shipped), ...links.flatMap((l) => l.taken ?? [])]);

/** The market with a small supply or demand of the first priority at a node, in one period. */
function addProbe(market, side, node, period) {
  const id = `probe-${side}`;
  const ends = side === "supply" ? { from: id, to: node } : { from: node, to: id };
  return {
    ...market,
    nodes: [...market.nodes, { id, [side]: onlyIn(market, period, NUDGE), priority: 1 }],
    links: [...market.links, { id, ...ends, capacity: "unlimited" }],
  };
}

const changeRow = (market, list, id, change) => ({
  ...market,
  [list]: market[list].map((row) => (row.id === id ? { ...row, ...change(row) } : row)),
});

/** The same market with two classes free at the front, and with its openings as supplies of the second. */
function makeRoomForProbes(market) {
  const later = ({ priority, opening, ...rest }) => ({ ...rest, ...(priority && { priority: priority + 2 }) });
  const opened = market.links.filter(({ opening }) => opening !== undefined);
  const supplies = opened.map(({ id, opening }) => ({
    id: `opening-${id}`,
    supply: listPeriods(market).map((period) => [opening].flat()[period] ?? "0"),
    priority: 2,
  }));
  const feeds = opened.map(({ id, to }) => ({ id: `opening-${id}`, from: `opening-${id}`, to, capacity: "unlimited" }));
  const [nodes, links] = [market.nodes.map(later).concat(supplies), market.links.map(later).concat(feeds)];
  return { ...market, rule: "edge-fair", nodes, links };
}

/** Whether a little more, or less, could go over a link while every class gets what it did. */
function canMove(market, result, { id, from, to, delay = 0, twoWay }, period) {
  const row = byId(result.links, id);
  const flow = row.allocation[period];
  const shifted = makeRoomForProbes(market);
  const before = sumClasses(solve(shifted));
  // The link is taken out for that period, and its flow is imposed on its ends.
  const cut = changeRow(shifted, "links", id, ({ capacity = null }) => ({
    capacity: listPeriods(market).map((own) => (own === period ? "0" : inPeriod(capacity, own))),
  }));
  const signed = (row.reversed?.[period] ? -1 : 1) * Number(flow);
  return [signed + NUDGE, signed - NUDGE].some((target) => {
    if (target < 0 && !twoWay) return false;
    const [start, end] = target > 0 ? [from, to] : [to, from];
    const amount = Math.abs(target).toFixed(9);
    let probed = addProbe(addProbe(cut, "demand", start, period), "supply", end, period + delay);
    probed = changeRow(probed, "nodes", "probe-demand", () => ({ demand: onlyIn(market, period, amount) }));
    probed = changeRow(probed, "nodes", "probe-supply", () => ({ supply: onlyIn(market, period + delay, amount) }));
    const after = solve(probed);
    const imposed = after.nodes.slice(-2).map(({ shipped, received }) => sum([...shipped, ...received]));
    return (
      imposed.every((own) => isClose(own, Number(amount))) &&
      sumClasses(after).every((own, at) => isClose(own, before[at]))
    );
  });
}

function redrawCosts(market, seed) {
  const random = seeded(seed);
  const draw = () => String(random.pick([1, 2, 30, 500]));
  return { ...market, links: market.links.map((link) => ({ ...link, cost: draw(), weight: draw() })) };
}

describe.each(["edge-fair", "egalitarian"])("under the %s rule", (rule) => {
  test("cost is named only where the priorities leave a choice, and costs move no other link", () => {
    const seen = { named: 0, unnamed: 0 };
    for (const { seed, market, result } of listMarkets(rule)) {
      const recosted = solve(redrawCosts(market, seed));
      for (const period of listPeriods(market)) {
        for (const [row, { sentence, reason }] of reasons(result, { period: period + 1 }).links.entries()) {
          const link = market.links[row];
          const place = `seed ${seed}, ${link.id} in ${period}: ${sentence}`;
          if (reason === "full" || /held back|runs back/.test(sentence)) continue;
          if (!/cost/.test(sentence)) {
            expect(recosted.links[row].allocation[period], place).toBe(result.links[row].allocation[period]);
            seen.unnamed++;
          } else if (period + (link.delay ?? 0) < market.periods.count) {
            expect(canMove(market, result, link, period), place).toBe(true);
            seen.named++;
          }
        }
      }
    }
    expect(Math.min(seen.named, seen.unnamed)).toBeGreaterThan(50);
  }, 120_000);

  test("where a priority empties a link, a maximum flow could use it but for the priorities", () => {
    let seen = 0;
    for (const { seed, market, result } of listMarkets(rule)) {
      for (const period of listPeriods(market)) {
        for (const [row, { sentence }] of reasons(result, { period: period + 1 }).links.entries()) {
          const link = market.links[row];
          if (!/is left for it/.test(sentence)) continue;
          const { always } = decompose(result).links[row * market.periods.count + period];
          expect(always, `seed ${seed}, ${link.id}`).toBe(null);
          seen++;
        }
      }
    }
    expect(seen).toBeGreaterThan(10);
  });

  test("more moves with more of what a short demand is said to lack, or with less for its rivals", () => {
    const seen = { limits: 0, rivals: 0, stores: 0, cutOff: 0 };
    for (const { seed, market, result } of listMarkets(rule)) {
      const { starts } = result.periods;
      const helps = (node, period) =>
        sumMoved(solve(addProbe(market, "supply", node, period))) > sumMoved(result) + NUDGE / 2;
      for (const { id, priority = Infinity } of market.nodes.filter(({ demand }) => demand !== undefined)) {
        for (const period of listPeriods(market)) {
          const { runs, shortfall, served, amount } = explainNode(result, id, { period: period + 1 }).demand;
          const [{ sentence }] = runs;
          const place = `seed ${seed}, ${id} in ${period}: ${sentence}`;
          expect(served, place).toBe(byId(result.nodes, id).received[period]);
          expect(shortfall !== undefined, place).toBe(served !== amount);
          if (shortfall === undefined) continue;
          for (const limit of shortfall.limits.filter(({ stock }) => !stock)) {
            expect(helps(limit.id, starts.indexOf(limit.periods[0])), place).toBe(true);
            seen.limits++;
          }
          for (const rival of shortfall.rivals.filter(({ stock }) => !stock)) {
            const own = byId(market.nodes, rival.id).priority ?? Infinity;
            expect(rival.class === "same" ? own === priority : own < priority, place).toBe(true);
            expect(helps(rival.id, starts.indexOf(rival.periods[0])), place).toBe(true);
            seen.rivals++;
          }
          const [, store, date] = /the store (\w+) was empty by ([\d-]+)/.exec(sentence) ?? [];
          if (store !== undefined) {
            const when = starts.findIndex((start) => start.startsWith(date));
            const { allocation, from, opening } = byId(result.links, store);
            expect(allocation[when], place).toBe("0");
            expect(when > 0 ? Number(allocation[when - 1]) : sum([opening].flat()), place).toBeGreaterThan(0);
            expect(
              listPeriods(market)
                .slice(when)
                .some((own) => helps(from, own)),
              place,
            ).toBe(true);
            seen.stores++;
          }
          if (sentence.startsWith("No goods can reach it")) {
            const alone = market.nodes.map(({ demand, ...node }) =>
              node.id === id ? { ...node, demand: onlyIn(market, period, 1) } : node,
            );
            expect(solve({ ...market, nodes: alone }).total, place).toBe("0");
            seen.cutOff++;
          }
        }
      }
    }
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(3);
  }, 120_000);

  test("a supply that is said to run out does, and a demand that is said to be met is", () => {
    let seen = 0;
    for (const { seed, market, result } of listMarkets(rule)) {
      for (const period of listPeriods(market)) {
        for (const { id } of result.links.filter(({ reason }) => reason[period] === "shared")) {
          const { bottleneck } = explain(result, id, { period: period + 1 });
          if (bottleneck?.limit !== "peak") continue;
          const [keys, figure] =
            bottleneck.side === "supply" ? [bottleneck.suppliers, "shipped"] : [bottleneck.demanders, "received"];
          for (const key of keys.filter(({ stock }) => !stock)) {
            const [node, at] = [byId(result.nodes, key.id), result.periods.starts.indexOf(key.period)];
            expect(node[figure][at], `seed ${seed}, ${id} in ${period}`).toBe(inPeriod(node[bottleneck.side], at));
            seen++;
          }
        }
      }
    }
    expect(seen).toBeGreaterThan(50);
  });

  test("runs cover the periods, and agree with the detail of each", () => {
    for (const { market, result } of [...listMarkets(rule)].slice(0, 15)) {
      for (const [row, { id, runs }] of reasons(result).links.entries()) {
        const spread = runs.flatMap((run) => Array(run.count).fill(run));
        expect(spread).toHaveLength(market.periods.count);
        for (const [period, run] of spread.entries()) {
          const detail = explain(result, id, { period: period + 1 });
          const { allocation, reason } = result.links[row];
          expect(detail).toMatchObject({ id, period: result.periods.starts[period], sentence: run.sentence });
          expect([detail.allocation, run.reason]).toEqual([allocation[period], reason[period]]);
          expect(Number(run.least) <= Number(detail.allocation) && Number(detail.allocation) <= Number(run.most)).toBe(
            true,
          );
          expect(JSON.stringify([detail, explain(result, id)])).not.toMatch(/undefined|"id":""/);
        }
      }
    }
  });

  test("the cuts add up to what is stuck and short, and a served node is served at any costs", () => {
    for (const { seed, market, result } of listMarkets(rule)) {
      const { total, cuts, demanders } = decompose(result);
      const { count } = market.periods;
      const sumField = (field) =>
        sum(market.nodes.flatMap((n) => listPeriods(market).map((p) => inPeriod(n[field], p) ?? "0")));
      const offered =
        sumField("supply") + sum(market.links.flatMap(({ opening = [] }) => [opening].flat().slice(0, count)));
      const wanted = sumField("demand") + sum(market.links.map(({ closing = "0" }) => closing));
      const left = (part) => sum(cuts.filter((cut) => cut.part === part).map(({ amount }) => amount));
      expect(toNumber(total), `seed ${seed}`).toBeCloseTo(sumMoved(result));
      expect([left("surplus"), left("shortage")]).toEqual([offered - toNumber(total), wanted - toNumber(total)]);
      expect(cuts.every(({ nodes }) => nodes.length > 0)).toBe(true);
      const { nodes, periods } = solve(redrawCosts(market, seed));
      for (const { id, period } of demanders.filter(({ status, stock }) => status === "served" && !stock)) {
        const [node, at] = [byId(nodes, id), periods.starts.indexOf(period)];
        expect(node.received[at]).toBe(inPeriod(node.demand, at));
      }
    }
  });
});

const days = (count, nodes, links) => ({ periods: { start: "2027-03-01", length: "1 day", count }, nodes, links });
const sentencesOf = ({ runs }) => runs.map(({ sentence }) => sentence);

test("a drought is put down to the empty store, and to a cost that nobody set", () => {
  const { runs } = explainNode(periodCase("drought"), "town").demand;
  expect(runs.map(({ reason }) => reason).slice(0, 2)).toEqual(["full", "rationed"]);
  expect(runs[1].sentence).toMatch(/the store dam-store was empty by 2027-03-03.*each period in store costs 1/);
  const { cheaperRoute } = explain(periodCase("drought"), "dam-store", { period: "2027-03-03" });
  expect(cheaperRoute).toMatchObject({ extraCost: "1", byUnsetCosts: true });
});

test.each(["edge-fair", "egalitarian"])(
  "under the %s rule, what a priority decided is put down to it alone",
  (rule) => {
    const market = (supply) => ({
      rule,
      nodes: [
        { id: "dam", supply },
        { id: "homes", demand: 4, priority: 1 },
        { id: "fields", demand: 6 },
      ],
      links: [
        { id: "main", from: "dam", to: "homes", capacity: 9, cost: 50 },
        { id: "canal", from: "dam", to: "fields", capacity: 9 },
      ],
    });
    const first = "of priority 1, as at homes, comes first";
    expect(explain(market(3), "canal").sentence).toBe(
      `It carries nothing: demand ${first}, and nothing that reaches dam is left for it.`,
    );
    expect(explain(market(7), "canal").sentence).toMatch(new RegExp(`^[^.]*(runs out|is used). Demand ${first}.$`));
    expect(sentencesOf(explainNode(market(3), "fields").demand)).toEqual([
      `No more can reach it: the supply from dam runs out. Demand ${first}, and takes all that reaches it.`,
    ]);
    expect(decompose(market(7)).cuts).toEqual([{ part: "shortage", amount: "3", nodes: ["fields"], links: [] }]);
  },
);

test("goods under way, a late arrival and a closing are told as such", () => {
  const market = days(
    3,
    [
      { id: "port", supply: 5 },
      { id: "town", demand: 4 },
    ],
    [
      { id: "barge", from: "port", to: "town", capacity: 5, delay: 2, opening: [0, 3] },
      { id: "yard", from: "town", to: "town", capacity: 5, delay: 1, closing: 5, priority: 1 },
    ],
  );
  const town = sentencesOf(explainNode(market, "town").demand);
  expect(town[0]).toBe("No goods can reach it in time; the goods under way arrive on 2027-03-02.");
  expect(town[2]).toContain("Goods are held back in yard for its closing, which has priority 1.");
  expect(sentencesOf(explain(market, "barge"))).toEqual([
    "It is full.",
    "It carries nothing, since it would arrive after the last period.",
  ]);
  expect(explain(market, "barge", { period: 3 }).toNode).toBe(null);
  expect(explain(market, "yard", { period: 3 }).toNode).toMatchObject({ id: "yard", stock: "closing", received: "5" });
  expect(explain(market, "barge").stocks).toMatchObject([{ period: "2027-03-02T00:00:00.000Z", served: "3" }]);
});

test("an opening that is left over points to a closing", () => {
  expect(explain(periodCase("opening-left-unused"), "dam-store").stocks[0].sentence).toMatch(/left over.*a closing/);
});

test("a long drought shares its searches between periods, and is still one run", () => {
  const nodes = [{ id: "dam", supply: 1, demand: 2 }];
  const market = days(2000, nodes, [{ id: "lake", from: "dam", to: "dam", capacity: 9, delay: 1, opening: 2 }]);
  const { demand } = explainNode(market, "dam");
  expect(demand).toMatchObject({ amount: "4000", served: "2002" });
  expect(demand.runs.map(({ count }) => count)).toEqual([2, 1998]);
});

test("a node of a market without periods is explained too", () => {
  const { demand } = explainNode(fixture("cases/paper-figure-2"), "d1");
  expect(demand.runs).toHaveLength(1);
  expect(demand.runs[0]).not.toHaveProperty("period");
});

describe("the commands", () => {
  const piped = (document, command, ...flags) =>
    edgefair([command, "-", ...flags], { input: JSON.stringify(document) });
  const drought = periodCase("drought");

  test("print runs of periods, one period, a node and the cuts", () => {
    expect(piped(drought, "explain").stdout).toMatch(
      /^dam-store +2027-03-01 to 2027-03-02 +1.5 to 12 +The store holds/m,
    );
    expect(piped(solve(drought), "explain", "main", "--period", "2").stdout).toContain(
      "Link main on 2027-03-02, from dam",
    );
    expect(piped(drought, "explain", "town").stdout).toContain("Node town receives 23.5 of 40 by the edge-fair rule.");
    expect(piped(drought, "decompose").stdout).toContain("Demand is short among town, village (every period): 30.");
  });

  test("print what the library returns", () => {
    expect(JSON.parse(piped(drought, "explain", "--json").stdout)).toEqual(reasons(drought));
    expect(JSON.parse(piped(drought, "explain", "--node", "dam", "--json").stdout)).toEqual(
      explainNode(drought, "dam"),
    );
  });

  test("tell the two hours apart on a day of 25", () => {
    const periods = { start: "2027-10-31", length: "1 hour", count: 25, timeZone: "Europe/Berlin" };
    const demand = Array.from({ length: 25 }, (_, hour) => (hour === 3 ? 2 : 1));
    const market = { periods, nodes: [{ id: "town", supply: 1, demand }], links: [] };
    expect(piped(market, "explain", "town").stdout).toContain("2027-10-31 02:00+01:00: 1 of 2 received.");
  });

  test.each([
    [drought, ["main", "--period", "9"], "is in none of the periods"],
    [periodCase("merit-order"), ["--period", "1"], "the market has no periods"],
    [drought, ["--node", "twn"], 'the market has no node "twn"'],
    [drought, ["main", "--node", "town"], "not both"],
  ])("refuse %#", (market, flags, message) => {
    expect(piped(market, "explain", ...flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});
