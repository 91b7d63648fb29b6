// The witness against a house that the test controls, and that can cheat.

import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, expect, test } from "vitest";
import { Memory } from "../../cli/witness/memory.ts";
import { Witness } from "../../cli/witness/witness.ts";
import { readWitnessKey } from "../../cli/witness/witness-key.ts";
import { ServiceError } from "../../client/service-error.ts";
import { solve } from "../../lib/index.ts";
import { checkManifest } from "../../lib/signed/check-signatures.ts";
import { manifestHash } from "../../lib/signed/manifest.ts";
import { TextColumn } from "../../lib/support/text-column.ts";
import { problem, scripted } from "../client/scripted.ts";
import { commandFile } from "../support/command.ts";
import { fanMarket, newHouse, sha256 } from "./house.ts";
import { newKey, newKeyring } from "./keys.ts";

const folder = mkdtempSync(join(tmpdir(), "edgefair-witness-"));
afterAll(() => rmSync(folder, { recursive: true }));

const witnessKey = newKey();
writeFileSync(join(folder, "witness.pem"), witnessKey.privatePem);
const key = await readWitnessKey(join(folder, "witness.pem"));
const result = solve(fanMarket("10", ["9", "9"]));
const house = newHouse();
const successor = newHouse(...(await newKeyring(house.key).rotate()));

function newService() {
  const root = mkdtempSync(join(folder, "memory-"));
  const service = {
    rounds: [],
    posted: [],
    warnings: [],
    failure: undefined,
    publish(day, { signer = house, ...options } = {}) {
      const last = service.rounds.at(-1);
      const facts = {
        round: `d${day}`,
        gate: `2026-03-0${day}T06:00:00.000Z`,
        previous: last ? manifestHash(last.manifest) : null,
      };
      service.rounds.push(signer.publish(result, { ...facts, ...options }));
    },
    async open({ publicKey, from } = {}) {
      const memory = await Memory.open(root, "rhine");
      const warn = (message) => service.warnings.push(message);
      const transport = { options: { publicKey }, json, send };
      return { memory, witness: new Witness({ transport, market: "rhine", key, memory, from, warn }) };
    },
    /** One run of a new process. */
    run: async (options) => catchUp((await service.open(options)).witness),
  };
  async function json(route, _ids, { body, query }) {
    if (route === "addWitness") return service.failure ? Promise.reject(service.failure) : service.posted.push(body);
    const rounds = [{ id: "d9", status: "blocked" }, ...service.rounds.map(({ round }) => round).reverse()];
    const start = Number(query.cursor ?? 0);
    return { items: rounds.slice(start, start + 2), next: start + 2 < rounds.length ? `${start + 2}` : null };
  }
  async function send(_route, { round }) {
    const { whole } = service.rounds.find(({ manifest }) => manifest.round === round);
    if (whole === undefined) throw new ServiceError("removed", { status: 410 });
    return { bytes: Buffer.from(JSON.stringify(whole)) };
  }
  return service;
}

async function catchUp(witness) {
  const signed = [];
  for await (const { round, countersignature } of witness.catchUp())
    signed.push(countersignature ? round : `(${round})`);
  return signed;
}

async function serviceSeenUpTo(day) {
  const service = newService();
  for (let past = 1; past <= day; past++) service.publish(past);
  await service.run();
  service.posted.length = 0;
  return service;
}

const refusal = (condition, words = "") => ({ condition, message: expect.stringContaining(words) });
const listPosted = ({ posted }) => posted.map(({ round }) => round);

test("signs each round once, oldest first, and goes on where it was", async () => {
  const service = newService();
  expect(await service.run()).toEqual([]);
  for (const day of [1, 2, 3]) service.publish(day);
  expect(await service.run()).toEqual(["d1", "d2", "d3"]);
  for (const [index, { round }] of service.rounds.entries()) {
    checkManifest({ ...round.signed, witnesses: [service.posted[index]] }, { witnesses: [witnessKey.hex] });
  }
  expect(await service.run()).toEqual([]);
  service.publish(4);
  expect(await service.run()).toEqual(["d4"]);
});

test("begins where it is told, and otherwise demands the whole history", async () => {
  const runFrom = (from, dropped = 0) => {
    const service = newService();
    for (const day of [1, 2, 3]) service.publish(day);
    service.rounds.splice(0, dropped);
    return service.run({ from });
  };
  expect(await runFrom("latest")).toEqual(["d3"]);
  expect(await runFrom("d2")).toEqual(["d2", "d3"]);
  await expect(runFrom("d7")).rejects.toThrow('there is no published round "d7"');
  await expect(runFrom(undefined, 1)).rejects.toMatchObject(refusal("chain", "are missing"));
});

function replaceLast(service, day, options) {
  service.rounds.pop();
  service.publish(day, options);
}

test.each([
  ["its last round dropped", (service) => service.rounds.pop()],
  ["every round dropped", (service) => service.rounds.splice(0)],
  ["its last round signed anew", (service) => replaceLast(service, 2, { secret: sha256("another") })],
  ["another round in its place", (service) => replaceLast(service, 3)],
  [
    "a new round that passes it by",
    (service) => service.publish(3, { previous: manifestHash(service.rounds[0].manifest) }),
  ],
  ["a new beginning", (service) => service.publish(3, { previous: null })],
])("refuses a history with %s, every time, and keeps the evidence", async (_, cheat) => {
  const service = await serviceSeenUpTo(2);
  const seen = service.rounds[1].manifest;
  cheat(service);
  for (const from of [undefined, "latest"]) {
    const { condition, message } = await service.run({ from }).catch((error) => error);
    expect([condition, message]).toEqual(["chain", expect.stringContaining("SECOND HISTORY")]);
    expect(JSON.parse(readFileSync(/ in (\S+\.json)$/.exec(message)[1])).remembered.manifest).toEqual(seen);
  }
  expect(service.posted).toEqual([]);
});

test("stops at an unfair round, and signs nothing after it", async () => {
  const service = newService();
  service.publish(1);
  service.publish(2, { corrupt: (clearing) => ({ ...clearing, allocation: TextColumn.from(["9", "1"]) }) });
  service.publish(3);
  for (let run = 0; run < 2; run++) await expect(service.run()).rejects.toMatchObject(refusal("figure"));
  expect(new Set(listPosted(service))).toEqual(new Set(["d1"]));
});

test("does not sign a listed manifest on the strength of another's fair result, or another market's round", async () => {
  const service = newService();
  service.publish(1);
  service.rounds[0].whole = house.publish(result).whole;
  await expect(service.run()).rejects.toMatchObject(refusal("chain", "another manifest"));
  replaceLast(service, 1, { market: "elbe" });
  await expect(service.run()).rejects.toMatchObject(refusal("manifest", "the market asked for"));
  expect(service.posted).toEqual([]);
});

test("accuses the house of a second history only on its own signature, and holds a round to its id", async () => {
  const service = await serviceSeenUpTo(1);
  const { round } = service.rounds[0];
  round.signed.manifest.total = "11";
  await expect(service.run()).rejects.toMatchObject(refusal("signature"));
  round.signed.manifest.total = "10";
  round.id = "d0";
  await expect(service.run()).rejects.toMatchObject(refusal("manifest", "the round's id"));
});

test("follows a handover, and then refuses the retired key, even where that is pinned", async () => {
  const service = await serviceSeenUpTo(1);
  service.publish(2, { signer: successor });
  expect(await service.run({ publicKey: house.publicKey })).toEqual(["d2"]);
  service.publish(3);
  await expect(service.run({ publicKey: house.publicKey })).rejects.toMatchObject(refusal("key"));
});

test("takes a key without a handover only on the auditor's word", async () => {
  const [service, stranger] = [await serviceSeenUpTo(1), newHouse()];
  service.publish(2, { signer: stranger });
  await expect(service.run()).rejects.toMatchObject(refusal("key"));
  expect(await service.run({ publicKey: stranger.publicKey })).toEqual(["d2"]);
  service.publish(3, { signer: stranger });
  expect(await service.run()).toEqual(["d3"]);
  service.publish(4);
  await expect(service.run({ publicKey: house.publicKey })).rejects.toMatchObject(refusal("key"));
});

test("holds a first run to the pinned key", async () => {
  const service = newService();
  service.publish(1);
  await expect(service.run({ publicKey: newKey().hex })).rejects.toMatchObject(refusal("key"));
});

test("does not sign a round whose rows are removed, and goes on after it", async () => {
  const service = newService();
  for (const day of [1, 2]) service.publish(day);
  service.rounds[0].whole = undefined;
  expect(await service.run()).toEqual(["(d1)", "d2"]);
  expect(listPosted(service)).toEqual(["d2"]);
});

test("remembers a round before it posts, and posts it on the next run", async () => {
  const service = newService();
  service.publish(1);
  service.failure = new ServiceError("cannot reach the service");
  await expect(service.run()).rejects.toThrow("cannot reach");
  service.failure = undefined;
  const [seen] = service.rounds;
  replaceLast(service, 1, { secret: sha256("another") });
  await expect(service.run()).rejects.toMatchObject(refusal("chain"));
  service.rounds = [seen];
  await service.run();
  expect(listPosted(service)).toEqual(["d1"]);
});

test("a round that takes no more countersignatures holds up no later one", async () => {
  const service = newService();
  for (const day of [1, 2]) service.publish(day);
  service.failure = new ServiceError("this round has the limit", { status: 409 });
  expect(await service.run()).toEqual(["d1", "d2"]);
  expect(service.warnings).toEqual(
    ["d1", "d2"].map((round) => expect.stringContaining(`round ${round}: this round has`)),
  );
});

test.each([1, 2])(
  "of two processes with one memory, the one that is %i behind cannot sign another history",
  async (ahead) => {
    const service = newService();
    const { witness: stale } = await service.open();
    for (let day = 1; day <= ahead; day++) service.publish(day);
    await service.run();
    service.rounds.length = 0;
    service.posted.length = 0;
    service.publish(5);
    await expect(catchUp(stale)).rejects.toThrow("another witness is using the memory");
    expect(service.posted).toEqual([]);
    expect((await service.open()).memory.position.signed.manifest.round).toBe(`d${ahead}`);
  },
);

test("a damaged memory is not taken for an empty one", async () => {
  const service = await serviceSeenUpTo(2);
  const { memory } = await service.open();
  expect(readdirSync(memory.folder)).toEqual(["2.json"]);
  const file = join(memory.folder, "2.json");
  for (const text of [readFileSync(file, "utf8").replace('"total":"10"', '"total":"11"'), ""]) {
    writeFileSync(file, text);
    await expect(service.run()).rejects.toThrow("the witness's memory is damaged");
  }
});

test("a public key is no witness key", async () => {
  writeFileSync(join(folder, "public.pem"), witnessKey.pem);
  await expect(readWitnessKey(join(folder, "public.pem"))).rejects.toThrow("is not a private key in PEM");
});

async function watch(answers, seconds = "1") {
  const { url, requests } = await scripted(answers);
  const memory = mkdtempSync(join(folder, "memory-"));
  const flags = ["--witness-key", join(folder, "witness.pem"), "--memory", memory, "--watch", seconds];
  const env = { ...process.env, EDGEFAIR_URL: url, EDGEFAIR_KEY: "secret" };
  const command = [commandFile, "witness", "rhine", ...flags];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, command, { env }).catch((error) => error);
  return { stdout, stderr, calls: requests.length };
}

test("a watching witness waits for a service that is down or busy, and stops when its key is refused", async () => {
  // The transport does not wait this long, so each failure reaches the witness.
  const failures = [503, 429].map((status) => ({ ...problem(status), headers: { "retry-after": "3600" } }));
  const me = { body: { role: "auditor", market: "rhine" } };
  const { stdout, stderr, calls } = await watch([me, ...failures, { body: { items: [], next: null } }, problem(401)]);
  expect([stdout, calls]).toEqual(["", 5]);
  expect(stderr.match(/refused with \d+|it will try again/g)).toEqual([
    "refused with 503",
    "it will try again",
    "refused with 429",
    "it will try again",
    "refused with 401",
  ]);
}, 30_000);

test.each([
  [{ role: "operator", market: "rhine" }, "1", "needs an auditor's key, and this is an operator's"],
  [{ role: "auditor", market: "elbe" }, "1", 'this key is for market "elbe", not "rhine"'],
  [{ role: "auditor", market: "rhine" }, "0", "must be from 1 to 86400"],
])("does not start as %j with a pause of %s s", async (body, seconds, message) => {
  expect((await watch([{ body }], seconds)).stderr).toContain(message);
});
