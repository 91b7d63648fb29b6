// What the second release wrote as it was shipped. These samples are never made again. They hold networks and two-list
// markets in which links, nodes or both report; plans, withdrawals and a lapsed report; expired and cancelled rounds; a
// handover, a witness and a webhook; and an upload of several blocks with a large report. The backup is older than the
// markets "closed" and "wide". The clock is set, so that the plans are always ahead at first.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { edgefair } from "../support/command.ts";
import { clockFrom, startService, temporaryFolder } from "../support/service.ts";
import { clear } from "./rhine.ts";
import { unpackDataFolder } from "./stored-folder.ts";

const FIXTURES = "test/fixtures/release-2-final";
const [BEFORE_PLANS, DURING_PLANS] = ["2027-03-01T10:00:00Z", "2027-03-15T08:00:00Z"];
const readFixture = (name) => JSON.parse(readFileSync(join(FIXTURES, name), "utf8"));
const [answers, nextRounds, keys] = ["answers.json", "next-rounds.json", "test-keys.json"].map(readFixture);
const answerTo = (path) => answers.find((answer) => answer.path === path).body;
/** The key from before the handover, which the first users pinned. */
const firstKey = answerTo("/v1/public-key").handovers[0].from;

function serveSample(time) {
  const service = {};
  beforeAll(async () => {
    Object.assign(service, await startService({ data: unpackDataFolder(FIXTURES), env: clockFrom(time) }));
  });
  afterAll(async () => {
    await service.stop();
    rmSync(service.folder, { recursive: true });
  });
  return service;
}

/** The next round has the flows that the release gave it, and follows the release's last round. */
async function expectNextRound(service, { market, result }) {
  const path = `/v1/markets/${market}`;
  const round = await clear(service, path);
  // Lots are drawn by the round's id, and a proof is one of many.
  const differs = (name) => ["draw", "scheduled", "proof"].includes(name);
  const expected = JSON.parse(JSON.stringify(result, (name, value) => (differs(name) ? undefined : value)));
  expect((await service.call("GET", `${path}/rounds/latest/result`)).body).toMatchObject(expected);
  const earlier = answerTo(`${path}/rounds`).items.filter(({ signed }) => signed);
  const { stdout } = edgefair(["verify", "-", "--key", firstKey], { input: JSON.stringify([round, ...earlier]) });
  expect(stdout).toMatch(new RegExp(`${earlier.length + 1} rounds .* in one unbroken chain`));
  expect(service.output.stderr).not.toContain("edgefair:");
}

describe("the data folder", () => {
  const service = serveSample(BEFORE_PLANS);

  test.each(answers.map((answer) => [answer.as, answer.path, answer]))(
    "gives %s the same answer to %s",
    async (as, path, { status, body = {} }) => {
      const key = as === "admin" ? undefined : keys[path.split("/")[3]][as];
      expect(await service.call("GET", path, { key })).toMatchObject({ status, body });
    },
  );

  test("knows a retry of a report, and of a gate", async () => {
    const reports = [
      { link: "n1", capacity: "55.5" },
      { node: "north", supply: "70" },
    ];
    const retry = { key: keys.grid.ann, headers: { "idempotency-key": "first" }, body: { reports } };
    const report = await service.call("POST", "/v1/markets/grid/reports", retry);
    expect(report.body).toMatchObject(answerTo("/v1/markets/grid/reports/r1/receipt"));
    const gate = await service.call("POST", "/v1/markets/barges/rounds", { headers: { "idempotency-key": "gate" } });
    expect(gate.body.id).toBe(answerTo("/v1/markets/barges/rounds").items[0].id);
  });

  test("names a stored plan in a new receipt, and restores what a stored report replaced", async () => {
    const body = { reports: [{ link: "b1", capacity: "1" }] };
    const report = await service.call("POST", "/v1/markets/barges/reports", { key: keys.barges.bob, body });
    expect(report.body.signed.receipt.plans).toEqual(["r3"]);
    expect((await service.call("POST", "/v1/markets/ports/reports/r2/withdraw")).status).toBe(200);
    await clear(service, "/v1/markets/ports");
    const { suppliers } = (await service.call("GET", "/v1/markets/ports/rounds/latest/result")).body;
    expect(suppliers.map(({ supply }) => supply)).toEqual(["8", "4"]);
    expect(service.output.stderr).not.toContain("edgefair:");
  });
});

describe("once its plans hold", () => {
  const service = serveSample(DURING_PLANS);
  test.each(nextRounds)("$market goes on as it did in the release", (next) => expectNextRound(service, next));
});

test("the backup is restored, and its markets go on as they did in the release", async () => {
  const [backup, data] = [unpackDataFolder(FIXTURES, "backup.zip"), temporaryFolder()];
  const env = clockFrom(DURING_PLANS);
  const { stdout } = edgefair(["restore", backup, "--data", data], { env });
  expect(stdout).toContain("Restored 5 markets");
  const service = await startService({ data, env });
  onTestFinished(async () => {
    await service.stop();
    for (const folder of [backup, data]) rmSync(folder, { recursive: true });
  });
  for (const next of nextRounds.filter(({ market }) => market !== "wide")) {
    await service.call("POST", `/v1/markets/${next.market}/resume`);
    await expectNextRound(service, next);
  }
});

test.each(["grid", "towns", "ports", "both", "barges"])("%s is solved as it was, and that result verifies", (name) => {
  const { proof: _, ...result } = readFixture(`solved/${name}.result.json`);
  const { stdout } = edgefair(["solve", join(FIXTURES, `solved/${name}.market.json`), "--json"]);
  expect(JSON.parse(stdout)).toEqual({ ...result, proof: expect.any(Object) });
  expect(edgefair(["verify", join(FIXTURES, `solved/${name}.result.json`)]).status).toBe(0);
});
