import { describe, expect, test } from "vitest";
import { solve, verify } from "../../lib/index.ts";
import { fractionText, inLowestTerms, parseFraction } from "../../lib/market/fraction.ts";
import { RULES } from "../../lib/market/market-schema.ts";
import { flowsOf } from "../support/cases.ts";
import { seeded, smallMarket, smallNetwork } from "../support/random.ts";

const LARGEST = `${"9".repeat(24)}.${"9".repeat(24)}`;
const NUMBERS = {
  "near ties": (random) => `${random.between(1, 4)}.${String(random.between(0, 3)).padStart(20, "0")}`,
  "every magnitude": (random) => `${random.between(1, 999)}e${random.between(-24, 20)}`,
  "the smallest and the largest": (random) => random.pick(["1e-24", "2e-24", "1", "9e23", LARGEST]),
  "long fractions": (random) => `${random.between(1, 4)}/${10n ** 22n + BigInt(random.between(1, 6))}`,
  "numbers around 2^53": (random) => `${2n ** BigInt(random.between(49, 54)) + BigInt(random.between(-2, 2))}`,
};
const AMOUNTS = ["supply", "demand", "capacity"];

/** Changes those fields of every row, where they are numbers above 0. */
function redraw(market, fields, change) {
  for (const row of Object.values(market).flat()) {
    for (const field of fields)
      if (!["0", "unlimited", undefined].includes(row[field])) row[field] = change(row[field]);
  }
  return market;
}

function multiply(text, factor) {
  if (text.startsWith("-")) return `-${multiply(text.slice(1), factor)}`;
  const [a, b] = [text, factor].map(parseFraction);
  return fractionText(
    inLowestTerms({ numerator: a.numerator * b.numerator, denominator: a.denominator * b.denominator }),
  );
}

describe.each(RULES)("under the %s rule", (rule) => {
  test.each(Object.keys(NUMBERS))("the checker accepts amounts, costs and weights that are %s", (kind) => {
    for (let seed = 1; seed < 200; seed++) {
      const random = seeded(seed);
      const fields = [seed & 1 && AMOUNTS, seed & 2 && "cost", seed & 4 && "weight"].filter(Boolean).flat();
      const market =
        seed % 8 === 0 ? smallMarket(seed, { amount: NUMBERS[kind] }) : smallNetwork(seed, { nodes: 9, links: 24 });
      const result = solve(
        redraw(market, fields, () => NUMBERS[kind](random)),
        { rule },
      );
      expect(verify(result), `seed ${seed}`).toEqual({ ok: true });
    }
  });

  test("long numbers give the flows of the short ones that they are multiples of", () => {
    const factor = "12345678901234567890123/7";
    for (let seed = 0; seed < 150; seed++) {
      const market = smallNetwork(seed, { nodes: 9, links: 24 });
      for (const row of [...market.nodes, ...market.links]) row.weight ??= "1";
      for (const link of market.links) link.cost ??= "1";
      const expected = flowsOf(solve(market, { rule })).map((flow) => multiply(flow, factor));
      redraw(market, [...AMOUNTS, "cost", "weight"], (text) => multiply(text, factor));
      expect(flowsOf(solve(market, { rule })), `seed ${seed}`).toEqual(expected);
    }
  });

  test("the smallest cost decides between routes of the largest", () => {
    const link = (from, to, cost) => ({ from, to, cost, capacity: "unlimited" });
    const nodes = [{ id: "port", supply: LARGEST }, { id: "depot" }, { id: "town", demand: "1e-24" }];
    const links = [link("port", "depot", "9e23"), link("depot", "town", "1e-24"), link("port", "town", "9e23")];
    expect(flowsOf(solve({ nodes, links }, { rule }))).toEqual(["0", "0", `1/${10n ** 24n}`]);
  });

  test("the smallest weight gets its share beside the largest", () => {
    const nodes = [
      { id: "port", supply: 1 },
      { id: "town", demand: 1 },
    ];
    const links = ["1e-24", "1e23"].map((weight) => ({ id: weight, from: "port", to: "town", capacity: 1, weight }));
    const shares = 10n ** 47n + 1n;
    expect(flowsOf(solve({ nodes, links }, { rule }))).toEqual([`1/${shares}`, `${shares - 1n}/${shares}`]);
  });
});
