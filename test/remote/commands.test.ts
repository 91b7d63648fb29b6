import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { Command } from "commander";
import { expect, test } from "vitest";
import { addRemoteCommands } from "../../cli/remote/index.ts";
import { solve } from "../../lib/index.ts";
import { limits } from "../../lib/limits.ts";
import { scripted } from "../client/scripted.ts";
import { edgefair } from "../support/command.ts";
import { startCommands } from "./commands.ts";

const { run, output, json } = await startCommands();

test("the life of a market", () => {
  expect(output("market put rhine examples/rhine.xlsx --unit TEU")).toContain("version 1: 10 links");
  const { id, key } = json("key issue rhine bargeco");
  const bargeco = { key };
  const refused = run("report rhine -", { key, input: "link;capacity\n\nlower-rhine-barge;1\nbetuwe-rail;2\n" });
  expect(refused).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("standard input: row 4, column A"),
  });
  expect(output("report rhine examples/bargeco-reports.csv", bargeco)).toContain("Accepted 3 rows");
  expect(
    json("market operators rhine --waiting")
      .items.map((operator) => operator.id)
      .sort(),
  ).toEqual(["canalco", "railco", "roadco"]);
  expect(output("capacities rhine --csv --decimal comma", bargeco)).toContain(
    "upper-rhine-barge;Rotterdam;Basel;37,5;rhine;TEU\r\n",
  );

  const round = json("clear rhine");
  expect(output("reports rhine", bargeco)).toContain(`counted in ${round.id}`);
  const market = JSON.parse(readFileSync("examples/rhine.json", "utf8"));
  for (const [link, capacity] of [
    [0, 420],
    [2, 180],
    [3, 37.5],
  ])
    market.links[link].capacity = capacity;
  const { links } = solve(market);
  const pinned = `--public-key ${output("key public").trim()}`;
  expect(json(`allocations rhine ${pinned}`).items).toMatchObject(links);
  expect(json(`allocations rhine ${pinned}`, bargeco).items.map(({ allocation }) => allocation)).toEqual(
    [0, 2, 3].map((link) => links[link].allocation),
  );
  expect(run(`allocations rhine --public-key ${"ab".repeat(32)}`, bargeco)).toMatchObject({ status: 1, stdout: "" });
  for (const line of ["result rhine", "proof rhine elbe-rail", "rounds rhine --json"]) {
    expect(output(`verify - ${pinned.replace("public-", "")}`, { input: output(line) })).toContain("Accepted");
  }

  output(`key revoke rhine ${id}`);
  expect(json("key list rhine").items).toMatchObject([{ id, active: false }]);
});

test("a market too large for one request goes up in parts, and so does word of its faults", () => {
  const market = (last) =>
    `from,to,capacity,supply,demand,note\n${`,,,,,${"x".repeat(1000)}\n`.repeat(limits.partBytes / 800)}${last}\n`;
  expect(json("market put padded -", { input: market("a,b,1,2,3") }).counts.links).toBe(1);
  expect(run("market put padded -", { input: market("a,b,-1,2,3") }).stderr).toMatch(
    /row 5244, column C .* is negative/,
  );
});

test("a refusal is put in terms of flags", () => {
  expect(run("market put flags examples/rhine.csv --every 5x").stderr).toMatch(/^edgefair: --every: "5x"/);
  const input = "from;to;capacity;supply;demand\na;b;1.500;2;3";
  expect(run("market put flags -", { input }).stderr).toContain("--decimal=comma for 1500");
});

test("a missing URL or a wrong key is bad usage, and the key is not echoed", () => {
  expect(edgefair(["market", "list"], { env: {} })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("EDGEFAIR_URL"),
  });
  const { status, stderr } = run("market list", { key: "wrong-secret" });
  expect(status).toBe(2);
  expect(stderr).toMatch(/^edgefair: (?!.*wrong-secret).*key.*\n$/i);
});

test("every command has --json, and an example of itself in its help", () => {
  const program = new Command("edgefair");
  addRemoteCommands(program);
  for (const command of program.commands.flatMap((top) => (top.commands.length > 0 ? top.commands : [top]))) {
    if (["create", "update"].includes(command.name())) continue;
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help).toContain("--json");
    expect(help).toMatch(new RegExp(`Examples?:\\n  edgefair (\\w+ )?${command.name()}\\b`));
  }
});

test("the table of capacities says what changes next", () => {
  output("market put plans examples/rhine.csv");
  const day = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
  const [start, end] = [day(2), day(3)];
  const { key } = json("key issue plans bargeco");
  const report = (flag, row) => json(`report plans - ${flag}T00:00:00Z`, { key, input: `link,capacity\n${row}\n` });
  const [{ id }] = report(`--effective-at ${start}`, "lower-rhine-barge,7").items;
  report(`--expires-at ${end}`, "upper-rhine-barge,8");
  const table = output("capacities plans");
  expect(table).toMatch(new RegExp(`^lower-rhine-barge .* 7 from ${start}\\S+ \\(${id}\\)$`, "m"));
  expect(table).toMatch(new RegExp(`^upper-rhine-barge .* 8 .* ends ${end}\\S+$`, "m"));
  expect(table).toMatch(/^betuwe-rail .* -$/m);
});

test("the list of webhooks says how deliveries go", async () => {
  const working = { operator: "ann", url: "a", failures: 0, nextAttempt: null, missed: 0 };
  const failure = { failures: 2, lastFailure: { cause: "status 500" }, nextAttempt: "noon", missed: 1 };
  const { url } = await scripted([{ body: { items: [working, { ...working, ...failure }], next: null } }]);
  const command = ["dist/cli.js", "webhook", "list", "rhine", "--url", url, "--key", "secret"];
  const { stdout } = await promisify(execFile)(process.execPath, command);
  expect(stdout).toMatch(/ working\n.* failed 2 times: status 500; next attempt at noon; 1 notice given up\n$/);
});

test.each(["0", "86401"])("a witness refuses to pause for %s seconds", (seconds) => {
  expect(run(`witness rhine --witness-key none.pem --watch ${seconds}`)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("from 1 to 86400"),
  });
});

test("the market's ids tell the code page of a report", () => {
  output("market put vistula -", { input: "id,from,to,capacity,supply,demand,operator\nŁódź,a,b,1,2,3,ann\n" });
  const { key } = json("key issue vistula ann");
  const windows1250 = Buffer.from("link,capacity\n\xa3\xf3d\x9f,7\n", "latin1");
  output("report vistula -", { key, input: windows1250 });
  expect(json("capacities vistula").items).toMatchObject([{ id: "Łódź", capacity: "7" }]);
});
