import { expect, test } from "vitest";
import { removeExpired } from "../../lib/service/rounds/retention.ts";
import { checkRun } from "../../lib/signed/check-documents.ts";
import { blobsWith, pinned } from "./published.ts";
import { ADMIN, iso, M, rhine, START, worldWith } from "./world.ts";

const DAY = 86_400_000;
const upkeep = (world, retention) => removeExpired(world.services, retention);
const status = async (world, path) => (await world.call(ADMIN, "GET", `${M}/${path}`)).status;

/** Rounds on days 0, 10, 20 and 30, each after a report on a1. Bob reports on day 0, and plans an outage. */
async function afterAMonth() {
  const world = await worldWith();
  await world.report(world.bob, { b1: "7" });
  const outage = await world.report(world.bob, { b1: "0" }, { effectiveAt: iso(START + 40 * DAY) });
  const [rounds, reports] = [[], []];
  for (const day of [0, 10, 20, 30]) {
    world.time = START + day * DAY;
    reports.push((await world.report(world.ann, { a1: `${day}` })).id);
    rounds.push((await world.clear()).id);
  }
  return Object.assign(world, { rounds, reports, outage });
}

test("by default nothing is removed", async () => {
  const world = await afterAMonth();
  const before = blobsWith(world);
  world.time += 3000 * DAY;
  await upkeep(world, {});
  expect(blobsWith(world)).toEqual(before);
});

test("an old round says that it is removed, the newest stays, and the chain still verifies", async () => {
  const world = await afterAMonth();
  const { rounds } = world;
  await upkeep(world, { roundDays: 15 });
  expect(await world.call(ADMIN, "GET", `${M}/rounds/${rounds[1]}/result`)).toMatchObject({
    status: 410,
    body: { detail: expect.stringContaining("has been removed") },
  });
  expect(await status(world, `rounds/${rounds[2]}/allocations?previous=true`)).toBe(200);
  expect(blobsWith(world, rounds[1]).map((name) => name.split("/").at(-1))).toEqual(["standing"]);
  expect((await world.get(`${M}/history`)).unreadable).toEqual([rounds[1], rounds[0]]);

  world.time += 100 * DAY;
  await upkeep(world, { roundDays: 15 });
  expect(await status(world, "rounds/latest/result")).toBe(200);
  await world.clear();
  const listed = await world.all(`${M}/rounds`);
  expect(listed.map(({ removed }) => removed)).toEqual([undefined, undefined, true, true, true]);
  expect(checkRun(listed, pinned)).toHaveLength(5);
  expect(world.metrics).not.toContainEqual(["DamageFound", 1]);
});

test("old reports go, but their amounts stand, and what is kept can still be withdrawn", async () => {
  const world = await afterAMonth();
  const { reports, outage } = world;
  await upkeep(world, { reportDays: 15 });
  const listed = async (key) => (await world.all(`${M}/reports`, key)).map(({ id }) => id);
  expect([await listed(world.ann), await listed(world.bob)]).toEqual([[reports[3], reports[2]], [outage.id]]);
  expect(await status(world, `reports/${reports[0]}`)).toBe(404);

  for (const id of [reports[3], outage.id]) await world.ok(ADMIN, "POST", `${M}/reports/${id}/withdraw`);
  await world.clear();
  await world.ok(ADMIN, "POST", `${M}/reports/${reports[2]}/withdraw`);
  world.time += 20 * DAY;
  await world.clear();
  expect(await world.capacities()).toMatchObject({ a1: "10", b1: "7" });
  expect(world.metrics).not.toContainEqual(["DamageFound", 1]);
});

test("a lost list is rebuilt from the oldest one that is kept, and without that nothing is signed", async () => {
  const world = await afterAMonth();
  await upkeep(world, { reportDays: 15 });
  const [oldest, ...newer] = blobsWith(world, "/standing");
  expect(oldest).toContain(world.rounds[1]);
  for (const name of newer) world.blobs.stored.delete(name);
  await world.clear();
  expect(await world.capacities()).toMatchObject({ a1: "30", b1: "7" });
  for (const name of blobsWith(world, "/standing")) world.blobs.stored.delete(name);
  expect(await world.clear()).toMatchObject({ status: "blocked", detail: expect.stringContaining("are removed") });
});

test("reports stay while what stood after them is damaged", async () => {
  const world = await afterAMonth();
  world.blobs.stored.delete(blobsWith(world, world.rounds[1], "/standing")[0]);
  await expect(upkeep(world, { reportDays: 15 })).rejects.toThrow("1 of 1 markets");
  expect(await status(world, "reports/r1")).toBe(200);
});

test("a large report's blob goes with it, and that of a newer one with the same rows stays", async () => {
  const ids = Array.from({ length: 200 }, (_, index) => `${index}`.padEnd(400, "."));
  const links = ids.map((id) => ({ id, from: "port", to: "basel", operator: "ann" }));
  const world = await worldWith(rhine({ links: [...links, rhine().links[1]] }));
  for (const day of [0, 30]) {
    world.time = START + day * DAY;
    await world.report(world.ann, Object.fromEntries(ids.map((id) => [id, "1"])));
    await world.clear();
  }
  await upkeep(world, { reportDays: 15 });
  expect(blobsWith(world, "/reports/")).toHaveLength(1);
  expect(await world.all(`${M}/reports/r2/rows`)).toHaveLength(200);
});

test("a market with no round, with none old enough, or with a cancelled one, does not stop the upkeep", async () => {
  const world = await worldWith();
  const retention = { roundDays: 15, reportDays: 15 };
  await upkeep(world, retention);
  const cancelled = await world.ok(ADMIN, "POST", `${M}/rounds`);
  await world.ok(ADMIN, "DELETE", `${M}/rounds/${cancelled.id}`);
  world.time += 30 * DAY;
  await world.report(world.ann, { a1: "3" });
  await world.clear();
  const before = blobsWith(world);
  await upkeep(world, retention);
  expect(blobsWith(world)).toEqual(before);
  expect((await world.all(`${M}/rounds`)).map(({ status }) => status)).toEqual(["published", "cancelled"]);
});
