import { expect, test } from "vitest";
import { routes } from "../../lib/api/routes.ts";
import { tourOf } from "./tour.ts";
import { ADMIN, M, reportOf, rhine, worldWith } from "./world.ts";

const IN_MARKET = ["admin", "auditor", "owner", "neighbour"];
const ANY_KEY = [...IN_MARKET, "foreign auditor", "foreign operator"];
const NO_KEY = ["nobody", "forged", "revoked"];

// Written out apart from the table of routes, so that a slip there shows here.
const ALLOWED = [
  [[...ANY_KEY, ...NO_KEY], "health openApi"],
  [ANY_KEY, "me publicKey listMarkets"],
  [IN_MARKET, "getMarket listLinks listNodes listReports listRounds getRound history"],
  [IN_MARKET, "listAllocations listNodeAllocations listProofs listWitnesses"],
  [["admin", "owner", "neighbour"], "listWebhooks"],
  [["auditor"], "addWitness"],
  [["admin", "owner"], "withdrawReport"],
  [["admin"], "archiveMarket unarchiveMarket putWebhook deleteWebhook"],
  [
    ["admin", "auditor", "owner"],
    "getReport listReportRows getReceipt linkProof supplierProof demanderProof nodeProof",
  ],
  [["admin", "auditor"], "listOperators listOperatorTotals getResult getMarketFile"],
  [["owner"], "report"],
  [["admin"], "putMarket patchMarket pauseMarket resumeMarket startUpload putUploadPart finishUpload getUpload"],
  [["admin"], "issueKey issueAuditorKey listKeys rotateKey revokeKey discardReport closeGate cancelRound"],
].flatMap(([callers, names]) => names.split(" ").map((name) => [name, callers]));

test("the table below names every route", () => {
  expect(ALLOWED.map(([name]) => name).sort()).toEqual(Object.keys(routes).sort());
});

test.each(ALLOWED)("%s admits its callers alone, and a refusal changes nothing", async (name, allowed) => {
  const { world, keys, callAs } = await tourOf(name);
  const stored = () => structuredClone([...world.table.partitions].filter(([name]) => !name.startsWith("meter")));
  const before = stored();
  for (const caller of Object.keys(keys).filter((caller) => !allowed.includes(caller))) {
    const isHidden = routes[name].path.includes("{report}") && name !== "discardReport" && caller === "neighbour";
    expect([caller, (await callAs(caller)).status]).toEqual([
      caller,
      NO_KEY.includes(caller) ? 401 : isHidden ? 404 : 403,
    ]);
  }
  expect(stored()).toEqual(before);
  for (const caller of allowed) expect(routes[name].statuses, caller).toContain((await callAs(caller)).status);
});

const SECRET = "731.337";

test("nothing that an operator can read, and no log, metric or event, holds another's capacity or a key", async () => {
  const world = await worldWith();
  await world.report(world.ann, { a1: SECRET });
  await world.report(world.ann, { a2: SECRET }, { effectiveAt: "2030-06-01T00:00:00Z" });
  await world.report(world.bob, { b1: "50" });
  await world.call(world.ann, "POST", `${M}/reports`, reportOf({ a1: `-${SECRET}` }));
  await world.deliver([
    { body: `{"contents": ${SECRET} broken`, group: "g" },
    { body: `{"format": "${SECRET}"}`, group: "h" },
  ]);
  world.around = (name, _, proceed) => (name === "sign" ? Promise.reject(new RangeError(SECRET)) : proceed());
  const blocked = await world.clear();
  world.around = (_, __, proceed) => proceed();
  await world.clear();

  const lists = [
    "links",
    "nodes",
    "reports",
    "history",
    ...["allocations", "nodes", "proofs"].map((list) => `rounds/latest/${list}`),
  ];
  const others = ["", "rounds", "history?link=a1", "links?search=a1", "rounds/latest/allocations?explain=true"];
  const seen = [blocked];
  for (const path of [...lists, ...others]) seen.push(await world.get(`${M}/${path}`, world.bob));
  for (const list of lists) expect((await world.call(world.bob, "GET", `${M}/${list}?operator=ann`)).status).toBe(403);
  expect(await world.all(`${M}/reports?planned=true`, world.bob)).toEqual([]);
  expect(await world.all(`${M}/reports?planned=true`, world.ann)).toHaveLength(1);
  expect(JSON.stringify(seen)).toContain("equally with 1 other link");
  expect(JSON.stringify(await world.get(`${M}/links?operator=ann`))).toContain(SECRET);

  const told = JSON.stringify([seen, world.logs, world.metrics, world.events]);
  for (const secret of [SECRET, world.ann.slice(-48), world.bob.slice(-48), ADMIN]) expect(told).not.toContain(secret);
  expect(JSON.stringify([...world.table.partitions.values()].map((items) => [...items]))).not.toContain(
    world.ann.slice(-48),
  );
});

test("operators see a result only if the market was open at its gate, and still is", async () => {
  const world = await worldWith();
  const statuses = ({ id }) =>
    Promise.all(
      ["result", "links/a1/proof"].map(
        async (path) => (await world.call(world.bob, "GET", `${M}/rounds/${id}/${path}`)).status,
      ),
    );
  const closed = await world.clear();
  await world.ok(ADMIN, "PUT", M, rhine({ open: true }));
  const open = await world.clear();
  expect([await statuses(closed), await statuses(open)]).toEqual([
    [403, 403],
    [200, 200],
  ]);
  await world.ok(ADMIN, "PUT", M, rhine());
  expect(await statuses(open)).toEqual([403, 403]);
});

test("a key sees its own market alone in the list", async () => {
  const world = await worldWith();
  for (const name of ["danube", "elbe"]) await world.ok(ADMIN, "PUT", `/v1/markets/${name}`, rhine());
  expect(await world.all("/v1/markets", world.ann)).toMatchObject([{ id: "rhine" }]);
  expect(await world.all("/v1/markets?limit=2")).toHaveLength(3);
});

test("a rotated key works through its grace, and a revoked one on no clock", async () => {
  const world = await worldWith();
  const works = async (key) => (await world.call(key, "GET", "/v1/me")).status === 200;
  const [{ id }] = await world.all(`${M}/keys?operator=ann`);
  const fresh = await world.ok(ADMIN, "POST", `${M}/keys/${id}/rotate`, { graceSeconds: 60 });
  await world.ok(ADMIN, "POST", `${M}/keys/${id}/rotate`, { graceSeconds: 600 });
  expect([await works(world.ann), await works(fresh.key)]).toEqual([true, true]);
  world.time += 60_000;
  expect([await works(world.ann), await works(fresh.key)]).toEqual([false, true]);
  expect((await world.call(ADMIN, "POST", `${M}/keys/${id}/rotate`)).status).toBe(409);
  await world.ok(ADMIN, "DELETE", `${M}/keys/${fresh.id}`);
  world.time -= 1000;
  expect(await works(fresh.key)).toBe(false);
  const listed = await world.all(`${M}/keys?limit=1`);
  expect(listed).toHaveLength(4);
  expect(Object.keys(listed[0])).toEqual(["id", "role", "operator", "createdAt", "endsAt", "active"]);
  expect((await world.call(ADMIN, "DELETE", `${M}/keys/${"0".repeat(16)}`)).status).toBe(404);
});
