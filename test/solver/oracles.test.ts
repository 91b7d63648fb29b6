import { describe, expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { RULES } from "../../lib/legacy/market/market.ts";
import { parseMarket } from "../../lib/legacy/market/parse-market.ts";
import { findProof } from "../../lib/legacy/solver/find-proof.ts";
import { plainProof } from "../../lib/legacy/solver/plain/plain-proof.ts";
import { FAMILIES, familyMarket } from "../bench/families.ts";
import { edgeFairByPrograms } from "../support/linear-programs.ts";
import { seeded, smallMarket } from "../support/random.ts";
import { AMOUNTS, flowsBy, traced } from "./support.ts";

describe.each(RULES)("the %s sweep agrees with the plain method", (rule) => {
  test.each(Object.keys(AMOUNTS))("on small markets with %s", (kind) => {
    for (let seed = 0; seed < (kind === "small whole numbers" ? 2000 : 300); seed++) {
      const parsed = parseMarket(smallMarket(seed, { amount: AMOUNTS[kind] }));
      const { flows, phases } = traced(parsed, rule);
      expect(flows, `seed ${seed}`).toEqual(flowsBy(parsed, plainProof(parsed.network, rule)));
      expect(phases, `seed ${seed}`).not.toContain("plain method");
    }
  });

  test.each(FAMILIES)("on the %s family", (family) => {
    const parsed = parseMarket(familyMarket(family, 150));
    const { network } = parsed;
    expect(flowsBy(parsed, findProof(network, rule))).toEqual(flowsBy(parsed, plainProof(network, rule)));
  });
});

function expectSameAsPrograms(market, label) {
  const { flows } = edgeFairByPrograms(parseMarket(market).network);
  for (const [link, { allocation }] of solve(market).links.entries()) {
    expect(Number(allocation), `${label}, link ${link}`).toBeCloseTo(flows[link], 6);
  }
}

test("the flows are those of the paper's linear programs", () => {
  for (let seed = 0; seed < 300; seed++)
    expectSameAsPrograms(smallMarket(seed, { nodes: 7, links: 25 }), `seed ${seed}`);
  for (const family of ["sparse", "ties", "dense", "grid", "hubs"])
    expectSameAsPrograms(familyMarket(family, 200), family);
});

test.each(RULES)("the order of the rows changes no %s allocation", (rule) => {
  const byId = ({ links }) => Object.fromEntries(links.map(({ id, allocation, reason }) => [id, [allocation, reason]]));
  for (let seed = 0; seed < 200; seed++) {
    const market = smallMarket(seed, { nodes: 8, links: 30 });
    const random = seeded(seed);
    const shuffled = Object.entries(market).map(([list, rows]) => [list, rows.toSorted(() => random.next() - 0.5)]);
    expect(byId(solve(Object.fromEntries(shuffled), { rule })), `seed ${seed}`).toEqual(byId(solve(market, { rule })));
  }
});

test.each(RULES)("markets with nothing to move clear under the %s rule", (rule) => {
  const [suppliers, demanders] = [[{ id: "s", supply: 1 }], [{ id: "d", demand: 1 }]];
  for (const nodes of [{}, { suppliers }, { demanders }, { suppliers, demanders }]) {
    expect(solve({ suppliers: [], demanders: [], links: [], ...nodes }, { rule }).total).toBe("0");
  }
});

test("levels are in lowest terms, however long", () => {
  const euclid = (a, b) => (b === 0n ? a : euclid(b, a % b));
  const { levels } = solve(familyMarket("dense", 6000));
  expect(Math.max(...levels.map((level) => level.length))).toBeGreaterThan(200);
  for (const level of levels) {
    const [numerator, denominator = 1n] = level.split("/").map(BigInt);
    expect(euclid(numerator, denominator), level).toBe(1n);
  }
});
