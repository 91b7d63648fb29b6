import { describe, expect, test } from "vitest";
import { solve, verify } from "../../lib/index.ts";
import { compare, parseFraction } from "../../lib/market/fraction.ts";
import { RULES } from "../../lib/market/market-schema.ts";
import { fixture, flowsOf } from "../support/cases.ts";
import { smallNetwork, smallPeriodMarket } from "../support/random.ts";

const hasLeftOver = ({ links }) =>
  links.some(({ opening, taken = [] }) =>
    taken.some((amount, period) => compare(parseFraction(amount), parseFraction([opening].flat()[period])) < 0),
  );

/** The periods from `first` on, which open with what the flows have under way by then. */
function laterPeriods({ periods, nodes, links }, flows, first) {
  const cut = (row) =>
    Object.fromEntries(
      Object.entries(row).map(([name, value]) => [name, Array.isArray(value) ? value.slice(first) : value]),
    );
  const underWay = ({ delay, opening }, link) =>
    Array.from({ length: delay }, (_, at) => flows[link][first + at - delay] ?? [opening].flat()[first + at] ?? "0");
  return {
    periods: { ...periods, count: periods.count - first },
    nodes: nodes.map(cut),
    links: links.map((link, index) => ({ ...cut(link), opening: link.delay && underWay(link, index) })),
  };
}

/** What each class ships and receives in all, by the lots on the links. Opening amounts are the class 0. */
function sumClasses({ nodes, links, periods }, field) {
  const net = new Map(nodes.map(({ id }) => [id, periods.starts.map(() => 0)]));
  const sums = {};
  const count = (key, amount) => Object.assign(sums, { [key]: (sums[key] ?? 0) + amount });
  for (const link of links) {
    for (const [period, figure] of link[field].entries()) {
      const [amount, arrival] = [link.reversed?.[period] ? -figure : +figure, period + (link.delay ?? 0)];
      net.get(link.from)[period] += amount;
      if (arrival < periods.count) net.get(link.to)[arrival] -= amount;
      else if (link.closing) count(`received ${link.priority ?? "last"}`, amount);
    }
    for (const [period, figure] of (field === "scheduled" ? link.scheduledTaken : link.taken)?.entries() ?? []) {
      const amount = figure.split("/").reduce((above, below) => above / below) * 1;
      net.get(link.to)[period] -= amount;
      count("shipped 0", amount);
    }
  }
  for (const { id, priority, supply = "0", demand = "0" } of nodes) {
    for (const [period, outflow] of net.get(id).entries()) {
      const [most, wanted] = [supply, demand].map((amount) => +(Array.isArray(amount) ? amount[period] : amount));
      const shipped = Math.min(most, wanted + outflow);
      count(`shipped ${priority}`, shipped);
      count(`received ${priority}`, shipped - outflow);
    }
  }
  return Object.fromEntries(Object.entries(sums).map(([key, sum]) => [key, Math.round(sum * 1e6) / 1e6 + 0]));
}

/** Each amount cut down to whole lots of 2. */
function inWholeLots(market) {
  const isAmount = (name) => /^(supply|demand|capacity|opening|closing)$/.test(name);
  const cut = (value) =>
    Array.isArray(value) ? value.map(cut) : /^\d+$/.test(value) ? `${value - (value % 2)}` : value;
  return JSON.parse(JSON.stringify(market), (name, value) => (isAmount(name) ? cut(value) : value));
}

describe.each(RULES)("%s", (rule) => {
  test("clearing the later periods again, from what is under way, changes nothing unless goods were left over", () => {
    let compared = 0;
    for (let seed = 0; seed < 700; seed++) {
      const market = smallPeriodMarket(seed, { periods: 6 });
      const result = solve(market, { rule });
      if (hasLeftOver(result)) continue;
      const flows = flowsOf(result);
      for (let first = 1; first < market.periods.count; first++, compared++) {
        const again = solve(laterPeriods(market, flows, first), { rule });
        expect(flowsOf(again), `seed ${seed} from ${first}`).toEqual(flows.map((list) => list.slice(first)));
      }
    }
    expect(compared).toBeGreaterThan(500);
  });

  test("periods that nothing joins are each cleared as the market of one instant is", () => {
    for (let seed = 0; seed < 100; seed++) {
      const network = smallNetwork(seed);
      const result = solve({ ...network, periods: { start: "2027-03-01", length: "1 hour", count: 2 } }, { rule });
      expect(flowsOf(result), `seed ${seed}`).toEqual(flowsOf(solve(network, { rule })).map((flow) => [flow, flow]));
    }
  });

  test("lots give each class what the market cut down to whole lots gives it", () => {
    for (let seed = 0; seed < 300; seed++) {
      const given = smallPeriodMarket(seed);
      const market = seed % 3 === 0 ? inWholeLots(given) : given;
      const result = solve(market, { rule, lot: 2, draw: `${seed}` });
      const reduced = solve(inWholeLots(market), { rule });
      const inLots = { ...result, nodes: reduced.nodes };
      expect(sumClasses(inLots, "scheduled"), `seed ${seed}`).toEqual(sumClasses(reduced, "allocation"));
      expect(verify(JSON.parse(JSON.stringify(result))), `seed ${seed}`).toEqual({ ok: true });
    }
  });

  test("priorities hold where costs and amounts are too long for doubles", () => {
    const market = fixture("period-cases/drought-with-a-reserve");
    const timesLarge = (flow) => flow.replace(/^(?!0$)\d+/, `$&${"0".repeat(20)}`);
    const large = JSON.parse(JSON.stringify(market), (name, value) => {
      if (/^(supply|demand|capacity|opening|closing)$/.test(name))
        return Array.isArray(value) ? value.map(timesLarge) : timesLarge(value);
      return value.from ? { ...value, cost: `1.${"0".repeat(22)}1` } : value;
    });
    const expected = flowsOf(solve(market, { rule })).flat().map(parseFraction);
    const found = flowsOf(solve(large, { rule })).flat().map(parseFraction);
    const differences = found.map((flow, at) =>
      compare({ ...flow, denominator: flow.denominator * 10n ** 20n }, expected[at]),
    );
    expect(differences).toEqual(expected.map(() => 0));
  });
});

test("the order of the rows changes no lot", () => {
  const lotsOf = (market) =>
    Object.fromEntries(solve(market, { lot: 1 }).links.map(({ id, scheduled }) => [id, scheduled]));
  for (let seed = 0; seed < 200; seed++) {
    const market = smallPeriodMarket(seed);
    const reversed = { ...market, nodes: market.nodes.toReversed(), links: market.links.toReversed() };
    expect(lotsOf(reversed), `seed ${seed}`).toEqual(lotsOf(market));
  }
});
