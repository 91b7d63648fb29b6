import { expect, test } from "vitest";
import { toNetwork } from "../../lib/market/network.ts";
import { parseMarket } from "../../lib/market/read-market.ts";
import { ScaledLevels } from "../../lib/proof/levels.ts";
import { judgeProof } from "./support.ts";

/** One supplier, with a link at each level to a demander of its own. */
function judgeFan(levels, supply) {
  const rows = [...levels.keys()];
  const market = {
    suppliers: [{ id: "s", supply }],
    demanders: rows.map((id) => ({ id, demand: 9 })),
    links: rows.map((to) => ({ from: "s", to, capacity: 9 })),
  };
  const places = rows.map((row) => row + 1);
  const proof = { source: 0, sink: 1, suppliers: [rows.length + 1], demanders: places, gaps: [0, ...places] };
  return judgeProof(proof, ["0", ...levels], market);
}

test("a sum over many unlike denominators is exact, and a refusal shows it in short", () => {
  // Each pair of levels adds up to 1.
  const denominators = Array.from({ length: 1500 }, (_, at) => 10n ** 30n + BigInt(at));
  const levels = [...denominators.map((d) => `1/${d}`).reverse(), ...denominators.map((d) => `${d - 1n}/${d}`)];
  expect(judgeFan(levels, 1499)).toBe('supply: supplier "s" ships about 1500, but its supply is 1499');
  // The supplier balances, so the first fault is a demander's.
  expect(judgeFan(levels, 1500)).toMatch(/^demand: demander "1" receives/);
});

test("one long level does not lengthen a great many short ones", () => {
  const wholes = Array.from({ length: 20_000 }, (_, at) => ({ numerator: BigInt(at), denominator: 1n }));
  const levels = wholes.toSpliced(1, 0, { numerator: 1n, denominator: 10n ** 20_000n });
  const { values } = new ScaledLevels(levels, toNetwork(parseMarket({ nodes: [], links: [] })));
  expect(values.at(-1).denominator).toBe(1n);
});
