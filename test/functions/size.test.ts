import { expect, test, vi } from "vitest";
import { limits } from "../../lib/limits.ts";
import { checkInclusionProof } from "../../lib/signed/check-documents.ts";
import { findProof } from "../../lib/solver/find-proof.ts";
import { smallNetwork } from "../support/random.ts";
import { checked, resultOf } from "./published.ts";
import { ADMIN, iso, M, reportOf, rhine, START, worldWith } from "./world.ts";

vi.mock("../../lib/solver/find-proof.ts", { spy: true });

const DAY = 86_400_000;

/** Ann has every `stride`th link, and Bob the rest. */
const fan = (count, stride, idOf = (index) => `e${index}`) =>
  rhine({
    links: Array.from({ length: count }, (_, index) => {
      return { id: idOf(index), from: "port", to: "basel", capacity: "1", operator: index % stride ? "bob" : "ann" };
    }),
  });

async function costOf(world, work) {
  const cost = { calls: 0, bytes: 0 };
  world.around = async (name, args, proceed) => {
    const answer = await proceed();
    cost.calls++;
    cost.bytes += (name === "putDocument" ? args[1].length : 0) + (name === "getDocument" ? answer.length : 0);
    return answer;
  };
  await work();
  world.around = (_, __, proceed) => proceed();
  return cost;
}

test("the fiftieth round costs what the tenth does", async () => {
  const world = await worldWith();
  const costs = [];
  for (let round = 1; round <= 50; round++) {
    world.time += 1000;
    await world.report(world.ann, { a1: `${100 + round}` });
    await world.deliver();
    await world.ok(ADMIN, "POST", `${M}/rounds`);
    costs[round] = await costOf(world, world.runStarted);
  }
  expect(costs[50].calls).toBe(costs[11].calls);
  expect(costs[50].bytes).toBeLessThan(1.02 * costs[11].bytes);
});

test("an operator's report and pages cost the same in a market five times the size", async () => {
  const costs = [];
  for (const count of [4000, 20_000]) {
    const world = await worldWith(fan(count, count / 10));
    await world.clear();
    costs.push(
      await costOf(world, async () => {
        await world.report(world.ann, { e0: "5" });
        for (const list of ["links", "rounds/latest/allocations", "history"])
          await world.all(`${M}/${list}`, world.ann);
      }),
    );
  }
  expect(costs[1].calls).toBe(costs[0].calls);
  expect(costs[1].bytes).toBeLessThan(1.5 * costs[0].bytes);
});

test("pages, searches and proofs cross the stored chunks, and stay with one round", async () => {
  const world = await worldWith(fan(1300, 3));
  await world.report(world.bob, { e1: "0", e1298: "0" });
  for (const [link, status] of [
    ["e3", 403],
    ["e9999", 400],
  ]) {
    expect((await world.call(world.bob, "POST", `${M}/reports`, reportOf({ [link]: 1 }))).status).toBe(status);
  }
  await world.clear();
  const { links } = await world.get(`${M}/rounds/latest/result`);
  const allocations = `${M}/rounds/latest/allocations`;
  expect(await world.all(`${allocations}?limit=255`)).toEqual(links);
  expect(await world.all(`${allocations}?limit=100`, world.bob)).toEqual(links.filter((_, index) => index % 3));
  expect(await world.all(`${allocations}?limit=7&search=E12`)).toEqual(links.filter(({ id }) => id.includes("e12")));
  expect((await world.all(`${M}/links?limit=300`)).map(({ capacity }) => capacity)).toEqual(
    links.map(({ capacity }) => capacity),
  );
  const proofs = await world.all(`${M}/rounds/latest/proofs?search=99`, world.ann);
  expect(proofs.map((proof) => checkInclusionProof(proof).id)).toEqual([
    "e99",
    "e399",
    "e699",
    "e990",
    "e993",
    "e996",
    "e999",
    "e1299",
  ]);

  const { next } = await world.get(`${allocations}?limit=1298`);
  await world.report(world.bob, { e1298: "1" });
  const { id } = await world.clear();
  expect((await world.get(`${allocations}?cursor=${next}`)).items).toEqual(links.slice(1298));
  expect((await world.call(ADMIN, "GET", `${M}/rounds/${id}/allocations?cursor=${next}`)).status).toBe(400);
});

test("a flow too long for its leaf is whole in its proof", async () => {
  const [supply, held] = [`1/${10n ** 99n + 7n}`, "1"];
  const world = await worldWith(rhine({ suppliers: [{ id: "port", supply }] }));
  await world.report(world.bob, { b1: "0" });
  await world.clear();
  const proof = checkInclusionProof(await world.get(`${M}/rounds/latest/links/a1/proof`, world.ann));
  expect(proof).toMatchObject({ capacity: held, flow: supply });
});

test("long ids keep within the limits of a message, an item and an answer", async () => {
  const idOf = (index) => `${index}`.padEnd(500, '\u0001"é');
  const world = await worldWith(fan(3000, 1, idOf));
  await world.report(world.ann, Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [idOf(index), "2"])));
  expect(world.messages[0].body.length).toBeLessThan(1000);
  const round = await world.clear();
  expect(new Set(Object.values(await world.capacities()))).toEqual(new Set(["2"]));
  expect(await world.all(`${M}/rounds/latest/allocations?limit=${limits.itemsInPage}`)).toHaveLength(3000);

  const result = `${M}/rounds/latest/result`;
  const { status, headers } = await world.call(ADMIN, "GET", result);
  expect(status).toBe(302);
  const parts = [];
  for (let part = 0; part < round.resultParts; part++)
    parts.push((await world.call(ADMIN, "GET", `${result}?part=${part}`)).bytes);
  const copy = new URL(headers.location).pathname.slice(1);
  expect([copy.startsWith("uploads/"), Buffer.concat(parts).equals(world.blobs.stored.get(copy))]).toEqual([
    true,
    true,
  ]);
  expect(checked(JSON.parse(Buffer.concat(parts))).links).toHaveLength(3000);
  expect((await world.call(ADMIN, "GET", `${result}?part=${round.resultParts}`)).status).toBe(400);
});

test("a round in which no amount changed checks the last proof again, and solves nothing", async () => {
  const world = await worldWith();
  const solvesIn = async (change) => {
    await change();
    findProof.mockClear();
    expect((await world.clear()).status).toBe("published");
    return findProof.mock.calls.length;
  };
  expect(await solvesIn(() => world.report(world.ann, { a2: "20" }))).toBe(1);
  expect(await solvesIn(() => {})).toBe(0);
  expect(await solvesIn(() => world.report(world.ann, { a1: "1", a2: "20" }))).toBe(0);
  expect(await solvesIn(() => world.ok(ADMIN, "PUT", M, rhine({ open: true })))).toBe(0);
  expect((await resultOf(world)).links.map(({ allocation }) => allocation)).toEqual(["1", "2", "9"]);
  expect(await solvesIn(() => world.report(world.ann, { a1: "5" }))).toBe(1);

  await world.ok(ADMIN, "PUT", M, { ...smallNetwork(7), rule: "egalitarian" });
  expect([await solvesIn(() => {}), await solvesIn(() => {})]).toEqual([1, 0]);
});

test("a year of daily plans on each of 50 links adds a few bytes a plan to a round, and no calls", async () => {
  const world = await worldWith(fan(50, 1));
  const costOfRound = async () => {
    await world.clear();
    await world.ok(ADMIN, "POST", `${M}/rounds`);
    return costOf(world, world.runStarted);
  };
  const before = await costOfRound();
  const reports = Array.from({ length: 50 * 365 }, (_, row) => {
    const [link, day] = [row % 50, 1 + Math.floor(row / 50)];
    return { link: `e${link}`, capacity: (day * link) % 97, effectiveAt: iso(START + day * DAY) };
  });
  await world.ok(world.ann, "POST", `${M}/reports`, { reports });
  const after = await costOfRound();
  expect(after.calls).toBe(before.calls);
  expect((after.bytes - before.bytes) / (50 * 365)).toBeLessThan(20);
  world.time = START + 300 * DAY;
  await world.clear();
  expect((await world.capacities()).e5).toBe(`${(300 * 5) % 97}`);
});
