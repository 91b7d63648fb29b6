// What the first release stored, every later version must open. These fixtures are never made again: a new format
// gets new ones beside them. The answers leave out explanations, whose wording may change.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { edgefair } from "../support/command.ts";
import { startService } from "../support/service.ts";
import { capacitiesIn, clear, eventually, published } from "./rhine.ts";
import { unpackDataFolder } from "./stored-folder.ts";

const FIXTURES = "test/fixtures/release-1";
const PATH = "/v1/markets/rhine";
const VERSION_ROWS = /versions\/b2122f854654dca6\/rows/;
const readFixture = (name) => JSON.parse(readFileSync(join(FIXTURES, name), "utf8"));
const [answers, keys] = ["answers.json", "test-keys.json"].map(readFixture);
const { publicKey } = answers["/v1/public-key"];

const data = unpackDataFolder(FIXTURES);
const service = await startService({ data });
afterAll(async () => {
  await service.stop();
  rmSync(data, { recursive: true });
});

test.each(["signed-result.json", "link-proof.json"])("verify accepts %s", (name) => {
  expect(edgefair(["verify", join(FIXTURES, name), "--key", publicKey]).status).toBe(0);
});

test.each(Object.keys(answers))("the data folder gives the same answer to %s", async (path) => {
  expect((await service.call("GET", path)).body).toMatchObject(answers[path]);
});

test("it gives the same result, and knows its keys", async () => {
  const resultFor = (key) => service.call("GET", `${PATH}/rounds/latest/result`, { key });
  expect((await resultFor(keys.auditor)).body).toEqual(readFixture("signed-result.json"));
  expect([(await resultFor(keys.operator)).status, (await resultFor(keys.revoked)).status]).toEqual([403, 401]);
});

/** Changes the first such text in one of the market's blobs, and returns a function that undoes that. */
function damage(pattern, text, altered) {
  const name = readdirSync(data, { recursive: true }).find((found) => pattern.test(found));
  const sound = readFileSync(join(data, name));
  const bytes = Buffer.from(sound);
  bytes.write(altered, bytes.indexOf(text));
  writeFileSync(join(data, name), bytes);
  return () => writeFileSync(join(data, name), sound);
}

async function expectBlocked(detail) {
  const { id } = (await service.call("POST", `${PATH}/rounds`)).body;
  await eventually(async () => expect((await service.call("GET", `${PATH}/rounds/${id}`)).body.detail).toMatch(detail));
  return id;
}

test.each([
  ["a supply", '"900"', '"100"', /rows is damaged: it differs from .*rounds/],
  ["a capacity under a report", '"300"', '"800"', /rows is damaged: it differs from its own second copy/],
])("nothing is signed from its version once %s in it is changed", async (_, text, altered, detail) => {
  await service.call("POST", `${PATH}/resume`);
  const undo = damage(VERSION_ROWS, text, altered);
  await service.call("DELETE", `${PATH}/rounds/${await expectBlocked(detail)}`);
  undo();
});

test("its market goes on: a retry is known, and the next round has the old reports and the old chain", async () => {
  const retry = await service.call("POST", `${PATH}/reports`, {
    key: keys.operator,
    headers: { "idempotency-key": "first" },
    body: { reports: [{ link: "upper-rhine-barge", capacity: "37.5" }] },
  });
  expect(retry.body.id).toBe("r1");

  // This list has no digest, so it must not be believed.
  damage(/153743-080.*standing/, '"180"', '"980"');
  await service.call("POST", `${PATH}/resume`);
  const round = await clear(service, PATH);
  expect(await capacitiesIn(service, PATH, round.id)).toMatchObject({
    "lower-rhine-barge": "123",
    "middle-rhine-barge": "180",
    "upper-rhine-barge": "41",
  });
  const input = JSON.stringify([round, ...answers[`${PATH}/rounds`].items]);
  expect(edgefair(["verify", "-", "--key", publicKey], { input }).stdout).toMatch(/3 rounds .* in one unbroken chain/);
});

test("a round of format 2 over that version gives an operator its rows and proofs", async () => {
  const list = async (rows) =>
    (await service.call("GET", `${PATH}/rounds/latest/${rows}`, { key: keys.operator })).body;
  const { items } = await list("allocations?previous=true");
  expect(items.map(({ id }) => id)).toEqual(["lower-rhine-barge", "middle-rhine-barge", "upper-rhine-barge"]);
  expect(items[1]).toMatchObject({ capacity: "180", previous: { capacity: "180" } });
  const input = JSON.stringify((await list("proofs")).items[2]);
  expect(edgefair(["verify", "-", "--key", publicKey], { input }).status).toBe(0);
});

test("a later change to that version blocks a round too, until it is undone", async () => {
  const undo = damage(VERSION_ROWS, '"900"', '"100"');
  const id = await expectBlocked(/differs from what the last round read/);
  undo();
  await published(service, PATH, id);
});
