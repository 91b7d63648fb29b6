import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { solve } from "../../lib/solve.ts";
import { caseMarket } from "../support/cases.ts";
import { edgefair } from "../support/command.ts";
import { networkCase } from "./network-oracles.ts";

const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));
const piped = (document, command, ...flags) => edgefair([command, "-", ...flags], { input: JSON.stringify(document) });
const figure2 = caseMarket("paper-figure-2");

test("explain reads a workbook, and gives every link a sentence", () => {
  const { status, stdout } = edgefair(["explain", example("rhine.xlsx")]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^elbe-rail +180 +100 +The demand at Prague is met/m);
});

test("explain gives the detail of one link of a result", () => {
  const { stdout } = piped(solve(caseMarket("paper-figure-1"), { lot: "0.5" }), "explain", "e4");
  expect(stdout).toContain("gets 2.333333333 (exactly 7/3) by the edge-fair rule");
  expect(stdout).toMatch(/In whole lots of 0.5 it is scheduled 2(\.5)?\./);
  expect(stdout).toContain("The bottleneck is the supply of 7 at s3");
});

test("what-if joins flags and a file of reports", () => {
  const flags = ["--reports", example("bargeco-reports.csv"), "--supply", "Hamburg=0", "--json"];
  const { suppliers } = JSON.parse(edgefair(["what-if", example("rhine.csv"), ...flags]).stdout);
  expect(suppliers).toContainEqual({ id: "Hamburg", before: "350", after: "0", change: "-350", gains: false });
  expect(suppliers.map(({ id }) => id)).toContain("Rotterdam");
});

test("what-if names the cell of a bad report", () => {
  const { status, stderr } = edgefair(["what-if", example("rhine.json"), "--reports", "-"], {
    input: "link,capacity\nelbe-rail,n/a\n",
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining('row 2, column B (capacity): "n/a" is not an amount')]);
});

test("compare and decompose print tables", () => {
  expect(piped(figure2, "compare").stdout).toMatch(/^s1 +1 +2 +\+1 +egalitarian$[\s\S]*^links +1 +1 +edge-fair$/m);
  expect(piped(caseMarket("paper-figure-4"), "decompose").stdout).toMatch(/^e2 +s1 +d2 +empty$/m);
});

test("on a network, explain names the full link and decompose the cuts", () => {
  const corridor = example("corridor.json");
  expect(edgefair(["explain", corridor, "waal-barge"]).stdout).toContain("The bottleneck is the full link terminal");
  expect(edgefair(["decompose", corridor]).stdout).toMatch(/^Supply is stuck among Rotterdam.*\n\n.*\nterminal /m);
});

test("what-if takes costs and weights, in a market with a node called proof", () => {
  const market = JSON.parse(JSON.stringify(networkCase("equal-routes")).replaceAll('"town"', '"proof"'));
  const flags = ["--cost", "port-north=2", "--weight", "port-south=4", "--weight", "south-town=4"];
  const { stdout } = piped(market, "what-if", ...flags, "--node-weight", "proof=2");
  expect(stdout).toMatch(/^The cost stays at 20\.$[\s\S]*^port-north +3.3+ +0 [\s\S]*^port-south +3.3+ +8 /m);
});

test("audit prints each verdict and counterexample, and exits 0 unless a promise is broken", () => {
  const { status, stdout } = piped(figure2, "audit", "--trials", "3", "--seconds", "100");
  expect(status).toBe(0);
  expect(stdout).toMatch(/^node-no-envy +no +fails +proven[\s\S]*^symmetry +yes +holds +sampled/m);
  expect(stdout).toContain("node-no-envy: The supplier s1 envies supplier s2");
});

test.each([
  ["explain"],
  ["explain", "e3"],
  ["what-if", "--supply", "s2=\u001b[2J=0"],
  ["compare"],
  ["decompose"],
  ["audit", "--trials", "1"],
])("%s keeps an id from acting on the terminal", (command, ...flags) => {
  const market = JSON.parse(JSON.stringify(figure2).replaceAll('"s2"', '"s2=\\u001b[2J"'));
  const { stdout } = piped(market, command, ...flags);
  expect(stdout).toContain("s2=\\u001b[2J");
  expect(stdout).not.toContain("\u001b");
});

test.each([
  [["explain", "e7"], 'no link "e7"; its links include "e1"'],
  [["what-if"], "say what changes"],
  [["what-if", "--capacity", "e1"], '--capacity: "e1" must be an id and an amount'],
  [["what-if", "--demand", "d1=-2"], '--demand: "-2" is negative'],
  [["audit", "--seconds", "0"], "--seconds: must be more than 0"],
])("%j is refused", (args, message) => {
  expect(piped(figure2, ...args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a result that does not hold is not analysed", () => {
  const refused = piped({ ...solve(figure2), total: "5" }, "compare");
  expect(refused).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining("the checker says no") });
});
