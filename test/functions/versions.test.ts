import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { limits } from "../../lib/limits.ts";
import { network } from "./tour.ts";
import { ADMIN, inHours, M, newWorld, reportOf, rhine, worldWith } from "./world.ts";

const patch = (world, body, query = "", headers = {}) => world.call(ADMIN, "PATCH", M + query, body, headers);
const statusOf = async (world, { id }) => (await world.get(`${M}/reports/${id}`)).status;
const everything = (world) => structuredClone([world.table.partitions, world.blobs.stored]);

test("a dry run says what would change, what lapses and what the round would be, and changes nothing", async () => {
  const world = await worldWith();
  const outage = await world.report(world.ann, { a1: "0" }, { expiresAt: inHours(9) });
  await world.report(world.bob, { b1: "4" });
  await world.clear();
  const next = rhine({ open: true, schedule: { every: "15 minutes" }, suppliers: [{ id: "port", supply: "11" }] });
  next.links = [
    { ...next.links[0], id: "a9", capacity: "90" },
    { ...next.links[1], capacity: "3" },
  ];
  const before = everything(world);
  const dry = await world.call(ADMIN, "PUT", `${M}?dryRun=true`, next);
  expect(everything(world)).toEqual(before);
  expect([dry.status, dry.headers.etag]).toEqual([200, '"1"']);
  expect(dry.body).toMatchObject({
    dryRun: true,
    version: 2,
    lapsing: [outage.id],
    upcomingGates: ["06:15", "06:30", "06:45", "07:00", "07:15"].map((time) => `2030-05-01T${time}:00.000Z`),
    changes: {
      settings: [
        { field: "schedule", from: null, to: "every 15m" },
        { field: "open", from: "false", to: "true" },
      ],
      added: { count: 1, rows: [{ kind: "link", id: "a9" }] },
      removed: { count: 2, rows: [{ id: "a1" }, { id: "a2" }] },
      changed: {
        count: 2,
        rows: [
          { kind: "supplier", id: "port", field: "supply", from: "12", to: "11" },
          { kind: "link", id: "b1", field: "capacity", from: "2", to: "3" },
        ],
      },
    },
    preview: { totalBefore: "4", total: "11", moved: { count: 1, rows: [{ link: "a9", from: null, to: "7" }] } },
  });
  expect(dry.body.warnings).toEqual(
    [/"b1" does not count while/, /lapse.*r1$/, /reported in private/].map((text) => expect.stringMatching(text)),
  );

  const { dryRun: _dryRun, preview, ...promised } = dry.body;
  expect(await world.ok(ADMIN, "PUT", M, next, { "if-match": dry.headers.etag })).toEqual(promised);
  expect((await world.clear()).total).toBe(preview.total);
});

test("a dry run of a new market makes none", async () => {
  const world = newWorld();
  const { status, body } = await world.call(ADMIN, "PUT", `${M}?dryRun=true`, network());
  expect([status, body.preview]).toMatchObject([200, { totalBefore: null, total: "12" }]);
  expect(body.preview.moved.rows).toContainEqual({ link: "b1", from: null, to: "-5" });
  expect([world.table.partitions.size, world.blobs.stored.size]).toEqual([0, 0]);
});

describe("a report that loses rows", () => {
  test("has lapsed once it has lost them all, and stays so when they come back after a round", async () => {
    const world = await worldWith();
    const [both, one] = [
      await world.report(world.ann, { a1: "3", a2: "3" }),
      await world.report(world.bob, { b1: "3" }),
    ];
    const round = await world.clear();
    const { body } = await patch(world, {
      links: [
        { id: "a1", remove: true },
        { id: "b1", operator: "ann" },
      ],
    });
    expect(body.lapsing).toEqual([both.id, one.id]);
    expect(await world.all(`${M}/reports`)).toMatchObject([
      { status: "lapsed", round: round.id },
      { status: "counted", round: round.id },
    ]);
    await world.clear();
    await world.ok(ADMIN, "PUT", M, rhine());
    await world.clear();
    expect([await statusOf(world, one), (await world.capacities()).b1]).toEqual(["lapsed", "2"]);
  });

  test("counts on if they come back before a round", async () => {
    const world = await worldWith();
    const report = await world.report(world.bob, { b1: "3" });
    await world.deliver();
    await patch(world, { links: [{ id: "b1", remove: true }] });
    expect(await world.get(`${M}/reports/${report.id}`)).toMatchObject({ status: "lapsed", round: null });
    await world.ok(ADMIN, "PUT", M, rhine());
    await world.clear();
    expect([await statusOf(world, report), (await world.capacities()).b1]).toEqual(["counted", "3"]);
  });

  test("is named although it is in the queue, or comes while the version is written", async () => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "3" });
    world.onSleep = () => world.deliver();
    world.around = async (name, _, proceed) => {
      if (name !== "putDocument") return proceed();
      world.around = (_name, _args, next) => next();
      await world.report(world.bob, { b1: "3" });
      return proceed();
    };
    const { body } = await patch(world, { links: ["a1", "b1"].map((id) => ({ id, remove: true })) });
    expect(body.lapsing).toEqual(["r1", "r2"]);
  });
});

describe("a new unit", () => {
  async function reportedInTonnes() {
    const world = await worldWith(rhine({ unit: "t" }));
    const report = await world.report(world.ann, { a1: "7" });
    await world.clear();
    return { world, report };
  }

  test("is refused until the admin chooses what becomes of standing reports", async () => {
    const { world } = await reportedInTonnes();
    const { body } = await world.call(ADMIN, "PUT", M, rhine({ unit: "kg" }));
    expect(body).toMatchObject({ status: 409, detail: expect.stringMatching(/"t" to "kg".*onUnitChange=lapse/) });
    expect((await patch(world, { unit: "kg" }, "?dryRun=true")).body.unitChange).toEqual({
      from: "t",
      to: "kg",
      reports: 1,
    });
    expect((await world.get(M)).version).toBe(1);
  });

  test.each([
    ["keep", "counted", "7", []],
    ["lapse", "lapsed", "1", ["r1"]],
  ])("with onUnitChange=%s leaves them %s, in later versions too", async (choice, status, capacity, lapsing) => {
    const { world, report } = await reportedInTonnes();
    expect((await patch(world, { unit: "kg" }, `?onUnitChange=${choice}`)).body.lapsing).toEqual(lapsing);
    await world.report(world.ann, { a2: "2" });
    await patch(world, { lot: "1" });
    await world.clear();
    expect([await statusOf(world, report), await world.capacities()]).toMatchObject([
      status,
      { a1: capacity, a2: "2" },
    ]);
  });

  test("is refused for a report that comes while the version is written", async () => {
    const world = await worldWith(rhine({ unit: "t" }));
    world.around = async (name, _, proceed) => {
      if (name !== "putDocument") return proceed();
      world.around = (_name, _args, next) => next();
      await world.report(world.bob, { b1: "3" });
      return proceed();
    };
    expect((await patch(world, { unit: "kg" })).status).toBe(409);
  });

  test("that follows a version with none is refused too", async () => {
    const { world } = await reportedInTonnes();
    expect((await patch(world, { unit: null })).body.warnings[0]).toMatch(/from "t" to none/);
    expect((await patch(world, { unit: "kg" })).body.detail).toMatch(/"t" to "kg"/);
    expect((await patch(world, { unit: "t" })).status).toBe(200);
  });
});

describe("a patch", () => {
  test("changes only what it names, and the file reads back as the same market", async () => {
    const world = await worldWith(network({ unit: "t", schedule: { every: "1d" } }));
    await world.report(world.ann, { a1: "4" });
    const links = [
      { id: "b1", twoWay: false, capacity: null },
      { id: "c1", remove: true },
      { id: "d1", add: true, from: "hub", to: "sea", capacity: 2.5 },
    ];
    const { status } = await patch(world, {
      schedule: null,
      nodes: [
        { id: "port", supply: 380 },
        { id: "sea", add: true },
      ],
      links,
    });
    const file = await world.get(`${M}/file`);
    expect([status, file]).toEqual([
      200,
      {
        format: 2,
        rule: "edge-fair",
        agents: "both",
        unit: "t",
        open: false,
        nodes: [{ ...network().nodes[0], supply: "380" }, ...network().nodes.slice(1), { id: "sea" }],
        links: [
          network().links[0],
          { id: "b1", from: "town", to: "hub", operator: "bob" },
          { id: "d1", from: "hub", to: "sea", capacity: "2.5" },
        ],
      },
    ]);
    const none = { count: 0, rows: [] };
    expect((await world.ok(ADMIN, "PUT", M, file)).changes).toEqual({
      settings: [],
      added: none,
      removed: none,
      changed: none,
    });
  });

  test.each([
    [{ suppliers: [{ id: "prot", supply: 1 }] }, "suppliers[0].id", /unknown supplier "prot".*"add"/],
    [{ suppliers: [{ id: "port", supply: -1 }] }, "suppliers[0].supply", /negative/],
    [{ suppliers: [{ id: "port", supply: null }] }, 'supplier "port", supply', /missing/],
    [{ demanders: [{ id: "basel", remove: true }] }, 'link "a1", to', /unknown demander/],
    [{ links: [{ id: "a1", add: true }] }, "links[0].id", /already/],
    [{ links: [{ id: "z", add: true, from: "port" }] }, "links[0].to", /missing/],
    [{ links: [{ id: "a1" }, { id: "a1" }] }, "links[1].id", /twice/],
    [{ nodes: [{ id: "port" }] }, "nodes", /"suppliers" and "demanders"/],
    [{ schedule: { every: "soon" } }, "schedule.every", /not an interval/],
    [{ shedule: null }, "shedule", /unknown field/],
  ])("%j is refused at its place", async (body, place, message) => {
    const world = await worldWith();
    expect((await patch(world, body)).body.errors[0]).toMatchObject({ place, message: expect.stringMatching(message) });
  });

  test("is not overwritten by others that race with it", async () => {
    const world = await worldWith();
    await Promise.all(["a1", "b1", "a2"].map((id) => patch(world, { links: [{ id, capacity: "8" }] })));
    expect((await world.get(`${M}/file`)).links.map(({ capacity }) => capacity)).toEqual(["8", "8", "8"]);
  });
});

test("of two changes that were made for one version, one is refused", async () => {
  const world = await worldWith();
  const headers = { "if-match": (await world.call(ADMIN, "GET", M)).headers.etag };
  const answers = await Promise.all([
    patch(world, { unit: "t" }, "", headers),
    world.call(ADMIN, "PUT", M, rhine(), headers),
  ]);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 412]);
  expect((await world.call(ADMIN, "PUT", M, rhine(), { "if-none-match": "*" })).status).toBe(412);
});

test("a large market goes up gzipped in parts, and comes down in parts or by a redirect", async () => {
  const world = newWorld();
  const links = Array.from({ length: 9000 }, (_, link) => ({
    id: `${link}`.padEnd(500, "x"),
    from: "port",
    to: "basel",
    capacity: "1",
  }));
  const packed = gzipSync(JSON.stringify(rhine({ links })));
  const path = `${M}/uploads/${(await world.ok(ADMIN, "POST", `${M}/uploads`)).id}`;
  for (const [part, bytes] of [packed.subarray(0, 99), packed.subarray(99)].entries())
    await world.ok(ADMIN, "PUT", `${path}/parts/${part}`, bytes);
  await world.ok(ADMIN, "POST", path, { parts: 2 });
  await world.runStarted();

  const { status, headers } = await world.call(ADMIN, "GET", `${M}/file`);
  expect([status, headers["edgefair-parts"]]).toEqual([302, "2"]);
  const parts = await Promise.all(
    [0, 1].map(async (part) => (await world.call(ADMIN, "GET", `${M}/file?part=${part}`)).bytes),
  );
  expect(parts[0]).toHaveLength(limits.partBytes);
  expect(JSON.parse(Buffer.concat(parts)).links).toEqual(links);
  expect(Buffer.concat(parts).equals(world.blobs.stored.get(new URL(headers.location).pathname.slice(1)))).toBe(true);
});

test("an archived market takes nothing new and leaves the list, its rounds stay, and it can come back", async () => {
  const world = await worldWith(rhine({ schedule: { every: "1m" } }));
  const report = await world.report(world.ann, { a1: "3" });
  await world.clear();
  expect(await world.ok(ADMIN, "POST", `${M}/archive`)).toMatchObject({ archived: true, nextGate: null });
  const refused = [
    [world.ann, "POST", `${M}/reports`, reportOf({ a1: "4" })],
    [world.ann, "POST", `${M}/reports/${report.id}/withdraw`],
    [ADMIN, "POST", `${M}/rounds`],
    [ADMIN, "PUT", M, rhine()],
  ];
  for (const request of refused) expect((await world.call(...request)).body.detail).toMatch(/archived/);
  world.time += 120_000;
  await world.tick();
  expect([await world.all("/v1/markets"), await world.all("/v1/markets?archived=true")]).toMatchObject([
    [],
    [{ id: "rhine" }],
  ]);
  expect(await world.all(`${M}/rounds`, world.ann)).toHaveLength(1);
  expect((await world.ok(ADMIN, "POST", `${M}/unarchive`)).nextGate).toBe("2030-05-01T06:03:00.000Z");
  await world.report(world.ann, { a1: "4" });
});
