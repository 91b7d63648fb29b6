import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { solve } from "../../lib/index.ts";
import { limits } from "../../lib/limits.ts";
import { parseResult } from "../../lib/proof/read-result.ts";
import { checkInclusionProof, checkSignedResult } from "../../lib/signed/check-documents.ts";
import { forecastLongLevels } from "../../lib/solver/forecast.ts";
import { network, nodeMarket } from "./tour.ts";
import { ADMIN, M, newWorld, rhine, worldWith } from "./world.ts";

// A market that really passes the limit takes too long for this test, and the solver's tests have one.
vi.mock("../../lib/solver/forecast.ts", { spy: true });

const withFirst = (market, list, fields) => ({
  ...market,
  [list]: market[list].with(0, { ...market[list][0], ...fields }),
});

test.each([
  [withFirst(rhine(), "links", { to: "atlantis" }), 400, "links[0].to", /unknown demander/],
  [withFirst(rhine(), "links", { id: "b1" }), 400, "links[1].id", /repeated/],
  [rhine({ shedule: {} }), 400, "shedule", /unknown field/],
  ["[]", 400, "", /must be an object/],
  [rhine({ schedule: { every: "soon" } }), 400, "schedule.every", /such as/],
  [rhine({ schedule: { every: "0s" } }), 400, "schedule.every", /such as/],
  [rhine({ schedule: { cron: "61 * * * *" } }), 400, "schedule.cron", /not a cron/],
  [rhine({ schedule: { cron: "2031-01-01T00:00:00" } }), 400, "schedule.cron", /not a cron/],
  [rhine({ schedule: { cron: "0 0 31 2 *" } }), 400, "schedule.cron", /no time/],
  [rhine({ schedule: { cron: "0 6 * * *", timeZone: "Mars/Olympus" } }), 400, "schedule.timeZone", /not a time zone/],
  [withFirst(rhine(), "suppliers", { operator: "ann" }), 422, "suppliers[0].operator", /"agents" to "both"/],
  [withFirst(nodeMarket(), "links", { operator: "ann" }), 422, "links[0].operator", /"agents" to "both"/],
])("bad market %# is a problem with its place, and nothing is stored", async (market, status, place, message) => {
  const world = newWorld();
  const { body } = await world.call(ADMIN, "PUT", M, market);
  expect(body).toMatchObject({ status, errors: [{ place, message: expect.stringMatching(message) }] });
  expect([world.table.partitions.size, world.blobs.stored.size]).toEqual([0, 0]);
});

test("requests that race each make a version, and one of them the first", async () => {
  const world = newWorld();
  const answers = await Promise.all([1, 2, 3].map(() => world.call(ADMIN, "PUT", M, rhine())));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 201]);
  expect((await world.get(M)).version).toBe(3);
});

test.each(["csv", "xlsx"])(
  "a market in %s takes settings from the query, or keeps the last version's",
  async (type) => {
    const world = newWorld();
    const file = readFileSync(new URL(`../../examples/rhine.${type}`, import.meta.url));
    const settings = {
      unit: "TEU",
      schedule: { cron: "0 9 * * *", timeZone: "Europe/Zurich" },
      nextGate: "2030-05-01T07:00:00.000Z",
    };
    expect(await world.ok(ADMIN, "PUT", `${M}?unit=TEU&cron=0+9+*+*+*&timeZone=Europe/Zurich`, file)).toMatchObject(
      settings,
    );
    expect(await world.ok(ADMIN, "PUT", M, file)).toMatchObject({ ...settings, version: 2 });
    const asJson = JSON.parse(readFileSync(new URL("../../examples/rhine.json", import.meta.url), "utf8"));
    expect((await world.clear()).total).toBe(solve(asJson).total);
  },
);

test("what can never carry anything, and a key for nobody, get a warning", async () => {
  const world = newWorld();
  const { warnings } = await world.ok(ADMIN, "PUT", M, rhine({ links: [{ from: "port", to: "basel" }] }));
  expect(warnings).toEqual([expect.stringContaining('"port->basel"')]);
  expect((await world.ok(ADMIN, "POST", `${M}/operators/ann/keys`)).warnings).toHaveLength(1);
});

test("lots are scheduled, and the rounds take turns in whom they favour", async () => {
  const world = await worldWith(rhine({ lot: "1" }));
  await world.report(world.ann, { a1: "50", a2: "50" });
  await world.report(world.bob, { b1: "1" });
  const firstLinks = new Set();
  for (let count = 0; count < 8; count++) {
    const { id } = await world.clear();
    const result = await world.get(`${M}/rounds/latest/result`);
    expect(checkSignedResult(parseResult(result)).clearing.lots.draw).toBe(id);
    expect(await world.all(`${M}/rounds/latest/allocations`)).toEqual(result.links);
    firstLinks.add(checkInclusionProof(await world.get(`${M}/rounds/latest/links/a1/proof`, world.ann)).scheduled);
  }
  expect(firstLinks).toEqual(new Set(["5", "6"]));
});

describe("where the nodes are the agents", () => {
  test.each([
    ["edge-fair", "4"],
    ["egalitarian", "6"],
  ])("they report through the same gate under the %s rule, in private", async (rule, received) => {
    const world = await worldWith(nodeMarket({ rule }));
    const cem = await world.keyFor("cem");
    const report = (key, row) => world.call(key, "POST", `${M}/reports`, { reports: [row] });
    const { body: receipt } = await report(cem, { demander: "bern", demand: "77.7" });
    expect((await report(cem, { supplier: "port", supply: 1 })).status).toBe(403);
    expect((await report(cem, { link: "c1", capacity: 1 })).body.detail).toMatch(/capacities are fixed/);
    await world.clear();

    expect(checkSignedResult(parseResult(await world.get(`${M}/rounds/latest/result`))).clearing.rule).toBe(rule);
    const row = { kind: "demander", id: "bern", demand: "77.7", received };
    expect(await world.all(`${M}/rounds/latest/nodes`, cem)).toEqual([
      { ...row, reason: "rationed", explanation: expect.stringContaining("77.7") },
    ]);
    expect(
      (await world.all(`${M}/rounds/latest/proofs`, cem)).map((proof) => checkInclusionProof(proof)),
    ).toMatchObject([{ ...row, report: receipt.id }]);
    expect(await world.all(`${M}/nodes`, cem)).toMatchObject([{ id: "bern", amount: "77.7" }]);
    expect(await world.all(`${M}/history`, cem)).toMatchObject([
      { holds: 1, cut: 1, offered: "77.7", allocated: received },
    ]);

    const linksOf = (key) => world.all(`${M}/rounds/latest/allocations?explain=true`, key);
    expect((await linksOf(world.ann)).map(({ id }) => id)).toEqual(["a1", "a2", "c1"]);
    // With the number of links that share, Cem could work the port's supply out.
    expect(await linksOf(cem)).toMatchObject([{ id: "c1", explanation: expect.stringContaining("its fair share") }]);
    expect((await world.get(`${M}/rounds/latest/links/c1/proof`, cem)).explanation).toContain("its fair share");
    for (const path of ["demanders/bern", "suppliers/port", "links/c1"]) {
      expect((await world.call(world.bob, "GET", `${M}/rounds/latest/${path}/proof`)).status).toBe(403);
    }
  });
});

test("a table of links and a table of nodes come as one form, with the reader's choices in the query", async () => {
  const world = newWorld();
  const form = new FormData();
  form.set("links", new Blob(["von,nach,capacity\nport,hub,5\nhub,town,9"]), "links.csv");
  form.set("nodes", new Blob(["node,balance\nport,-7\nhub,0\ntown,6"]), "nodes.csv");
  const request = new Response(form);
  const [body, headers] = [Buffer.from(await request.arrayBuffer()), Object.fromEntries(request.headers)];
  const query = "column=from%3Dvon&column=to%3Dnach";
  expect((await world.call(ADMIN, "PUT", `${M}?${query}`, body, headers)).body.detail).toContain("positive=");
  await world.ok(ADMIN, "PUT", `${M}?${query}&positive=demand`, body, headers);
  expect((await world.clear()).total).toBe("5");
});

test("the solver's forecast of long levels is a warning", async () => {
  vi.mocked(forecastLongLevels).mockReturnValueOnce("use fewer digits");
  expect((await newWorld().ok(ADMIN, "PUT", M, rhine())).warnings).toContain("use fewer digits");
});

test("a trial round that takes too long is stopped, and the market is stored with a warning", async () => {
  const world = newWorld();
  vi.mocked(forecastLongLevels).mockImplementationOnce((_market, _rule, progress) => {
    world.time += 11_000;
    progress();
  });
  const { warnings } = await world.ok(ADMIN, "PUT", M, withFirst(rhine(), "links", { weight: "7" }));
  expect(warnings).toContainEqual(expect.stringMatching(/stopped after 10 s.*fewer digits/));
});

describe("in a network", () => {
  test.each(["edge-fair", "egalitarian"])("links and nodes report through one gate under the %s rule", async (rule) => {
    const world = await worldWith(network({ rule }));
    const report = (key, ...reports) => world.call(key, "POST", `${M}/reports`, { reports });
    const rows = [
      { node: "port", supply: "9" },
      { node: "port", demand: "1" },
      { link: "a1", capacity: "6" },
    ];
    expect((await report(world.ann, ...rows)).body.signed.reported).toEqual(rows);
    expect((await report(world.bob, { node: "town", demand: "7" })).status).toBe(202);
    expect((await report(world.bob, { node: "hub", demand: "7" })).body.detail).toBe(
      'reports[0].node: node "hub" is not yours to report',
    );
    expect((await world.clear()).total).toBe("8");
    expect(await world.all(`${M}/rounds/latest/allocations`)).toMatchObject([
      { allocation: "6" },
      { allocation: "6", reversed: true },
      { allocation: "1" },
    ]);
  });

  test("the admin is told who could gain in sum, and where an allocation is not private", async () => {
    const { uncovered, exposed, warnings } = await newWorld().ok(ADMIN, "PUT", M, network());
    expect(uncovered.rows.map(({ operator }) => operator)).toEqual(["ann", "bob"]);
    expect(exposed.rows).toContainEqual({ node: "hub", operators: ["ann", "bob"] });
    expect(warnings).toEqual(
      [/2 operators, such as "ann".*a link, "a1", and for a node/, /one rival at 3 nodes/].map((text) =>
        expect.stringMatching(text),
      ),
    );
  });
});

describe("an upload", () => {
  async function uploaded(world, text) {
    const path = `${M}/uploads/${(await world.ok(ADMIN, "POST", `${M}/uploads`)).id}`;
    const bytes = Buffer.from(text);
    await world.ok(ADMIN, "PUT", `${path}/parts/1`, bytes.subarray(9));
    expect((await world.call(ADMIN, "POST", path, { parts: 2 })).body.detail).toMatch(/part 0 has not/);
    await world.ok(ADMIN, "PUT", `${path}/parts/0`, bytes.subarray(0, 9));
    expect((await world.call(ADMIN, "POST", path, { parts: 1 })).body.detail).toMatch(/more parts/);
    for (const _ of ["once", "again"])
      expect((await world.ok(ADMIN, "POST", path, { parts: 2 })).status).toBe("reading");
    expect((await world.call(ADMIN, "PUT", `${path}/parts/0`, bytes)).status).toBe(409);
    return path;
  }

  test.each([
    ["changed", (stored, name) => stored.set(name, Buffer.from("{}"))],
    ["lost", (stored, name) => stored.delete(name)],
  ])("fails, and names the part that was %s in storage", async (_, damage) => {
    const world = newWorld();
    const path = await uploaded(world, JSON.stringify(rhine()));
    damage(
      world.blobs.stored,
      [...world.blobs.stored.keys()].find((name) => /^uploads.*\/1$/.test(name)),
    );
    await world.runStarted();
    const upload = await world.get(path);
    expect([upload.status, JSON.stringify(upload)]).toEqual([
      "failed",
      expect.stringContaining("part 1 of this upload"),
    ]);
    expect((await world.call(ADMIN, "GET", M)).status).toBe(404);
  });

  test("makes one version, however often it is read", async () => {
    const world = newWorld();
    const path = await uploaded(world, JSON.stringify({ unit: "🚢", ...rhine() }));
    await Promise.all(world.started.map(([, event]) => world.handlers.upload(event)));
    await world.runStarted();
    expect(await world.get(path)).toMatchObject({ status: "done", market: { version: 1, unit: "🚢" } });
    expect((await world.clear()).marketVersion).toBe(1);
  });

  test("says what is wrong with its file", async () => {
    const world = newWorld();
    const path = await uploaded(world, JSON.stringify(withFirst(rhine(), "links", { capacity: -1 })));
    await world.runStarted();
    expect(await world.get(path)).toMatchObject({
      status: "failed",
      problem: { errors: [{ place: "links[0].capacity" }] },
    });
  });

  test("that is read late does not replace a newer version", async () => {
    const world = await worldWith();
    const path = await uploaded(world, JSON.stringify(rhine({ unit: "old" })));
    await world.ok(ADMIN, "PUT", M, rhine({ unit: "new" }));
    await world.runStarted();
    expect([(await world.get(path)).problem.status, (await world.get(M)).unit]).toEqual([409, "new"]);
  });

  test("that is never read fails in the end", async () => {
    const world = newWorld();
    const path = await uploaded(world, JSON.stringify(rhine()));
    world.time += 3_600_000;
    expect((await world.get(path)).status).toBe("failed");
  });
});

test("a change that loses every race gives up, and asks to be sent again", async () => {
  const world = await worldWith();
  world.around = (name, [, change], proceed) => (name === "update" && change.set?.revision ? undefined : proceed());
  expect(await world.call(ADMIN, "POST", `${M}/pause`)).toMatchObject({
    headers: { "retry-after": "1" },
    body: { detail: expect.stringContaining("too many changes") },
  });
});

test("If-Match: * replaces a market but makes none, and a tag that is no version is refused", async () => {
  const world = await worldWith();
  const put = async (path, tag) => (await world.call(ADMIN, "PUT", path, rhine(), { "if-match": tag })).status;
  expect([await put(M, "*"), await put("/v1/markets/elbe", "*"), await put(M, '"one"')]).toEqual([200, 412, 400]);
});

test("a part that is empty, too large or past the file's end is refused", async () => {
  const world = await worldWith();
  const path = `${M}/uploads/${(await world.ok(ADMIN, "POST", `${M}/uploads`)).id}/parts/0`;
  await expect(world.ok(ADMIN, "PUT", path, new Uint8Array())).rejects.toThrow("400 the part is empty");
  await expect(world.ok(ADMIN, "PUT", path, new Uint8Array(limits.partBytes + 1))).rejects.toThrow(
    "413 a part has at most",
  );
  await expect(world.get(`${M}/file?part=1`)).rejects.toThrow("400 part: the file has 1 part");
});

describe("periods and priorities are refused", () => {
  const message = expect.stringContaining("the service's rounds have no periods or priorities");

  test.each([
    ["periods", JSON.parse(readFileSync("examples/dry-season.json", "utf8"))],
    ["nodes[0].priority", withFirst(network(), "nodes", { priority: 1 })],
  ])("in a market's %s, before any fault that would be no use to mend", async (place, market) => {
    const { body } = await newWorld().call(ADMIN, "PUT", M, market);
    expect(body).toMatchObject({ status: 400, errors: [{ place, message }] });
  });

  test.each(["links.delay", "links.opening", "links.closing", "links.priority", "nodes.priority"])(
    "in a patch of %s",
    async (path) => {
      const [[list, term], market, world] = [path.split("."), network(), newWorld()];
      await world.call(ADMIN, "PUT", M, market);
      const { body } = await world.call(ADMIN, "PATCH", M, { [list]: [{ id: market[list][0].id, [term]: 1 }] });
      expect(body).toMatchObject({ status: 400, errors: [{ place: `${list}[0].${term}`, message }] });
    },
  );
});
