// The ways back that docs/local.md gives, as a host would take them.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { edgefair } from "../support/command.ts";
import { startService, temporaryFolder } from "../support/service.ts";
import { capacitiesIn, clear, report, setUpMarket } from "./rhine.ts";

const PATH = "/v1/markets/rhine";
const scratch = temporaryFolder();
const [original, backup, laterRounds] = ["original", "backup", "rounds.json"].map((name) => join(scratch, name));

let [keys, publicKey, service] = [];
let copies = 0;

// One round, then a backup amid reports. After it a key is revoked, a market is made, and each market has a round.
beforeAll(async () => {
  service = await startService({ data: original });
  keys = await setUpMarket(service, PATH);
  ({ publicKey } = (await service.call("GET", "/v1/public-key")).body);
  await clear(service, PATH);
  await report(service, PATH, keys.railco, { "elbe-rail": "11" });
  expect(edgefair(["backup", backup, "--data", original])).toMatchObject({ status: 0, stderr: "" });

  await report(service, PATH, keys.bargeco, { "upper-rhine-barge": "22" });
  await service.call("DELETE", `${PATH}/keys/${keys.railco.split("_")[2]}`);
  await clear(service, PATH);
  await setUpMarket(service, "/v1/markets/late");
  await clear(service, "/v1/markets/late");
  writeFileSync(laterRounds, (await service.call("GET", `${PATH}/rounds`)).text);
  await service.stop();
});
afterEach(() => service.stop());
afterAll(() => rmSync(scratch, { recursive: true }));

function copyOf(folder) {
  const copy = join(scratch, `copy-${copies++}`);
  cpSync(folder, copy, { recursive: true });
  return copy;
}
const logIn = (data) =>
  join(
    data,
    "table",
    readdirSync(join(data, "table")).find((name) => name.endsWith(".log")),
  );
const statusFor = async (key) => (await service.call("GET", "/v1/me", { key })).status;

function expectRefusal(data, message) {
  const { status, stderr } = edgefair(["serve", "--port", "0", "--data", data], { timeout: 60_000 });
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringMatching(message) });
}

async function restoreAndServe(data, ...words) {
  const { status, stdout, stderr } = edgefair(["restore", ...words, "--data", data]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  service = await startService({ data });
  return stdout;
}

/** The next round must join the rounds that users saw before the restore. Returns its capacities. */
async function expectChainToGoOn() {
  expect((await service.call("POST", `${PATH}/rounds`)).body.detail).toMatch(/paused/);
  await service.call("POST", `${PATH}/resume`);
  const round = await clear(service, PATH);
  const seen = JSON.parse(readFileSync(laterRounds, "utf8")).items;
  const verdict = edgefair(["verify", "-", "--key", publicKey], { input: JSON.stringify([round, ...seen]) });
  expect(verdict.stdout).toMatch(/3 rounds .* in one unbroken chain/);
  const listed = (await service.call("GET", `${PATH}/rounds`)).body.items;
  expect(listed.map(({ signed }) => signed)).toEqual([round, ...seen].map(({ signed }) => signed));
  return capacitiesIn(service, PATH, round.id);
}

test("after the table's log is lost, a backup brings back every round and revives no key", async () => {
  const data = copyOf(original);
  rmSync(logIn(data));
  expectRefusal(data, /the table in .* has lost its log file\n.*edgefair restore BACKUP/);
  expect(await restoreAndServe(data, backup)).toMatch(/Recovered 1 round.*\n.*may be lost.*\n.*Ended 4 keys/);
  expect([await statusFor(keys.railco), await statusFor(keys.bargeco)]).toEqual([401, 401]);
  expect(await expectChainToGoOn()).toEqual({ "elbe-rail": "11", "upper-rhine-barge": "22" });
  expect((await service.call("GET", "/v1/markets/late/rounds/latest/result")).status).toBe(200);
});

test("with no backup, what can be read of a damaged table is kept, and the chain goes on", async () => {
  const data = copyOf(original);
  writeFileSync(logIn(data), readFileSync(logIn(data)).fill(0x55, 3000, 3010));
  expectRefusal(data, /its log file, \d+\.log,/);
  await restoreAndServe(data);
  expect(await statusFor(keys.railco)).toBe(401);
  expect(await expectChainToGoOn()).toEqual({ "elbe-rail": "11", "upper-rhine-barge": "22" });
});

test("an older table beside newer rounds is refused, and --keep-keys names the keys that it revives", async () => {
  const data = copyOf(original);
  for (const name of ["table", "table-commits"]) {
    rmSync(join(data, name), { recursive: true });
    cpSync(join(backup, name), join(data, name), { recursive: true });
  }
  expectRefusal(data, /is older than the stored rounds/);
  expect(await restoreAndServe(data, "--keep-keys")).toContain(keys.railco.split("_")[2]);
  expect(await statusFor(keys.railco)).toBe(200);
  await expectChainToGoOn();
});

test("when the whole folder is lost, the chain goes on from the rounds that an operator kept", async () => {
  expectRefusal(copyOf(backup), /is a backup.*\n.*edgefair restore/);
  await restoreAndServe(join(scratch, "new-disk"), backup, "--rounds", laterRounds);
  expect((await service.call("GET", `${PATH}/rounds/latest/result`)).status).toBe(410);
  expect(await expectChainToGoOn()).toEqual({ "elbe-rail": "11" });
});

test("a restore refuses an altered round, and a backup refuses a folder that is in the way", () => {
  const altered = join(scratch, "altered.json");
  writeFileSync(altered, readFileSync(laterRounds, "utf8").replaceAll(/"total": ?"\d+"/g, '"total":"999"'));
  const data = join(scratch, "refused");
  expect(edgefair(["restore", backup, "--data", data, "--rounds", altered]).status).toBe(1);
  expectRefusal(data, /its restore was cut short/);
  expect(edgefair(["backup", backup, "--data", original]).stderr).toMatch(/is not empty/);
  expect(edgefair(["backup", join(original, "inner"), "--data", original]).stderr).toMatch(/cannot lie inside/);
  expect(edgefair(["backup", join(scratch, "none"), "--data", scratch]).stderr).toMatch(/is not a data folder/);
});

test("after a handover the first key still verifies a run of rounds and a new receipt", async () => {
  const data = copyOf(original);
  const { stdout } = edgefair(["rotate-signing-key", "--data", data]);
  service = await startService({ data });
  const { publicKey: newKey } = (await service.call("GET", "/v1/public-key")).body;
  expect([newKey === publicKey, stdout.includes(newKey)]).toEqual([false, true]);
  expect(edgefair(["rotate-signing-key", "--data", data]).stderr).toMatch(/is in use by another server/);

  const receipt = await report(service, PATH, keys.bargeco, { "upper-rhine-barge": "33" });
  expect(edgefair(["verify", "-", "--key", publicKey], { input: JSON.stringify(receipt) }).status).toBe(0);
  await service.call("POST", `${PATH}/pause`);
  await expectChainToGoOn();
});

test("a lost key is replaced with no handover, and only the new one verifies", async () => {
  const data = copyOf(original);
  rmSync(join(data, "signing-key.pem"));
  expectRefusal(data, /signing-key.pem is missing.*--lost/);
  const [newKey] = edgefair(["rotate-signing-key", "--data", data, "--lost"]).stdout.match(/[0-9a-f]{64}/);
  service = await startService({ data });
  const input = JSON.stringify(await clear(service, PATH));
  expect([newKey, publicKey].map((key) => edgefair(["verify", "-", "--key", key], { input }).status)).toEqual([0, 1]);
});
