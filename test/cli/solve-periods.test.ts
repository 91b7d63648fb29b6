import { expect, test } from "vitest";
import { edgefair } from "../support/command.ts";

const SEASON = "examples/dry-season.json";
const towns = Array.from({ length: 30 }, (_, town) => `town${town}`);
const input = JSON.stringify({
  periods: { start: "2027-10-31", length: "1 hour", count: 25, timeZone: "Europe/Berlin" },
  nodes: [{ id: "plant", supply: 900 }, ...towns.map((id) => ({ id, demand: 3 }))],
  links: towns.map((to, town) => ({
    from: "plant",
    to,
    capacity: Array.from({ length: 25 }, (_, hour) => (town === 29 && hour === 3 ? 1 : 4)),
  })),
});
const solveDay = (...flags: string[]): string => edgefair(["solve", "-", ...flags], { input }).stdout;

test("a market with periods gives a short summary, worst first", () => {
  const lines = solveDay().split("\n");
  expect(lines.length).toBeLessThan(30);
  expect(lines[3]).toMatch(/^town29 +75 +73 +97.3% +1 +2027-10-31 02:00\+01:00 +33.3%$/);
  expect(lines).toContain("and 22 more, all served in full");
});

test("--all-rows gives every row of the summary, and --all-periods every period too", () => {
  expect(solveDay("--all-rows").match(/^town\d+ /gm)).toHaveLength(30);
  expect(solveDay("--all-periods").match(/^Period \d+ of 25/gm)).toHaveLength(25);
});

test("--period gives one period's tables, by a time or a number", () => {
  const tables = solveDay("--period", "2027-10-31 02:00+01:00");
  expect(tables).toMatch(/^plant->town29 +plant +town29 +1 +1 +full$/m);
  expect(solveDay("--period", "4")).toBe(tables);
});

test.each([
  [[SEASON, "--period", "13"], '--period: "13" is in none of the periods'],
  [["examples/rhine.json", "--period", "1"], "--period: the market has no periods"],
  [[SEASON, "--period", "1", "--json"], "cannot be used with"],
])("solve %j is refused", (args, message) => {
  expect(edgefair(["solve", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("goods left over are stated with one period's tables too", () => {
  const { stdout } = edgefair(["solve", "test/fixtures/period-cases/opening-left-unused.json", "--period", "2"]);
  expect(stdout).toContain('Left over: 3 of the opening of store "dam-store".');
});

test("a link without a capacity is named, since the summary has no line for it", () => {
  const market = JSON.parse(input);
  market.links[1].capacity = undefined;
  const { stdout } = edgefair(["solve", "-"], { input: JSON.stringify(market) });
  expect(stdout).toContain('Link "plant->town1" has no capacity, which counts as 0.');
  expect(solveDay()).not.toContain("no capacity");
});

test("priorities without periods show in the nodes' table", () => {
  const { stdout } = edgefair(["solve", "test/fixtures/period-cases/homes-before-fields.json"]);
  expect(stdout).toMatch(/^node +supply +shipped +demand +received +weight +priority$/m);
});

test("verify names the periods", () => {
  const { stdout } = edgefair(["verify", "-"], { input: edgefair(["solve", SEASON, "--json"]).stdout });
  expect(stdout).toBe("Accepted: 7 links over 12 periods of 1 week from 2027-06-07 (Europe/Madrid), total 4820.\n");
});
