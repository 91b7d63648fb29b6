// The service keeps only what can still matter. The model keeps every report for ever, and looks through them all.
import { expect, test } from "vitest";
import { dropSpentOffers, OffersBuilder } from "../../lib/service/amounts/offers.ts";
import { blobsWith } from "../functions/published.ts";
import { ADMIN, iso, M, newWorld, rhine, worldWith } from "../functions/world.ts";
import { seeded } from "../support/random.ts";

const SEEDS = Number(process.env.AMOUNT_SEEDS ?? 5);
const STEPS = 70;
const TICK = 1000;
const OPERATORS = ["ann", "bob"];

/** By arc, its operator. Links come and go and change hands, and the nodes are two lists or a network. */
function drawVersion(random, unit) {
  const holders = { "supplier port": "ann", "demander town": "bob" };
  for (const id of ["a", "b", "c"]) {
    if (random.next() < 0.9) holders[`link ${id}`] = random.next() < 0.85 ? "ann" : "bob";
  }
  const isNetwork = random.next() < 0.5;
  if (isNetwork) holders["demander port"] = "ann";
  const port = { id: "port", supply: "1", operator: "ann" };
  const town = { id: "town", demand: "1", operator: "bob" };
  const links = Object.entries(holders)
    .filter(([arc]) => arc.startsWith("link"))
    .map(([arc, operator]) => ({ id: arc.slice(5), from: "port", to: "town", capacity: "1", operator }));
  const lists = isNetwork ? { nodes: [town, { ...port, demand: "1" }] } : { suppliers: [port], demanders: [town] };
  return { holders, isNetwork, document: { agents: "both", unit, ...lists, links } };
}

function toRow(arc, amount, isNetwork) {
  const [kind, id] = arc.split(" ");
  if (kind === "link") return { link: id, capacity: amount };
  return { [isNetwork ? "node" : kind]: id, [kind === "supplier" ? "supply" : "demand"]: amount };
}

function expectedAmounts(offers, { holders }, time) {
  const findAmount = (arc, operator) =>
    offers
      .filter((offer) => offer.arc === arc && offer.operator === operator && !offer.isVoid)
      .filter(({ start, end }) => start <= time && time < end)
      .sort((a, b) => a.start - b.start)
      .at(-1)?.amount ?? "1";
  return Object.fromEntries(Object.entries(holders).map(([arc, operator]) => [arc, findAmount(arc, operator)]));
}

async function currentAmounts(world, key) {
  const links = (await world.all(`${M}/links?limit=2`, key)).map(({ id, capacity }) => [`link ${id}`, capacity]);
  const nodes = (await world.all(`${M}/nodes`, key)).map(({ kind, id, amount }) => [`${kind} ${id}`, amount]);
  return Object.fromEntries([...links, ...nodes]);
}

async function clearedAmounts(world) {
  expect((await world.clear()).status).toBe("published");
  const { links, nodes, suppliers, demanders } = await world.get(`${M}/rounds/latest/result`);
  const amounts = Object.fromEntries(links.map(({ id, capacity }) => [`link ${id}`, capacity]));
  for (const { id, supply, demand } of nodes ?? [...suppliers, ...demanders]) {
    if (supply !== undefined) amounts[`supplier ${id}`] = supply;
    if (demand !== undefined) amounts[`demander ${id}`] = demand;
  }
  return amounts;
}

test.each([...Array(SEEDS).keys()])(
  "seed %i: plans, withdrawals, versions and lost lists give the model's amounts",
  async (seed) => {
    const random = seeded(seed);
    const world = newWorld();
    let version = drawVersion(random, "t");
    await world.ok(ADMIN, "PUT", M, version.document);
    const keys = { ann: await world.keyFor("ann"), bob: await world.keyFor("bob") };
    const offers = [];
    const makeVoid = (test) => {
      for (const offer of offers.filter(test)) offer.isVoid = true;
    };

    const steps = {
      async report() {
        const operator = random.pick(["ann", ...OPERATORS]);
        const own = Object.keys(version.holders).filter((arc) => version.holders[arc] === operator);
        const arcs = [...new Set([random.pick(own), random.pick(own), own.at(-1)])];
        const sent = arcs.map((arc, index) => {
          const start = world.time + TICK * random.pick([0, 0, 0, 1, 4]);
          const end = start + TICK * random.pick([Infinity, Infinity, 2, 6, 20]);
          return { arc, operator, start, end, amount: `${offers.length + index + 2}` };
        });
        const reports = sent.map(({ arc, amount, start, end }) => ({
          ...toRow(arc, amount, version.isNetwork),
          ...(start > world.time && { effectiveAt: iso(start) }),
          ...(end < Infinity && { expiresAt: iso(end) }),
        }));
        const { id, acceptedAt } = await world.ok(keys[operator], "POST", `${M}/reports`, { reports });
        offers.push(...sent.map((offer) => ({ ...offer, id, start: Math.max(offer.start, Date.parse(acceptedAt)) })));
      },
      async withdraw() {
        const candidates = offers.filter(({ isVoid }) => !isVoid);
        const target = random.pick(random.pick([candidates, candidates.slice(-4)]));
        if (target === undefined) return;
        await world.ok(keys[target.operator], "POST", `${M}/reports/${target.id}/withdraw`);
        makeVoid(({ id }) => id === target.id);
      },
      async putVersion() {
        const { unit } = version.document;
        version = drawVersion(random, random.next() < 0.15 ? `${unit}+` : unit);
        await world.deliver();
        await world.ok(ADMIN, "PUT", `${M}?onUnitChange=lapse`, version.document);
        if (version.document.unit !== unit) makeVoid(() => true);
      },
      async clear() {
        makeVoid(({ arc, operator }) => version.holders[arc] !== operator);
        expect(await clearedAmounts(world)).toEqual(expectedAmounts(offers, version, world.time));
      },
      async look() {
        await world.deliver();
        const expected = expectedAmounts(offers, version, world.time);
        expect(await currentAmounts(world, ADMIN)).toEqual(expected);
        const own = Object.entries(expected).filter(([arc]) => version.holders[arc] === "ann");
        expect(await currentAmounts(world, keys.ann)).toEqual(Object.fromEntries(own));
      },
      loseList() {
        world.blobs.stored.delete(random.pick(blobsWith(world, "/standing").slice(-3)));
      },
    };
    const weights = { report: 7, clear: 6, withdraw: 4, look: 2, putVersion: 1, loseList: seed % 2 };
    const choices = Object.entries(weights).flatMap(([name, weight]) => Array(weight).fill(steps[name]));
    for (let step = 0; step < STEPS; step++) {
      await random.pick(choices)();
      world.time += TICK;
    }
    await steps.clear();
  },
);

test("what comes back may be withdrawn too, and then what that had overridden holds", async () => {
  const world = await worldWith();
  const ids = [];
  for (const capacity of ["3", "4", "5", "6"]) {
    ids.push((await world.report(world.ann, { a1: capacity })).id);
    await world.clear();
  }
  const withdraw = async (index) => {
    await world.ok(world.ann, "POST", `${M}/reports/${ids[index]}/withdraw`);
    await world.clear();
    return (await world.capacities()).a1;
  };
  expect([await withdraw(1), await withdraw(2), await withdraw(3), await withdraw(0)]).toEqual(["6", "6", "3", "1"]);
});

test("a rebuild from the log revives no report that lapsed while its link was gone", async () => {
  const world = await worldWith();
  await world.report(world.ann, { a1: "3", a2: "4" });
  await world.clear();
  for (const links of [rhine().links.slice(1), rhine().links]) {
    await world.ok(ADMIN, "PUT", M, rhine({ links }));
    await world.clear();
  }
  for (const name of blobsWith(world, "/standing")) world.blobs.stored.delete(name);
  await world.clear();
  expect(await world.capacities()).toEqual({ a1: "1", b1: "2", a2: "4" });
});

test("of a row's undated reports one stands, and a late retry stands until a newer report", () => {
  const standing = (...reports) => {
    const builder = new OffersBuilder();
    for (const [slot, sequence, acceptedAt, effectiveAt] of reports) {
      builder.push(0, "1", { slot, sequence, acceptedAt }, { effectiveAt, expiresAt: null });
    }
    return [...dropSpentOffers(builder.finish(), 1, 100).report];
  };
  const [first, second, retry, newer] = [
    [1, 1, 10, 10],
    [3, 3, 30, 30],
    [4, 2, 40, 20],
    [5, 5, 50, 50],
  ];
  expect(standing(second, first)).toEqual([3]);
  expect(standing(first, second, retry)).toEqual([4, 3]);
  expect(standing(first, second, retry, newer)).toEqual([5]);
});
