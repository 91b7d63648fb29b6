// An operator and an auditor, with the built command, against a local service that changes its key and is restored.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { Client } from "../../client/index.ts";
import { commandFile, edgefair } from "../support/command.ts";
import { startService, temporaryFolder } from "../support/service.ts";
import { hubNetwork } from "./house.ts";
import { newKey } from "./keys.ts";

const folder = temporaryFolder();
const witness = newKey();
const M = "/v1/markets/rhine";
const keys = {};
let service = null;

afterAll(async () => {
  await service?.stop();
  rmSync(folder, { recursive: true });
});

function save(name, contents) {
  writeFileSync(join(folder, name), typeof contents === "string" ? contents : JSON.stringify(contents));
}

const environmentFor = (key) => ({
  cwd: folder,
  env: { ...process.env, EDGEFAIR_URL: service.url, EDGEFAIR_KEY: key },
});
const run = (key, line) => edgefair(line.split(" "), environmentFor(key));
const verify = (line) => run("", `verify ${line} --key ${keys.house}`);
const WITNESS = "witness rhine --witness-key witness.pem";

async function clear() {
  const market = new Client({ url: service.url, key: service.adminKey }).market("rhine");
  return (await market.waitForRound((await market.closeGate()).id)).id;
}

async function report(capacity) {
  const body = { reports: [{ link: "barge", capacity }] };
  return (await service.call("POST", `${M}/reports`, { key: keys.ann, body })).body;
}

async function restart(name, whileStopped = () => {}) {
  await service?.stop();
  whileStopped();
  service = await startService({ data: join(folder, name) });
}

test("a receipt and a witness vouch for an operator's row", async () => {
  await restart("data");
  const { nodes, links } = hubNetwork();
  await service.call("PUT", M, { body: { nodes, links: links.with(1, { ...links[1], operator: "ann" }) } });
  keys.ann = (await service.call("POST", `${M}/operators/ann/keys`)).body.key;
  keys.auditor = (await service.call("POST", `${M}/auditor-keys`)).body.key;
  keys.house = (await service.call("GET", "/v1/public-key")).body.publicKey;
  save("witness.pem", witness.privatePem);
  save("first.json", await report("15"));
  const round = await clear();

  expect(verify("first.json").stdout).toContain('Accepted: report r1 of "ann" in market "rhine"');
  expect(run(keys.auditor, WITNESS)).toMatchObject({
    status: 0,
    stdout: `Checked and countersigned round ${round}.\n`,
    stderr: expect.stringContaining(`--witness ${witness.hex}`),
  });
  save("old-proof.json", run(keys.ann, "proof rhine barge").stdout);
  const { status, stdout } = verify(`old-proof.json --receipt first.json --witness ${witness.hex}`);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/from "port" to "hub".*found it fair.*is counted/s)]);
}, 30_000);

test("the first key vouches for all that follows a handover, and a running witness follows it", async () => {
  await restart("data", () => {
    expect(run("", "rotate-signing-key --data data").status).toBe(0);
    cpSync(join(folder, "data"), join(folder, "copy"), { recursive: true });
  });
  const child = spawn(
    process.execPath,
    [commandFile, ...WITNESS.split(" "), "--watch", "1"],
    environmentFor(keys.auditor),
  );
  try {
    const printed = once(child.stdout, "data");
    save("second.json", await report("2"));
    const round = await clear();
    expect(`${await printed}`).toContain(`countersigned round ${round}`);
  } finally {
    child.kill();
  }
  save("result.json", run(keys.auditor, "result rhine").stdout);
  save("rounds.json", (await service.call("GET", `${M}/rounds`)).text);
  expect(verify("rounds.json").stdout).toMatch(/2 rounds .* unbroken chain.*a successor of the pinned key/s);
  const { stdout } = verify(`result.json --receipt first.json --receipt second.json --witness ${witness.hex} --json`);
  expect(JSON.parse(stdout).receipts.map(({ status }) => status)).toEqual(["overridden", "counted"]);
}, 30_000);

test("a service restored from a copy made before a report is found out by both", async () => {
  await restart("copy");
  await clear();
  save("proof.json", run(keys.ann, "proof rhine barge").stdout);
  expect(verify("proof.json --receipt second.json")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/report r2, which gave the capacity of link "barge" as 2, .* is left out/),
  });
  expect(run(keys.auditor, WITNESS)).toMatchObject({ status: 1, stderr: expect.stringContaining("SECOND HISTORY") });
  expect(verify(`proof.json --witness ${witness.hex}`).status).toBe(1);
}, 30_000);
