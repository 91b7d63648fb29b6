import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { withProgress } from "../../cli/terminal/output.ts";
import { solve } from "../../lib/index.ts";
import { edgefair } from "../support/command.ts";

const example = "examples/rhine.json";
const FILES = "test/fixtures/files";
const market = JSON.parse(readFileSync(example, "utf8"));

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test("solve --json prints the library's result, which verify accepts until it is changed", () => {
  const solved = edgefair(["solve", example, "--json", "--rule", "egalitarian", "--lot", "7", "--draw", "monday"]);
  expect(solved).toMatchObject({ status: 0, stderr: "" });
  expect(JSON.parse(solved.stdout)).toEqual(solve(market, { rule: "egalitarian", lot: 7, draw: "monday" }));
  expect(edgefair(["verify", "-"], { input: solved.stdout }).status).toBe(0);
  const refused = edgefair(["verify", "-"], { input: solved.stdout.replace('"total":"1500"', '"total":"1501"') });
  expect(refused.status).toBe(1);
  expect(refused.stderr).toContain('the total is "1501", but the proof gives "1500"');
});

test("solve --csv reads back as the same market", () => {
  const csv = edgefair(["solve", example, "--csv"]).stdout;
  expect(JSON.parse(edgefair(["solve", "-", "--json"], { input: csv }).stdout).links).toEqual(solve(market).links);
});

test("a network's table shows directions, costs and the nodes", () => {
  const links = "from,to,capacity,cost,two way\nport,north,6,2,\ntown,north,inf,1,yes\n";
  const { stdout } = edgefair(["solve", "-", "--nodes", `${FILES}/corridor-nodes.csv`], { input: links });
  expect(stdout.split("\n")).toEqual([
    "link         from  to      capacity  cost  allocation  direction          reason",
    "port->north  port  north          6     2           6                     full",
    "town->north  town  north  unlimited     1           6  reversed, to town  shared",
    "",
    "node  supply  shipped  demand  received",
    "port      14        6",
    "town                       20         6",
    "",
    "Total 6 over 2 links, at a cost of 18, by the edge-fair rule.",
    "The checker accepts the proof.",
    "",
  ]);
});

test("solve --xlsx writes a workbook that reads back as the same network, and spares the file that it read", () => {
  const folder = mkdtempSync(join(tmpdir(), "edgefair-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [source, file] = [`${FILES}/corridor.min`, join(folder, "result.xlsx")];
  expect(edgefair(["solve", source, "--xlsx", file]).stdout).toContain("at a cost of 42");
  expect(edgefair(["solve", file, "--xlsx", file])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("of its own"),
  });
  expect(edgefair(["solve", file, "--json"]).stdout).toBe(edgefair(["solve", source, "--json"]).stdout);
});

test("an id cannot steer the terminal", () => {
  const links = [{ ...market.links[0], id: "\u001b[2J\nforged\u202e" }];
  const { stdout } = edgefair(["solve", "-"], { input: JSON.stringify({ ...market, links }) });
  expect(stdout).toContain("forged");
  for (const control of ["\u001b", "\nforged", "\u202e"]) expect(stdout).not.toContain(control);
});

test.each([
  [["solve", "nowhere.json"], "", "nowhere.json: no such file"],
  [["solve", "examples"], "", "is a folder"],
  [["solve", "-"], '{"links": [}', "standard input: line 1, column 12"],
  [["solve", example, "--lot", "-1"], "", '--lot: "-1" is negative'],
  [["solve", example, "--rule", "best"], "", "edge-fair, egalitarian"],
  [["solve", `${FILES}/corridor-links.csv`, "--nodes", "-"], "node,balance\na,1", "standard input: row 2, column B"],
  [["verify", example], "", "this is a market"],
  [["slove"], "", "Did you mean solve?"],
])("%j is bad usage or input", (args, input, message) => {
  const { status, stdout, stderr } = edgefair(args, { input });
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("a terminal is shown progress once a run is long, and is left clean", async () => {
  const written = [];
  vi.stubGlobal("process", { ...process, stderr: { isTTY: true, write: (text) => written.push(text) } });
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  await withProgress(async (progress) => {
    progress("reading", 0);
    now.mockReturnValue(2500);
    progress("sweep", 0.425);
    progress("sweep", 0.43);
  });
  expect(written).toEqual(["\r\u001b[Ksweep 42% (2 s)", "\r\u001b[K"]);
});

test("--series gives a market its periods, and a fault in one names its file", () => {
  const market = ["solve", `${FILES}/drought-links.csv`, "--nodes", `${FILES}/drought-nodes.csv`, "--json"];
  const solved = edgefair([...market, "--series", `demand=${FILES}/drought-demand-down.csv`, "--pro-rata", "nodes"]);
  expect(JSON.parse(solved.stdout).nodes[1].weight).toEqual(["10", "10", "10", "10"]);
  const refused = edgefair([...market, "--series", `demand=${FILES}/drought-demand-gap.csv`]);
  expect(refused.stderr).toContain("drought-demand-gap.csv: row 4, column A: 2027-03-03 is missing");
});
