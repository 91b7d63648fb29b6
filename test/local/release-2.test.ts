// A data folder of format 2, which every later version must open: a network in which links and nodes report, with a
// withdrawal, two versions, three rounds, and a report that no round has counted. It is never made again.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { edgefair } from "../support/command.ts";
import { startService } from "../support/service.ts";
import { clear } from "./rhine.ts";
import { unpackDataFolder } from "./stored-folder.ts";

const FIXTURES = "test/fixtures/release-2";
const PATH = "/v1/markets/corridor";
const [answers, keys] = ["answers.json", "test-keys.json"].map((name) =>
  JSON.parse(readFileSync(join(FIXTURES, name), "utf8")),
);

const data = unpackDataFolder(FIXTURES);
const service = await startService({ data });
afterAll(async () => {
  await service.stop();
  rmSync(data, { recursive: true });
});

test.each(Object.keys(answers))("it gives the same answer to %s", async (path) => {
  expect((await service.call("GET", path)).body).toMatchObject(answers[path]);
});

test("it knows its keys, and a retry", async () => {
  const statusFor = async (key) => (await service.call("GET", `${PATH}/rounds/latest/result`, { key })).status;
  expect(await Promise.all([keys.auditor, keys.operator, keys.revoked].map(statusFor))).toEqual([200, 403, 401]);
  const retry = await service.call("POST", `${PATH}/reports`, {
    key: keys.operator,
    headers: { "idempotency-key": "first" },
    body: {
      reports: [
        { link: "barge", capacity: "37.5" },
        { node: "port", supply: "80" },
      ],
    },
  });
  expect(retry.body.id).toBe("r1");
});

test("its next round has the standing reports and the old chain, and finds no damage", async () => {
  await service.call("POST", `${PATH}/resume`);
  const round = await clear(service, PATH);
  expect((await service.call("GET", `${PATH}/rounds/latest/result`)).body).toMatchObject({
    nodes: [{ supply: "80" }, { id: "Köln" }, { demand: "75" }],
    links: [{ capacity: "37.5" }, { capacity: "50" }, { capacity: "60" }, { cost: "4" }],
  });
  const input = JSON.stringify([round, ...answers[`${PATH}/rounds`].items]);
  const verdict = edgefair(["verify", "-", "--key", answers["/v1/public-key"].publicKey], { input });
  expect(verdict.stdout).toMatch(/4 rounds .* in one unbroken chain/);
  expect(service.output.stderr).not.toContain("damage");
});
