import { formatPath, routes } from "../../lib/api/routes.ts";
import { countersign } from "../signed/keys.ts";
import { ADMIN, M, newWorld, reportOf, rhine } from "./world.ts";

/** Suppliers and demanders report. Ann has the port, Bob has Basel, and Cem has Bern. */
export const nodeMarket = (extra = {}) => ({
  agents: "nodes",
  suppliers: [{ id: "port", supply: "12", operator: "ann" }],
  demanders: [
    { id: "basel", demand: "20", operator: "bob" },
    { id: "bern", operator: "cem" },
  ],
  links: [
    { id: "a1", from: "port", to: "basel", capacity: "unlimited" },
    { id: "a2", from: "port", to: "basel", capacity: "unlimited" },
    { id: "c1", from: "port", to: "bern", capacity: "unlimited" },
  ],
  ...extra,
});

/** Links and nodes report. Goods go from Ann's port through a hub to Bob's town, or straight there at a higher cost. */
export const network = (extra = {}) => ({
  agents: "both",
  nodes: [{ id: "port", supply: "12", operator: "ann" }, { id: "hub" }, { id: "town", demand: "20", operator: "bob" }],
  links: [
    { id: "a1", from: "port", to: "hub", capacity: "5", operator: "ann" },
    { id: "b1", from: "town", to: "hub", capacity: "8", twoWay: true, operator: "bob" },
    { id: "c1", from: "port", to: "town", capacity: "30", cost: "3", operator: "cem" },
  ],
  ...extra,
});

/** A world in which each route has a request that succeeds, and a key for each kind of caller. */
export async function tourOf(name) {
  const world = newWorld();
  const isNodes = ["supplierProof", "demanderProof", "listNodes", "listNodeAllocations"].includes(name);
  const market =
    name === "nodeProof"
      ? network()
      : isNodes
        ? nodeMarket({ demanders: nodeMarket().demanders.map((node) => ({ ...node, operator: "ann" })) })
        : rhine({ lot: "1", unit: "t" });
  const other = "/v1/markets/danube";
  for (const path of [M, other]) await world.ok(ADMIN, "PUT", path, { ...market, schedule: { cron: "0 6 1 1 *" } });
  const auditorOf = async (path) => (await world.ok(ADMIN, "POST", `${path}/auditor-keys`)).key;
  const revoked = await world.ok(ADMIN, "POST", `${M}/operators/ann/keys`);
  await world.ok(ADMIN, "DELETE", `${M}/keys/${revoked.id}`);
  const owner = await world.ok(ADMIN, "POST", `${M}/operators/ann/keys`);
  const keys = {
    nobody: undefined,
    forged: owner.key.replace(/.$/, (last) => (last === "0" ? "1" : "0")),
    revoked: revoked.key,
    admin: ADMIN,
    auditor: await auditorOf(M),
    owner: owner.key,
    neighbour: await world.keyFor("bob"),
    "foreign auditor": await auditorOf(other),
    "foreign operator": await world.keyFor("ann", other),
  };

  const rows = isNodes ? { reports: [{ supplier: "port", supply: 9 }] } : reportOf({ a1: "20" });
  await world.ok(keys.owner, "POST", `${M}/reports`, { ...rows, effectiveAt: "2030-06-01T00:00:00Z" });
  const counted = await world.ok(keys.owner, "POST", `${M}/reports`, rows);
  const { signed } = await world.clear();
  const queued = await world.ok(keys.owner, "POST", `${M}/reports`, rows);
  const waiting = await world.ok(ADMIN, "POST", `${M}/rounds`);
  const upload = await world.ok(ADMIN, "POST", `${M}/uploads`);
  await world.ok(ADMIN, "PUT", `${M}/uploads/${upload.id}/parts/0`, market);
  if (name === "getUpload") await world.ok(ADMIN, "POST", `${M}/uploads/${upload.id}`, { parts: 1 });
  await world.runStarted();
  const webhook = { url: "https://hooks.example.com/a" };
  if (name.includes("Webhook")) await world.ok(ADMIN, "PUT", `${M}/operators/ann/webhook`, webhook);

  const path = formatPath(name, {
    market: "rhine",
    operator: "ann",
    key: owner.id,
    report: name === "discardReport" ? queued.id : counted.id,
    round: name === "cancelRound" ? waiting.id : "latest",
    link: "a1",
    node: "port",
    supplier: "port",
    demander: "basel",
    upload: upload.id,
    part: "0",
  });
  const body = {
    putMarket: market,
    patchMarket: { links: [{ id: "a1", cost: "2" }] },
    putUploadPart: market,
    finishUpload: { parts: 1 },
    report: rows,
    putWebhook: webhook,
    addWitness: countersign(signed.manifest),
  }[name];
  return { world, keys, body, callAs: (caller) => world.call(keys[caller], routes[name].method, path, body) };
}
