import { copyFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { edgefair } from "../support/command.ts";
import { temporaryFolder } from "../support/service.ts";

const SEASON = "examples/dry-season.json";
const folder = temporaryFolder();
afterAll(() => rmSync(folder, { recursive: true }));

test("--html writes a page, beside a workbook if asked, and says where", () => {
  const [page, workbook] = ["both.html", "both.xlsx"].map((name) => join(folder, name));
  const { status, stdout } = edgefair(["solve", SEASON, "--html", page, "--xlsx", workbook]);
  expect(status).toBe(0);
  expect(stdout).toContain(`The result is in ${workbook} and ${page}.`);
  expect(readFileSync(page, "utf8")).toMatch(/^<!doctype html>/);
  expect(existsSync(workbook)).toBe(true);
});

test("--html refuses what it cannot do, and writes nothing", () => {
  const [page, market] = ["refused.html", "market.json"].map((name) => join(folder, name));
  copyFileSync(SEASON, market);
  const withNodes = (count, periods?) =>
    JSON.stringify({
      periods,
      nodes: Array.from({ length: count }, (_, node) => ({ id: `n${node}` })),
      links: [{ from: "n0", to: "n1", capacity: "1" }],
    });
  const long = withNodes(10, { start: "2027-01-01", length: "1 hour", count: 100_000 });
  for (const [args, cause, input] of [
    [[market, "--html", market], "--html: names the file that is read"],
    [[market, "--html", page, "--xlsx", page], "--html: names the same file as --xlsx"],
    [[market, "--html", join(folder, "none", "page.html")], "no such folder"],
    [[market, "--html", page, "--json"], "cannot be used with"],
    [[market, "--html", page, "--period", "13"], "is in none of the periods"],
    [["-", "--html", page], "50,001 links and nodes, and a page's limit is 50,000", withNodes(50_000)],
    [["-", "--html", page], "1,100,000 links and nodes times periods, and a page's limit is 1,000,000", long],
  ]) {
    const { status, stderr } = edgefair(["solve", ...args], { input });
    expect(stderr).toContain(cause);
    expect(status).not.toBe(0);
  }
  expect(existsSync(page)).toBe(false);
  expect(readFileSync(market)).toEqual(readFileSync(SEASON));
});
