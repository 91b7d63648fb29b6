import { expect, test } from "vitest";
import { limits } from "../../lib/limits.ts";
import { ADMIN, M, worldWith } from "../functions/world.ts";
import { countersign, newKey } from "./keys.ts";

async function worldWithRound() {
  const world = await worldWith();
  const { key } = await world.ok(ADMIN, "POST", `${M}/auditor-keys`);
  const round = await world.clear();
  const post = (body, id = round.id) => world.call(key, "POST", `${M}/rounds/${id}/witnesses`, body);
  return { world, round, manifest: round.signed.manifest, post };
}

test("countersignatures are listed in order, a witness's first stands, and the round stays as it was", async () => {
  const { world, round, manifest, post } = await worldWithRound();
  const proof = await world.get(`${M}/rounds/latest/links/a1/proof`);
  const witness = newKey();
  const given = [countersign(manifest, witness), countersign(manifest), countersign(manifest)];
  expect(await post(given[0])).toMatchObject({ status: 201, body: given[0] });
  await Promise.all([post(given[1]), post(given[1]), post(given[2])]);
  expect((await post(countersign(manifest, witness, "2031-01-01T00:00:00.000Z"))).body).toEqual(given[0]);
  expect(await world.get(`${M}/rounds/latest/witnesses`, world.ann)).toEqual({ items: given, next: null });
  expect(await world.all(`${M}/rounds/latest/witnesses?limit=2`)).toEqual(given);
  expect(await world.get(`${M}/rounds/latest`)).toEqual(round);
  expect(await world.get(`${M}/rounds/latest/links/a1/proof`)).toEqual(proof);
});

test("a false or moved countersignature is refused, as is one for an unpublished round", async () => {
  const { world, manifest, post } = await worldWithRound();
  const next = await world.clear();
  const waiting = await world.ok(ADMIN, "POST", `${M}/rounds`);
  const sound = countersign(manifest);
  expect((await post({ ...sound, witness: newKey().hex })).status).toBe(400);
  expect((await post(sound, next.id)).status).toBe(400);
  expect((await post(countersign({ ...manifest, total: "1" }))).status).toBe(400);
  expect((await post(sound, waiting.id)).status).toBe(409);
  for (const id of [manifest.round, next.id]) expect(await world.all(`${M}/rounds/${id}/witnesses`)).toEqual([]);
});

test("past the limit a new witness is refused, and an earlier one is not", async () => {
  const { manifest, post } = await worldWithRound();
  const given = Array.from({ length: limits.witnessesInRound }, () => countersign(manifest));
  for (const countersignature of given) expect((await post(countersignature)).status).toBe(201);
  expect((await post(countersign(manifest))).body.detail).toContain(`limit of ${limits.witnessesInRound}`);
  expect((await post(given[0])).status).toBe(201);
});

test("a damaged countersignature is left out with an alarm, and can be posted again", async () => {
  const { world, manifest, post } = await worldWithRound();
  const given = [countersign(manifest), countersign(manifest)];
  for (const countersignature of given) await post(countersignature);
  const [, places] = [...world.table.partitions].find(([name]) => name.startsWith("witnesses#"));
  const [item] = places.values();
  item.countersignature = item.countersignature.replace("2030", "2031");
  expect(await world.all(`${M}/rounds/latest/witnesses`)).toEqual([given[1]]);
  expect(world.metrics).toContainEqual(["DamageFound", 1]);
  await post(given[0]);
  expect(await world.all(`${M}/rounds/latest/witnesses`)).toEqual(given.toReversed());
});
