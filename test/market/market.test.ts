import { expect, test } from "vitest";
import { InputError, solve, verify } from "../../lib/index.ts";
import { parseMarket } from "../../lib/legacy/market/parse-market.ts";
import { limits } from "../../lib/limits.ts";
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
