import { describe, expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { RULES } from "../../lib/market/market-schema.ts";
import { toNetwork } from "../../lib/market/network.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { FAMILIES, familyMarket, NETWORK_FAMILIES } from "../bench/families.ts";
import { solveByPrograms } from "../support/linear-programs.ts";
import { smallMarket, smallNetwork } from "../support/random.ts";

function expectSameAsPrograms(market, rule, label) {
  const { flows } = solveByPrograms(toNetwork(parseMarket(market)), rule);
  const found = solve(market, { rule }).links.map(({ allocation, reversed }) => (reversed ? -allocation : +allocation));
  expect(found, label).toEqual(flows.map((flow) => expect.closeTo(flow, 5)));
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

  // Doubles cannot solve the families that are left out.
  const families = [...FAMILIES, ...NETWORK_FAMILIES].filter((name) => !/wide|near-ties|long-shares/.test(name));
  test.each(families)("on the %s family", (family) => expectSameAsPrograms(familyMarket(family, 150), rule, family));
});
