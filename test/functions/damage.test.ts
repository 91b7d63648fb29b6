import { expect, test } from "vitest";
import { addresses } from "../../lib/service/storage/addresses.ts";
import { ADMIN, M, rhine, worldWith } from "./world.ts";

function alter(world, { partition, sort }, field, from, to) {
  const item = world.table.partitions.get(partition).get(sort);
  expect(item[field]).toContain(from);
  item[field] = item[field].replace(from, to);
}

const manyLinks = Array.from({ length: 4000 }, (_, link) => ({
  id: `e${link}`,
  from: "port",
  to: "basel",
  operator: "ann",
}));
const reportBlob = (world) => [...world.blobs.stored.keys()].find((name) => name.includes("/reports/"));

test.each([
  ["its amount", false, (world) => alter(world, addresses.logEntry("rhine", 1), "contents", '"15"', '"95"')],
  ["its operator", false, (world) => alter(world, addresses.logEntry("rhine", 1), "terms", "ann", "bob")],
  ["its blob", true, (world) => world.blobs.stored.get(reportBlob(world)).fill(57, 15, 16)],
  ["its blob's absence", true, (world) => world.blobs.stored.delete(reportBlob(world))],
])("a report that is damaged in %s blocks its round by name, until it is discarded", async (_, isLarge, damage) => {
  const world = await worldWith(rhine({ links: isLarge ? manyLinks : manyLinks.slice(0, 1) }));
  await world.report(
    world.ann,
    Object.fromEntries(manyLinks.slice(0, isLarge ? undefined : 1).map(({ id }) => [id, "15"])),
  );
  await world.deliver();
  damage(world);
  const round = await world.clear();
  expect(round).toMatchObject({ status: "blocked", detail: expect.stringMatching(/report r1.* is damaged/) });
  expect((await world.call(ADMIN, "GET", `${M}/reports/r1/rows`)).body.type).toBe("urn:edgefair:damaged");
  expect((await world.ok(ADMIN, "DELETE", `${M}/reports/r1`)).status).toBe("discarded");
  await world.runStarted();
  expect(await world.get(`${M}/rounds/${round.id}`)).toMatchObject({ status: "published", total: "0" });
});

test("an entry that has gone missing since its round can be discarded, and one still to come cannot", async () => {
  const world = await worldWith();
  await world.report(world.ann, { a1: "15" });
  await world.clear();
  await world.table.delete(addresses.logEntry("rhine", 1));
  expect((await world.call(ADMIN, "DELETE", `${M}/reports/r2`)).status).toBe(404);
  expect((await world.ok(ADMIN, "DELETE", `${M}/reports/r1`)).status).toBe("discarded");
});

test("a message that was altered in the queue is not stored", async () => {
  const world = await worldWith();
  const { id } = await world.report(world.ann, { a1: "15" });
  world.messages[0].body = world.messages[0].body.replace('"15"', '"95"');
  expect(await world.clear()).toMatchObject({ status: "blocked", missingReports: [id] });
});

test("a damaged market record is named, and other markets go on", async () => {
  const world = await worldWith(rhine({ schedule: { every: "1m" } }));
  await world.ok(ADMIN, "PUT", "/v1/markets/danube", rhine({ schedule: { every: "1m" } }));
  alter(world, addresses.marketRecord("rhine"), "state", '"open":false', '"open":true');
  expect((await world.call(world.ann, "GET", M)).body.detail).toMatch(/record of market "rhine" is damaged/);
  world.time += 60_000;
  await world.tick();
  expect(await world.all("/v1/markets")).toMatchObject([{ id: "danube", latestRound: expect.any(String) }]);
  expect(world.metrics).toContainEqual(["DamageFound", 1]);
});

test("a market whose version is lost can be put again", async () => {
  const world = await worldWith();
  world.blobs.stored.clear();
  world.restartApi();
  expect((await world.ok(ADMIN, "PUT", M, rhine())).warnings[0]).toMatch(/could not be worked out.*damaged/);
  expect((await world.clear()).total).toBe("3");
});
