import { expect, test } from "vitest";
import { formatPath } from "../../lib/api/routes.ts";
import { solve } from "../../lib/index.ts";
import { checkInclusionProof, checkRun } from "../../lib/signed/check-documents.ts";
import { answers, caseMarket, caseNames, flowsOf } from "../support/cases.ts";
import { pinned, resultOf } from "./published.ts";
import { ADMIN, iso, M, newWorld, rhine, START, worldWith } from "./world.ts";

test("a report goes through the queue into a signed round", async () => {
  const world = await worldWith();
  const receipt = await world.report(world.ann, { a1: "7", a2: 9 });
  expect(receipt).toMatchObject({ operator: "ann", rows: 2, acceptedAt: iso(START), nextGate: null });
  const status = () => world.get(`${M}/reports/${receipt.id}`, world.ann);
  expect(await status()).toMatchObject({ status: "queued", round: null });
  await world.deliver();
  expect(await status()).toMatchObject({ status: "stored", round: null });

  const round = await world.clear();
  expect(round).toMatchObject({ id: "20300501-060000-500", status: "published", total: "12", resultParts: 1 });
  expect(await status()).toMatchObject({ status: "counted", round: round.id });
  expect(await world.get(`${M}/rounds/latest`, world.bob)).toEqual(round);

  const market = rhine();
  [market.links[0].capacity, market.links[2].capacity] = ["7", "9"];
  const { signed: _, ...result } = await resultOf(world);
  expect(result).toEqual(solve(market));
  expect(await world.all(`${M}/rounds/latest/allocations`)).toEqual(result.links);
  expect(await world.all(`${M}/rounds/latest/allocations`, world.ann)).toEqual([result.links[0], result.links[2]]);

  const proof = checkInclusionProof(await world.get(`${M}/rounds/latest/links/a2/proof`, world.ann), pinned);
  expect(proof).toMatchObject({ capacity: "9", flow: "5", reason: "shared", report: receipt.id });
  expect(proof.explanation).toMatch(/supply at port runs out.*1 other link/);
  expect(world.events).toMatchObject([{ market: "rhine", round: round.id, total: "12" }]);
  expect(world.metrics.map(([name]) => name)).toEqual([
    "ReportsAccepted",
    "ReportsStored",
    "RoundsPublished",
    "RoundSeconds",
  ]);
});

test.each(caseNames)("the service clears %s to its known flows", async (name) => {
  const world = await worldWith(caseMarket(name));
  await world.clear();
  expect(flowsOf(await world.get(`${M}/rounds/latest/result`))).toEqual(answers[name].flows);
});

test("rounds form a chain, and a report stands until it is replaced", async () => {
  const world = await worldWith();
  await world.report(world.ann, { a1: "3", a2: "4" });
  const first = await world.clear();
  const firstResult = await world.get(`${M}/rounds/${first.id}/result`);
  await world.clear();
  await world.report(world.ann, { a2: "unlimited" });
  await world.clear();
  expect(await world.capacities()).toEqual({ a1: "3", b1: "2", a2: "unlimited" });
  expect(checkRun({ items: await world.all(`${M}/rounds?limit=2`) }, pinned)).toHaveLength(3);
  expect(await world.get(`${M}/rounds/${first.id}/result`)).toEqual(firstResult);
  expect(await world.all(`${M}/history?limit=2`, world.ann)).toMatchObject([
    { holds: 2, cut: 1, offered: "unlimited", allocated: "10" },
    { holds: 2, cut: 0, offered: "7", allocated: "7" },
    { round: first.id },
  ]);
  expect((await world.all(`${M}/history?link=b1`))[0]).toMatchObject({ holds: 1, offered: "2", allocated: "2" });
  expect(await world.all(`${M}/history?link=b1`, world.ann)).toEqual([]);
});

test("long JSON numbers keep every digit", async () => {
  const [supply, capacity] = ["123456789012345678901234", "0.123456789012345678901234"];
  const world = await worldWith(JSON.stringify(rhine()).replace('"12"', supply));
  await world.ok(world.ann, "POST", `${M}/reports`, `{"reports":[{"link":"a1","capacity":${capacity}}]}`);
  await world.clear();
  const { suppliers, links } = await world.get(`${M}/rounds/latest/result`);
  expect([suppliers[0].supply, links[0].allocation]).toEqual([supply, capacity]);
  expect((await world.all(`${M}/history`))[0].offered).toBe(`2${capacity.slice(1)}`);
});

const ODD_IDS = ["__proto__", "constructor", "a/b", "a/proof", "🚢 Köln", "..", "50%?#&", "~2F", "\uffff\n", "latest"];

test.each(ODD_IDS)("%j can be the id of a market, an operator, a node and a link", async (id) => {
  const world = newWorld();
  const at = { market: id, operator: id, link: id, round: "latest" };
  const market = formatPath("putMarket", at);
  await world.ok(ADMIN, "PUT", market, {
    suppliers: [{ id, supply: 5 }],
    demanders: [{ id, demand: 5 }],
    links: [{ id, from: id, to: id, operator: id }],
  });
  const { key } = await world.ok(ADMIN, "POST", formatPath("issueKey", at));
  await world.ok(key, "POST", `${market}/reports`, { reports: [{ link: id, capacity: 3 }] });
  expect(world.messages[0].body + world.messages[0].group).toMatch(/^[ -~]+$/);
  await world.clear(market);
  const proof = checkInclusionProof(await world.get(formatPath("linkProof", at), key), pinned);
  expect(proof).toMatchObject({ id, allocation: "3", signed: { manifest: { market: id } } });
  expect(await world.get("/v1/me", key)).toEqual({ role: "operator", market: id, operator: id });
});

test("a link's id with a slash works with plain percent-encoding too", async () => {
  const world = await worldWith(rhine({ links: [{ id: "x/y z", from: "port", to: "basel", operator: "a/b" }] }));
  const key = await world.keyFor(encodeURIComponent("a/b"));
  await world.clear();
  const proof = await world.get(`${M}/rounds/latest/links/${encodeURIComponent("x/y z")}/proof`, key);
  expect(proof).toMatchObject({ id: "x/y z", reason: "unreported" });
});

test("an empty market clears", async () => {
  const world = await worldWith({ suppliers: [], demanders: [], links: [] });
  expect(await world.clear()).toMatchObject({ status: "published", total: "0" });
  for (const list of ["links", "operators", "rounds/latest/allocations", "rounds/latest/proofs"]) {
    expect(await world.get(`${M}/${list}`)).toEqual({ items: [], next: null });
  }
});
