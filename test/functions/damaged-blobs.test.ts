// Each case of "Damage" in the operations manual, with its way back.
import { expect, test } from "vitest";
import { CHAIN_FOLDER, PROPOSAL_SUFFIX } from "../../lib/service/recovery/chain.ts";
import { recover } from "../../lib/service/recovery/recover.ts";
import { addresses } from "../../lib/service/storage/addresses.ts";
import { checkRun } from "../../lib/signed/check-documents.ts";
import { blobsWith, flipByte, pinned, resultOf } from "./published.ts";
import { ADMIN, M, rhine, worldWith } from "./world.ts";

const STANDING = { a1: "15", b1: "2", a2: "4" };

/** Two rounds. In the second, a report that had replaced Ann's 15 is withdrawn. */
async function afterTwoRounds() {
  const world = await worldWith();
  await world.report(world.ann, { a1: "15" });
  const { id } = await world.report(world.ann, { a1: "95" });
  const first = await world.clear();
  await world.ok(world.ann, "POST", `${M}/reports/${id}/withdraw`);
  await world.report(world.ann, { a2: "4" });
  const second = await world.clear();
  return Object.assign(world, { first, second });
}

async function retry(world) {
  world.time += 60_000;
  await world.tick();
}

async function expectChain(world, length) {
  const published = (await world.all(`${M}/rounds`)).filter(({ status }) => status === "published");
  expect(checkRun(published, pinned)).toHaveLength(length);
  expect(await world.capacities()).toEqual(STANDING);
}

const damageLogged = (world) =>
  world.logs.filter(({ message }) => message === "damage found").map(({ detail }) => detail);

test.each(["standing", "withdrawn", "proof", "levels"])(
  "a round does without the last one's damaged %s",
  async (blob) => {
    const world = await afterTwoRounds();
    const [name] = blobsWith(world, world.second.id, `/${blob}`);
    flipByte(world, name, -1);
    expect((await world.clear()).status).toBe("published");
    await expectChain(world, 3);
    expect(damageLogged(world)).toEqual([expect.stringContaining(`${name} is damaged`)]);
    expect(world.metrics).toContainEqual(["DamageFound", 1]);
  },
);

test("with every round's folder gone, the amounts are rebuilt from the report log and the chain goes on", async () => {
  const world = await afterTwoRounds();
  for (const name of blobsWith(world, "/rounds/")) world.blobs.stored.delete(name);
  expect((await world.all(`${M}/links`, world.ann)).map(({ capacity }) => capacity)).toEqual(["15", "4"]);
  const third = await world.clear();
  await expectChain(world, 3);
  expect(await world.get(`${M}/history`)).toMatchObject({
    items: [{ round: third.id }],
    unreadable: [world.second.id, world.first.id],
  });
});

test.each([
  ["rows", "allocations"],
  ["result", "result"],
  ["leaves", "links/a1/proof"],
  ["tree", "proofs"],
  ["totals", "operators"],
])("a round whose %s are damaged says so for %s, until the blob is restored", async (blob, route) => {
  const world = await afterTwoRounds();
  const [name] = blobsWith(world, world.first.id, `/${blob}`);
  const sound = world.blobs.stored.get(name);
  const ask = () => world.call(ADMIN, "GET", `${M}/rounds/${world.first.id}/${route}`);
  flipByte(world, name, -1);
  expect(await ask()).toMatchObject({ status: 410, body: { detail: expect.stringContaining(`${name} is damaged`) } });
  world.blobs.stored.set(name, sound);
  expect((await ask()).status).toBe(200);
});

test("a damaged round gives the next one no previous figures, and no error", async () => {
  const world = await afterTwoRounds();
  for (const name of blobsWith(world, world.first.id, "/rounds/")) world.blobs.stored.delete(name);
  expect(await world.all(`${M}/rounds/latest/allocations?previous=true`, world.bob)).toMatchObject([
    { previous: null },
  ]);
});

test.each(["rows", "order", "operators"])("a version's damaged %s block the round until restored", async (blob) => {
  const world = await afterTwoRounds();
  const name = blobsWith(world, "/versions/").find((found) => found.endsWith(`/${blob}`));
  const sound = world.blobs.stored.get(name);
  flipByte(world, name, -1);
  expect(await world.clear()).toMatchObject({
    status: "blocked",
    detail: expect.stringContaining(`${name} is damaged`),
  });
  world.blobs.stored.set(name, sound);
  await retry(world);
  await expectChain(world, 3);
});

test("without a copy of its version, the market is put again and the round cancelled, and the reports stand", async () => {
  const world = await afterTwoRounds();
  for (const name of blobsWith(world, "/versions/")) world.blobs.stored.delete(name);
  const { id, status } = await world.clear();
  expect(status).toBe("blocked");
  await world.ok(ADMIN, "PUT", M, rhine());
  await world.ok(ADMIN, "DELETE", `${M}/rounds/${id}`);
  await world.clear();
  await expectChain(world, 3);
});

test.each([
  ["changed", (log, sort) => (log.get(sort).contents = log.get(sort).contents.replace("15", "95"))],
  ["lost", (log, sort) => log.delete(sort)],
])("a rebuild stops at a report that was %s, until that is discarded", async (_, damage) => {
  const world = await afterTwoRounds();
  for (const name of blobsWith(world, "/standing")) world.blobs.stored.delete(name);
  const { partition, sort } = addresses.logEntry("rhine", 1);
  damage(world.table.partitions.get(partition), sort);
  expect(await world.clear()).toMatchObject({
    status: "blocked",
    detail: expect.stringContaining("report r1 is damaged"),
  });
  await world.ok(ADMIN, "DELETE", `${M}/reports/r1`);
  await retry(world);
  expect((await resultOf(world)).links.map(({ capacity }) => capacity)).toEqual(["1", "2", "4"]);
});

test.each([
  ["changed", (rounds, id) => (rounds.get(id).outcome = rounds.get(id).outcome.replace('"through":', '"through":1'))],
  ["lost", (rounds, id) => rounds.delete(id)],
])("nothing follows a round whose record was %s, until recovery writes it again", async (_, damage) => {
  const world = await afterTwoRounds();
  const { partition, sort } = addresses.round("rhine", world.second.id);
  const rounds = world.table.partitions.get(partition);
  damage(rounds, sort);
  expect(await world.clear()).toMatchObject({
    status: "blocked",
    detail: expect.stringContaining(`${sort} is damaged`),
  });
  await recover(world.services, { keepKeys: true, manifests: [] });
  await world.ok(ADMIN, "POST", `${M}/resume`);
  await retry(world);
  await expectChain(world, 3);
});

test("a round that cannot be signed leaves no blobs behind", async () => {
  const world = await worldWith();
  world.around = (name, _args, proceed) => (name === "sign" ? Promise.reject(new Error("no")) : proceed());
  expect((await world.clear()).status).toBe("blocked");
  expect(blobsWith(world, "/rounds/")).toEqual([]);
});

/** Two rounds for one gate: only a manifest is left of the first, and only its proposal of the second. */
async function withRivals() {
  const world = await afterTwoRounds();
  const [table, blobs] = [structuredClone(world.table.partitions), new Set(world.blobs.stored.keys())];
  async function clearAndForget(capacity, isKept) {
    await world.report(world.ann, { a1: capacity });
    const { signed } = await world.clear();
    world.table.partitions.clear();
    for (const [name, items] of structuredClone(table)) world.table.partitions.set(name, items);
    for (const name of world.blobs.stored.keys())
      if (!blobs.has(name) && !isKept(name)) world.blobs.stored.delete(name);
    return signed;
  }
  const published = await clearAndForget("5", () => false);
  const proposed = await clearAndForget(
    "6",
    (name) => !name.startsWith(CHAIN_FOLDER) || name.endsWith(PROPOSAL_SUFFIX),
  );
  return { world, published, proposed };
}

test.each([
  ["proposed", []],
  ["published", ["published"]],
])("recovery takes the %s round, given the manifests %j", async (taken, given) => {
  const { world, ...rivals } = await withRivals();
  await recover(world.services, { keepKeys: true, manifests: given.map((name) => rivals[name]) });
  expect((await world.get(`${M}/rounds/latest`)).signed).toEqual(rivals[taken]);
  expect(checkRun(await world.all(`${M}/rounds`), pinned)).toHaveLength(3);
});

test("recovery does not choose between two manifests of one round", async () => {
  const { world, published, proposed } = await withRivals();
  await expect(recover(world.services, { keepKeys: true, manifests: [published, proposed] })).rejects.toThrow(
    "has two different manifests",
  );
});
