// Each error in the paper that docs/paper.md lists, shown on a market.
import { expect, test } from "vitest";
import { decompose } from "../../lib/analysis/decompose.ts";
import { solve } from "../../lib/solve.ts";
import { caseMarket } from "../support/cases.ts";
import { findingsOn } from "./audit/findings.ts";
import { proportional } from "./audit/rules.ts";
import { marketOf } from "./oracles.ts";

const figure1 = caseMarket("paper-figure-1");
const between = (links, supplier, demander) => links.find(({ from, to }) => from === supplier && to === demander);

test("in the first example it is z11 that is 10", () => {
  const { links } = solve(figure1);
  expect([between(links, "s1", "d1")?.allocation, between(links, "s1", "d2")]).toEqual(["10", undefined]);
});

test("links from rationed suppliers to served demanders are not full, nor the reverse empty", () => {
  const { suppliers, demanders, links } = decompose(figure1);
  const status = new Map([...suppliers, ...demanders].map((node) => [node.id, node.status]));
  const kinds = new Set(links.map(({ from, to, always }) => `${status.get(from)} to ${status.get(to)}: ${always}`));
  expect([...kinds].sort()).toEqual([
    "rationed to rationed: full",
    "rationed to served: null",
    "served to rationed: null",
    "served to served: empty",
  ]);
});

test("a demander that a rationed supplier reaches may still be served by others", () => {
  const { links } = solve(figure1);
  expect([between(links, "s7", "d3").allocation, between(links, "s3", "d3").allocation]).toEqual([
    "0.5",
    "2.333333333",
  ]);
});

test("equal neighbours are not enough for ranking", () => {
  const { suppliers } = solve(
    marketOf(
      [4, 5],
      [4],
      [
        [1, 1, 9],
        [2, 1, 1],
      ],
    ),
  );
  expect(suppliers.map(({ shipped }) => shipped)).toEqual(["3", "1"]);
});

test("a consistent rule need not be strategyproof", () => {
  const found = findingsOn(
    marketOf(
      [6],
      [20, 20, 20],
      [
        [1, 1, 4],
        [1, 2, 4],
        [1, 3, 4],
      ],
    ),
    {},
    proportional,
  );
  expect([found.consistency.verdict, found.strategyproofness.verdict]).toEqual(["holds", "fails"]);
});
