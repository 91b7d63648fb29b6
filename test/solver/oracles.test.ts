import { describe, expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { RULES } from "../../lib/market/market-schema.ts";
import { toNetwork } from "../../lib/market/network.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { FAMILIES, familyMarket, NETWORK_FAMILIES } from "../bench/families.ts";
import { inPeriod } from "../support/cases.ts";
import { solveByPrograms } from "../support/linear-programs.ts";
import { smallMarket, smallNetwork, smallPeriodMarket } from "../support/random.ts";

function expectSameAsPrograms(market, rule, label) {
  const { flows } = solveByPrograms(toNetwork(parseMarket(market)), rule);
  const found = solve(market, { rule }).links.map(({ allocation, reversed }) => (reversed ? -allocation : +allocation));
  expect(found, label).toEqual(flows.map((flow) => expect.closeTo(flow, 5)));
}

/** A market over time written out as a plain one, with no help from the product. Each node's class is apart. */
function writeOut({ periods: { count }, nodes, links }) {
  const [plain, priority] = [{ nodes: [], links: [] }, []];
  const addNode = (node, own) => plain.nodes.push(node) && priority.push(own);
  for (let period = 0; period < count; period++) {
    const pick = (row, ...fields) => Object.fromEntries(fields.map((name) => [name, inPeriod(row[name], period)]));
    for (const node of nodes)
      addNode({ id: `${node.id} ${period}`, ...pick(node, "supply", "demand", "weight") }, node.priority ?? 100);
    for (const link of links) {
      const [id, arrival, opening] = [
        `${link.id} ${period}`,
        period + (link.delay ?? 0),
        [link.opening].flat()[period],
      ];
      if (opening !== undefined) {
        addNode({ id, supply: opening }, 0);
        plain.links.push({ id: `${id} opening`, from: id, to: `${link.to} ${period}`, capacity: "unlimited", cost: 0 });
      }
      if (arrival >= count && link.closing === undefined) continue;
      if (arrival >= count) addNode({ id: link.id, demand: link.closing }, link.priority ?? 101);
      const ends = { from: `${link.from} ${period}`, to: arrival < count ? `${link.to} ${arrival}` : link.id };
      plain.links.push({ id, ...ends, ...pick(link, "capacity", "weight", "cost", "twoWay") });
    }
  }
  return { ids: plain.links.map(({ id }) => id), network: { ...toNetwork(parseMarket(plain)), priority } };
}

describe.each(RULES)("the %s flows are those of the linear programs", (rule) => {
  test("on markets of suppliers and demanders", () => {
    for (let seed = 0; seed < 150; seed++) {
      expectSameAsPrograms(smallMarket(seed, { nodes: 7, links: 25 }), rule, `seed ${seed}`);
    }
  });

  test("on networks", () => {
    for (let seed = 0; seed < 400; seed++) {
      expectSameAsPrograms(smallNetwork(seed, { nodes: 4 + (seed % 9), links: 30 }), rule, `seed ${seed}`);
    }
  });

  test("over periods, where each class is served by a program of its own", () => {
    for (let seed = 0; seed < 500; seed++) {
      const market = smallPeriodMarket(seed, { nodes: 3 + (seed % 4), links: 9, periods: 5 });
      const { ids, network } = writeOut(market);
      const { flows } = solveByPrograms(network, rule);
      const due = (id) => expect.closeTo(flows[ids.indexOf(id)] ?? 0, 5);
      for (const { id, allocation, reversed, taken = [] } of solve(market, { rule }).links) {
        const found = allocation.map((figure, period) => (reversed?.[period] ? -figure : +figure));
        expect(found, `seed ${seed}, ${id}`).toEqual(found.map((_, period) => due(`${id} ${period}`)));
        const amounts = taken.map((exact) => exact.split("/").reduce((above, below) => above / below) * 1);
        expect(amounts, `seed ${seed}, ${id}`).toEqual(taken.map((_, period) => due(`${id} ${period} opening`)));
      }
    }
  });

  // Doubles cannot solve the families that are left out.
  const families = [...FAMILIES, ...NETWORK_FAMILIES].filter((name) => !/wide|near-ties|long-shares/.test(name));
  test.each(families)("on the %s family", (family) => expectSameAsPrograms(familyMarket(family, 150), rule, family));
});
