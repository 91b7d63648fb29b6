import { describe, expect, test } from "vitest";
import { solve, verify } from "../../lib/index.ts";
import { describePeriods, findPeriod, toCalendar } from "../../lib/market/periods.ts";
import { parseMarket, scanMarketJson } from "../../lib/market/read-market.ts";
import { writeMarketJson } from "../../lib/market/write-market.ts";
import { readResultJson } from "../../lib/proof/read-result.ts";
import { checkResult } from "../../lib/proof/verify.ts";
import { toResult, writeResultJson } from "../../lib/proof/write-result.ts";
import { clearMarket } from "../../lib/solve.ts";
import { set } from "../proof/support.ts";
import { fixture } from "../support/cases.ts";
import { smallPeriodMarket } from "../support/random.ts";

const reserve = () => fixture("period-cases/drought-with-a-reserve");
const changed = (document, changes) => {
  for (const [path, value] of Object.entries(changes)) set(path, value)(document);
  return document;
};
const timeZone = "Europe/Amsterdam";

describe("the calendar", () => {
  test.each([
    ["2027-03-27", "1 day", ["03-26T23:00", "03-27T23:00", "03-28T22:00"], "2027-03-29"],
    ["2027-03-27T06:00", "24 hours", ["03-27T05:00", "03-28T05:00", "03-29T05:00"], "2027-03-29 07:00"],
    ["2027-10-30 06:00", "1d", ["10-30T04:00", "10-31T05:00", "11-01T05:00"], "2027-11-01 06:00"],
    ["2027-10-31T01:00", "1 hour", ["10-30T23:00", "10-31T00:00", "10-31T01:00"], "2027-10-31 02:00+01:00"],
    ["2027-10-31T02:30+01:00", "15 minutes", ["10-31T01:30", "10-31T01:45", "10-31T02:00"], "2027-10-31 03:00"],
    ["2027-03-22T00:00:00.000Z", "1 week", ["03-22T00:00", "03-28T23:00", "04-04T23:00"], "2027-04-05 01:00"],
    ["2027-01-31", "1 month", ["01-30T23:00", "02-27T23:00", "03-30T22:00"], "2027-03-31"],
  ])("runs on from %s by %s", (start, length, starts, lastLabel) => {
    const periods = { start, length, count: 3, timeZone };
    const result = solve({ periods, nodes: [], links: [] });
    expect(result.periods).toEqual({ ...periods, starts: starts.map((time) => `2027-${time}:00.000Z`) });
    expect(toCalendar(periods).label(2)).toBe(lastLabel);
    expect(findPeriod(periods, lastLabel)).toBe(2);
  });

  test("a period is named by its number, a time within it, or the date on which it begins", () => {
    const periods = { start: "2027-03-01T06:00", length: "1 day", count: 3, timeZone };
    const names = [2, "2027-03-02", "2027-03-03 05:59", "2027-03-02T05:00:00.000Z"];
    expect(names.map((name) => findPeriod(periods, name))).toEqual([1, 1, 1, 1]);
    expect(findPeriod({ ...periods, length: "monthly" }, "2027-04")).toBe(1);
    expect(describePeriods({ ...periods, length: "daily" })).toBe(
      "3 periods of 1 day from 2027-03-01 06:00 (Europe/Amsterdam)",
    );
    for (const name of [0, 4, "2027-02-28", "2027-03-04 06:00"]) {
      expect(() => findPeriod(periods, name)).toThrow("is in none of the periods, which start from 2027-03-01 06:00");
    }
  });
});

test.each([
  [
    { "nodes.2.demand": ["1", "2"] },
    'nodes[2].demand: node "fields" has a list of 2 values, but the market has 4 periods',
  ],
  [{ "links.1.capacity": [] }, 'links[1].capacity: link "homes" has a list of 0 values, but the market has 4 periods'],
  [{ "links.1.capacity": [1, 2, -3, 4] }, 'links[1].capacity[2]: "-3" is negative'],
  [{ "links.1.weight": ["1", "0", "1", "1"] }, "links[1].weight[1]: is 0"],
  [{ "links.1.cost": ["1", "1", "1", "1"] }, "links[1].cost: must be an amount, not a list"],
  [{ "links.1.capacity": [["1"], "1", "1", "1"] }, "links[1].capacity[0]: must be an amount, not a list"],
  [
    { "links.1.twoWay": true, "links.1.delay": 1 },
    'links[1].delay: link "homes" is two-way, so it cannot have a delay',
  ],
  [
    { "links.0.delay": 0 },
    'links[0].delay: link "dam-store" runs from "dam" to itself, so it is a store, and needs a delay',
  ],
  [{ "links.1.delay": 1.5 }, "links[1].delay: must be a whole number from 0 to 200,000, not 1.5"],
  [{ "nodes.1.priority": 0 }, "nodes[1].priority: must be a whole number from 1 to 1,000,000, not 0"],
  [{ "links.1.opening": "3" }, 'links[1].opening: link "homes" has no delay'],
  [{ "links.0.opening": ["3", "4"] }, 'links[0].opening: link "dam-store" has 2 opening amounts, but a delay of 1'],
  [{ "links.1.closing": "3" }, 'links[1].closing: link "homes" is no store'],
  [{ "links.0.closing": undefined }, 'links[0].priority: link "dam-store" has a priority, which on a link is that of'],
  [{ periods: undefined }, 'links[0].delay: link "dam-store" has a delay, but the market has no "periods"'],
  [
    { "periods.start": "2027-03-28T02:30", "periods.timeZone": timeZone },
    'periods.start: "2027-03-28T02:30" does not exist in Europe/Amsterdam',
  ],
  [
    { "periods.start": "2027-10-31T02:30", "periods.timeZone": timeZone },
    "comes twice in Europe/Amsterdam; add +02:00 or +01:00",
  ],
  [{ "periods.start": "2011-12-28", "periods.timeZone": "Pacific/Apia" }, "periods: period 3 would have no length"],
  [{ "periods.start": "2027-02-30" }, 'periods.start: "2027-02-30" is not a date or a time'],
  [{ "periods.timeZone": "Rhineland" }, 'periods.timeZone: "Rhineland" is not a time zone'],
  [{ "periods.length": "1.5 days" }, 'periods.length: "1.5 days" is not a whole number of'],
  [{ "periods.length": "9999 years" }, "periods.count: the periods would run past the year 9999"],
  [{ "periods.count": 0 }, "periods.count: must be a whole number from 1 to the limit of 200,000"],
])("%j is refused, as an object and as bytes", (changes, message) => {
  const market = changed(reserve(), changes);
  expect(() => parseMarket(market)).toThrow(message);
  expect(() => parseMarket(scanMarketJson(Buffer.from(JSON.stringify(market))))).toThrow(message);
});

test("a small file that would unroll past a limit is refused as it is read", () => {
  const periods = { start: "2027-03-01", length: "1 hour", count: 200_000 };
  const many = (count, make) => Array.from({ length: count }, (_, index) => make(`${index}`));
  const nodes = [{ id: "a" }, { id: "b" }];
  const links = (count, capacity) => many(count, (id) => ({ id, from: "a", to: "b", capacity }));
  expect(() => parseMarket({ periods, nodes, links: links(11, 1) })).toThrow(
    "periods.count: 11 links times 200,000 periods is more than the limit of 2,000,000",
  );
  expect(() => parseMarket({ periods, nodes: many(11, (id) => ({ id })), links: [] })).toThrow(
    "11 nodes times 200,000",
  );
  expect(() => parseMarket({ periods, nodes, links: links(10, `${"1".repeat(200)}/${"7".repeat(199)}`) })).toThrow(
    "the amounts would pass the limit of 500 MiB",
  );
});

test("a market of two lists takes none of it", () => {
  const market = fixture("cases/thirds");
  expect(() => solve({ ...market, periods: reserve().periods })).toThrow("periods: need a market of nodes");
  expect(() => solve(changed(structuredClone(market), { "suppliers.0.supply": ["1"] }))).toThrow(
    "suppliers[0].supply: must be an amount",
  );
  expect(() => solve(changed(structuredClone(market), { "links.0.capacity": ["1"] }))).toThrow('has no "periods"');
});

test("links of cost 0 may form a cycle only if it takes time", () => {
  const back = { id: "back", from: "homes", to: "dam", capacity: "5", cost: "0" };
  const market = (delay) => changed(reserve(), { "links.1.cost": "0", "links.3": { ...back, delay } });
  expect(() => solve(market(0))).toThrow("form a cycle of cost 0");
  expect(verify(solve(market(1)))).toEqual({ ok: true });
});

test("markets and results read back from their bytes, however the JSON is spaced", () => {
  for (let seed = 0; seed < 150; seed++) {
    const market = parseMarket(smallPeriodMarket(seed));
    const clearing = clearMarket(market, { lot: seed % 2 ? "2" : undefined });
    const [marketBytes, resultBytes] = [writeMarketJson(market), writeResultJson(clearing)].map((chunks) =>
      Buffer.concat([...chunks]),
    );
    const result = toResult(clearing);
    expect(JSON.parse(resultBytes.toString())).toEqual(result);
    for (const respell of [(bytes) => bytes, (bytes) => Buffer.from(JSON.stringify(JSON.parse(bytes), null, 1))]) {
      expect(Buffer.concat([...writeMarketJson(parseMarket(scanMarketJson(respell(marketBytes))))])).toEqual(
        marketBytes,
      );
      expect(toResult(checkResult(readResultJson(respell(resultBytes))))).toEqual(result);
    }
  }
});

test.each([
  [{ "periods.starts.1": "2027-03-02T01:00:00.000Z" }, "figure", "periods.starts[1] is"],
  [{ "periods.timeZone": timeZone }, "figure", "periods.starts[0] is"],
  [{ "links.2.allocation.1": "7" }, "figure", 'link "fields": allocation[1] is "7", but the proof gives "6"'],
  [{ "links.2.allocation": "2" }, "figure", 'link "fields": allocation is "2", but the proof gives a list'],
  [{ "links.2.reason": ["shared"] }, "figure", 'the length of link "fields": reason is 1, but the proof gives 4'],
  [{ "links.0.taken": ["25"] }, "figure", 'link "dam-store": taken[0] is "25"'],
  [{ "links.0.taken": undefined }, "figure", 'link "dam-store": taken is null'],
  [{ "links.1.taken": [] }, "figure", 'link "homes": taken is a list, but the proof gives null'],
  [{ total: "30" }, "figure", 'the total is "30", but the proof gives "24"'],
  [{ format: 2 }, "format", "have format 3"],
  [{ "proof.priorities": undefined }, "priorities", "the market has several classes"],
  [{ "proof.priorities.nodes": [0] }, "priorities", "there are 1 priorities for 15 nodes"],
  [{ "proof.priorities.sink": 6 }, "maximum", "by more than 6"],
  [
    { "nodes.2.priority": 1, "nodes.1.priority": undefined },
    "demand",
    'node "homes" on 2027-03-03 receives 4, but its rank requires exactly 0',
  ],
  [{ "links.1.scheduled.0": "5" }, "lots", 'link "homes" on 2027-03-01 is scheduled 5'],
  [{ "links.0.scheduledTaken": ["25"] }, "lots", 'the opening of link "dam-store" on 2027-03-01 is scheduled 25'],
  [{ "links.1.scheduled": "4" }, "figure", 'link "homes": scheduled is "4", but the proof gives a list'],
  [{ lot: "5" }, "lots", "so the schedule needs a proof for whole lots"],
])("a result with %j is rejected", (changes, condition, message) => {
  const result = changed(solve(reserve(), { lot: 1 }), changes);
  expect(verify(result)).toEqual({ ok: false, condition, message: expect.stringContaining(message) });
});

test("a list that is given as text is no figure", () => {
  const result = changed(solve(reserve()), { "links.1.allocation": '["4","4","4","4"]' });
  expect(() => verify(result)).toThrow("links[1].allocation: must be a decimal");
  expect(() => readResultJson(Buffer.from(JSON.stringify(changed(result, { "links.1.allocation": "[4" }))))).toThrow(
    "must be a decimal",
  );
});

test.each([
  [{ "links.0.taken": ["1"] }, "taken is a list, but the proof gives null"],
  [{ "links.0.scheduledTaken": [] }, "scheduledTaken is a list, but the proof gives null"],
  [{ "links.0.allocation": ({ links }) => [links[0].allocation] }, "allocation is a list"],
  [{ "links.0.reversed": [false] }, "reversed is a list"],
  [{ "proof.priorities": { source: 0, sink: 1, suppliers: [0], demanders: [0] } }, "one class"],
])("a result of format 1 with %j is rejected", (changes, message) => {
  const result = solve({
    suppliers: [{ id: "a", supply: 1 }],
    demanders: [{ id: "b", demand: 1 }],
    links: [{ from: "a", to: "b", capacity: 1 }],
  });
  expect(verify(changed(result, changes))).toMatchObject({ ok: false, message: expect.stringContaining(message) });
});
