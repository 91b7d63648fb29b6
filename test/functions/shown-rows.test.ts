// What a published round shows of a network, of the round before, and over time.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { solve } from "../../lib/index.ts";
import { checkInclusionProof, checkInclusionProofs } from "../../lib/signed/check-documents.ts";
import { flowsOf } from "../support/cases.ts";
import { smallNetwork } from "../support/random.ts";
import { pinned, resultOf } from "./published.ts";
import { ADMIN, iso, M, newWorld, rhine, START, worldWith } from "./world.ts";

const fixture = (name) => JSON.parse(readFileSync(`test/fixtures/${name}.json`, "utf8"));
const LATEST = `${M}/rounds/latest`;

/** Goods go from the port through the hub to the town, backwards over Bob's link. Nobody holds the spur. */
const corridor = () => ({
  agents: "both",
  nodes: [
    { id: "town", demand: "9", weight: "2", operator: "bob" },
    { id: "hub", lon: "6.7", lat: "51.4", operator: "cy" },
    { id: "port", supply: "10", demand: "1", operator: "ann" },
  ],
  links: [
    { id: "rail", from: "port", to: "hub", capacity: "20", weight: "2", operator: "ann" },
    { id: "spur", from: "port", to: "hub", capacity: "20" },
    { id: "line", from: "town", to: "hub", capacity: "7", twoWay: true, cost: "2.5", operator: "bob" },
  ],
});

test.each(Object.entries(fixture("network-answers")))(
  "the service clears %s to its known flows",
  async (name, byRule) => {
    const world = newWorld();
    for (const rule of ["edge-fair", "egalitarian"]) {
      await world.ok(ADMIN, "PUT", M, { ...fixture(`network-cases/${name}`), rule });
      await world.clear();
      expect(flowsOf(await resultOf(world))).toEqual(byRule[rule].flows);
    }
  },
);

test("the pages and proofs of seeded networks are the rows that solve gives", async () => {
  for (let seed = 0; seed < 12; seed++) {
    const rule = seed % 2 ? "egalitarian" : "edge-fair";
    const network = { ...smallNetwork(seed), agents: "both", rule, ...(seed % 3 === 0 && { lot: "1" }) };
    const world = newWorld();
    await world.ok(ADMIN, "PUT", M, network);
    const { id } = await world.clear();
    const { signed: _, ...result } = await resultOf(world);
    expect(result).toEqual(solve(network, { draw: id }));
    expect(await world.all(`${LATEST}/allocations`)).toEqual(result.links);
    expect(await world.all(`${LATEST}/nodes`)).toMatchObject(result.nodes);
    const proofs = checkInclusionProofs(await world.all(`${LATEST}/proofs?limit=5`), pinned);
    expect(proofs.map((proof) => proof.id)).toEqual([...result.links, ...result.nodes].map((row) => row.id));
  }
});

test("where both report, each operator sees its own rows and the unheld links at its nodes", async () => {
  const world = await worldWith(corridor());
  const reports = [
    { node: "port", demand: "4" },
    { link: "rail", capacity: "30" },
  ];
  const receipt = await world.ok(world.ann, "POST", `${M}/reports`, { reports });
  expect((await world.clear()).total).toBe("10");

  const ids = async (list, key) => (await world.all(`${M}/${list}`, key)).map(({ id }) => id);
  expect(await ids("rounds/latest/proofs", world.ann)).toEqual(["rail", "spur", "port"]);
  expect(await ids("rounds/latest/proofs", world.bob)).toEqual(["line", "town"]);
  expect(await ids("links", await world.keyFor("cy"))).toEqual(["spur"]);
  expect(await world.all(`${M}/nodes`, world.ann)).toMatchObject([
    { kind: "supplier", id: "port", node: true, amount: "10", report: null },
    { kind: "demander", id: "port", node: true, amount: "4", report: receipt.id },
  ]);
  expect(await world.all(`${M}/links`, world.bob)).toMatchObject([{ twoWay: true, cost: "2.5", capacity: "7" }]);

  const prove = async (row, key) => checkInclusionProof(await world.get(`${LATEST}/${row}/proof`, key), pinned);
  expect(await prove("links/line", world.bob)).toMatchObject({ flow: "6", reversed: true });
  expect(await prove("links/rail", world.ann)).toMatchObject({ flow: "4", weight: "2", report: receipt.id });
  expect(await prove("nodes/port", world.ann)).toMatchObject({
    shipped: "10",
    received: "4",
    supplyReport: null,
    demandReport: receipt.id,
  });
  for (const row of ["links/rail", "links/spur", "nodes/port"]) {
    expect((await world.call(world.bob, "GET", `${LATEST}/${row}/proof`)).status).toBe(403);
  }

  expect(await world.all(`${LATEST}/operators`)).toEqual([
    { operator: "ann", holds: 1, cut: 1, offered: "30", allocated: "4" },
    { operator: "bob", holds: 1, cut: 1, offered: "7", allocated: "6" },
  ]);
  expect(await world.all(`${M}/history?kind=nodes`, world.bob)).toMatchObject([
    { cut: 1, offered: "9", allocated: "6" },
  ]);
  expect(await world.all(`${M}/history?operator=cy`)).toMatchObject([{ holds: 1, offered: "0" }]);
});

test("one operator's 24 places change no figure that another is shown", async () => {
  const links = ["ann", "bob", "bob", "bob"].map((operator, id) => ({
    id,
    from: "port",
    to: "basel",
    capacity: 9,
    operator,
  }));
  const world = await worldWith(rhine({ links }));
  const long = `0.${"9".repeat(24)}`;
  await world.report(world.ann, { 0: long });
  await world.clear();
  for (const { allocation, explanation } of await world.all(`${LATEST}/allocations?explain=true`, world.bob)) {
    expect([allocation, explanation.match(/[\d.]{5,}/)[0]]).toEqual(["3.666666666", "3.666666666"]);
  }
  expect(await world.all(`${M}/history`, world.bob)).toMatchObject([{ allocated: "10.999999998" }]);
  expect(await world.all(`${M}/history?link=1`, world.bob)).toMatchObject([{ allocated: "3.666666666" }]);
  expect(await world.all(`${LATEST}/allocations`, world.ann)).toMatchObject([{ allocation: long }]);
  expect((await resultOf(world)).links[1].allocation).toBe("3.666666666666666666666667");
});

test("rows show their figures in the round before, but not those of another operator", async () => {
  const world = await worldWith();
  const previous = async (key, list = "allocations") => {
    const rows = await world.all(`${LATEST}/${list}?previous=true`, key);
    return Object.fromEntries(rows.map((row) => [row.id, row.previous]));
  };
  await world.clear();
  expect(await previous(world.bob)).toEqual({ b1: null });
  await world.report(world.ann, { a1: "8" });
  await world.clear();
  expect(await previous(world.ann)).toEqual({
    a1: { capacity: "1", allocation: "1" },
    a2: { capacity: null, allocation: "0" },
  });
  expect((await previous(ADMIN, "nodes")).port).toEqual({ supply: "12", shipped: "3" });

  const [a1, b1] = rhine().links;
  await world.ok(ADMIN, "PUT", M, rhine({ links: [b1, { ...a1, id: "new" }, { ...a1, operator: "bob" }] }));
  await world.clear();
  expect(await previous(world.bob)).toEqual({ b1: { capacity: "2", allocation: "2" }, a1: null });
  expect(await previous(ADMIN)).toMatchObject({ new: null, a1: { capacity: "8", allocation: "8" } });
});

test("history takes a range of gates, with both ends, across pages", async () => {
  const world = await worldWith();
  const gates = [0, 1, 2, 3, 4].map((hour) => iso(START + hour * 3_600_000));
  for (const gate of gates) {
    world.time = Date.parse(gate);
    await world.clear();
  }
  const between = async (query) => (await world.all(`${M}/history?limit=2&${query}`)).map(({ gate }) => gate).reverse();
  expect(await between(`from=${gates[1]}&to=${gates[3]}`)).toEqual(gates.slice(1, 4));
  expect(await between("from=2030-05-01T11:00:00%2B02:00")).toEqual(gates.slice(3));
  expect(await between("to=9999-12-31T23:59:59-12:00")).toEqual(gates);
  expect(await between("to=0001-01-01T00:00:00Z")).toEqual([]);
  expect((await world.call(ADMIN, "GET", `${M}/history?from=yesterday`)).body.detail).toMatch(/^from: must be a time/);
});

test("a plan that another has replaced is not shown, and is again once that is withdrawn", async () => {
  const world = await worldWith();
  const dates = { effectiveAt: iso(START + 5000), expiresAt: iso(START + 9000) };
  await world.report(world.bob, { b1: "0" }, dates);
  const { id } = await world.report(world.bob, { b1: "1" }, dates);
  await world.clear();
  const plans = async () => (await world.all(`${M}/links`, world.bob))[0].planned;
  expect(await plans()).toEqual([{ amount: "1", report: id, ...dates }]);
  await world.ok(world.bob, "POST", `${M}/reports/${id}/withdraw`);
  expect(await plans()).toMatchObject([{ amount: "0" }]);
});
