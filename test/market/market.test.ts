import { expect, test } from "vitest";
import { InputError, solve, verify } from "../../lib/index.ts";
import { limits } from "../../lib/limits.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { familyMarket } from "../bench/families.ts";

const changed = (size, change) => {
  const market = familyMarket("chain", size);
  change(market);
  return market;
};

const faults = [
  ["links[1].capacity", /is negative/, ({ links }) => Object.assign(links[1], { capacity: -1 })],
  [
    "suppliers[0].supply",
    /"lots" is not an amount/,
    ({ suppliers }) => Object.assign(suppliers[0], { supply: "lots" }),
  ],
  ["demanders[1].demand", /is missing/, ({ demanders }) => delete demanders[1].demand],
  ["links[2].to", /unknown demander "s0"/, ({ links }) => Object.assign(links[2], { to: "s0" })],
  ["links[2].from", /unknown supplier "x"/, ({ links }) => Object.assign(links[2], { from: "x" })],
  ["suppliers[1].id", /repeated: suppliers\[0\]/, ({ suppliers }) => suppliers.splice(1, 0, suppliers[0])],
  ["links[1].id", /need ids of their own/, ({ links }) => links.splice(1, 0, links[0])],
  ["links[0].capcity", /unknown field.*capacity/, ({ links }) => Object.assign(links[0], { capcity: 1 })],
  ["links[0].id", /must not be empty/, ({ links }) => Object.assign(links[0], { id: "" })],
  ["links[0].id", /not valid Unicode/, ({ links }) => Object.assign(links[0], { id: "\ud800" })],
  ["links[0].from", /limit of 256/, ({ links }) => Object.assign(links[0], { from: "x".repeat(257) })],
  ["links[1]", /must be an object, not null/, ({ links }) => links.splice(1, 1, null)],
  ["link", /unknown field/, (market) => Object.assign(market, { link: [] })],
  ["links", /is missing/, (market) => delete market.links],
  ["links", /limit of 2,000,000/, (market) => Object.assign(market, { links: new Array(limits.links + 1) })],
  ["rule", /"edge-fair" or "egalitarian"/, (market) => Object.assign(market, { rule: "fair" })],
];

// Long lists take a compiled path, which must say the same.
test.each([6, 2000].flatMap((size) => faults.map((fault) => [size, ...fault])))(
  "among %i links, %s is named: %s",
  (size, place, message, change) => {
    const refusal = { name: "InputError", faults: [{ place, message: expect.stringMatching(message) }] };
    expect(() => parseMarket(changed(size, change))).toThrow(expect.objectContaining(refusal));
  },
);

const ring = () => ({
  nodes: [{ id: "a", supply: 5 }, { id: "b" }, { id: "c", demand: 5 }],
  links: [
    { id: "spur", from: "a", to: "c", capacity: 1, cost: 0 },
    { id: "ab", from: "a", to: "b", capacity: 1, cost: 0 },
    { id: "bc", from: "b", to: "c", capacity: 1, cost: 0 },
    { id: "cb", from: "c", to: "b", capacity: 1 },
  ],
});

test.each([
  ["links[3].cost", /"cb", "bc" form a cycle of cost 0, from "c" to "b" to "c"/, "links", 3, { cost: "0.0" }],
  ["links[1].cost", /"ab" is two-way at a cost of 0/, "links", 1, { twoWay: true }],
  ["links[2].to", /runs from "b" to itself/, "links", 2, { to: "b" }],
  ["links[2].from", /unknown node "x"/, "links", 2, { from: "x" }],
  ["links[3].cost", /"-1" is negative; a cost is 0 or more/, "links", 3, { cost: -1 }],
  ["links[3].weight", /a weight is above 0/, "links", 3, { weight: 0 }],
  ["nodes[1].weight", /a weight is above 0/, "nodes", 1, { weight: -2 }],
  ["links[0].minimum", /a minimum flow is not offered/, "links", 0, { minimum: 1 }],
  ["links[0].lowerBound", /a minimum flow is not offered/, "links", 0, { lowerBound: 1 }],
  ["links[0].loss", /losses are not offered/, "links", 0, { loss: 0.02 }],
  ["links[0].twoWay", /must be true or false/, "links", 0, { twoWay: "yes" }],
  ["nodes[0].lat", /degrees from -90 to 90/, "nodes", 0, { lat: -90.5 }],
])("in a network, %s is named: %s", (place, message, list, row, fields) => {
  const network = ring();
  Object.assign(network[list][row], fields);
  const refusal = { name: "InputError", faults: [{ place, message: expect.stringMatching(message) }] };
  expect(() => parseMarket(network)).toThrow(expect.objectContaining(refusal));
});

test("links of cost 0 that meet again without a cycle are taken", () => {
  expect(solve(ring())).toMatchObject({ format: 2, total: "2", cost: "0" });
});

test("a market has nodes or two lists, and only the first kind has two-way links", () => {
  expect(() => parseMarket({ ...ring(), suppliers: [] })).toThrow(/^nodes: give either/);
  const market = changed(6, ({ links }) => Object.assign(links[2], { twoWay: true }));
  expect(() => parseMarket(market)).toThrow(/^links\[2\].twoWay: .*runs one way/);
});

test("a result has format 2 only where the market has nodes, a cost or a weight", () => {
  const formatWith = (change) => solve(changed(6, change)).format;
  expect(formatWith(({ links }) => Object.assign(links[0], { twoWay: false, cost: null }))).toBe(1);
  expect(formatWith(({ links }) => Object.assign(links[0], { cost: 2 }))).toBe(2);
  expect(formatWith(({ links }) => Object.assign(links[0], { weight: 2 }))).toBe(2);
  expect(formatWith(({ demanders }) => Object.assign(demanders[0], { weight: 2 }))).toBe(2);
});

test("many faults are cut short", () => {
  const market = changed(2000, ({ links }) => links.map((link) => Object.assign(link, { capacity: "x" })));
  expect(() => parseMarket(market)).toThrow(/^(?:links\[\d+\]\.capacity: .*\n){20}and more$/);
});

test("fractions with too long a common denominator are refused", () => {
  const market = changed(2000, ({ links }) => links.map((link, k) => Object.assign(link, { capacity: `1/${k + 1}` })));
  expect(() => parseMarket(market)).toThrow(/common denominator passes the limit/);
});

test("ids are only text", () => {
  const ids = ["__proto__", "constructor", "007", "a->b", "🚢", " "];
  const result = solve({
    suppliers: ids.map((id) => ({ id, supply: 1 })),
    demanders: ids.map((id) => ({ id, demand: 1 })),
    links: ids.map((id) => ({ id, from: id, to: id, capacity: 2 })),
  });
  expect(result.links.map(({ id, allocation }) => [id, allocation])).toEqual(ids.map((id) => [id, "1"]));
  expect(verify(JSON.parse(JSON.stringify(result)))).toEqual({ ok: true });
});

test("solving leaves the market as it was, and refuses an unknown option", () => {
  const market = familyMarket("ties", 1000);
  solve(market, { lot: 2 });
  expect(market).toEqual(familyMarket("ties", 1000));
  expect(() => solve(market, { lots: 2 })).toThrow(InputError);
});
