// A plan is listed before it has a report number. These tests stop its request between the two writes.
import { expect, test } from "vitest";
import { ADMIN, HOUR, inHours, M, rhine, worldWith } from "./world.ts";

const sendPlan = (world) => world.report(world.ann, { a1: "0" }, { effectiveAt: inHours(2) });
const plansInNextReceipt = async (world) => (await world.report(world.ann, { a1: "6" })).signed.receipt.plans;

/** Sends a plan, and holds its request at the write of its number. `resume` lets it go on, and gives its receipt. */
async function stallPlan(world) {
  const stalled = new Promise((onStall) => {
    world.around = (name, [address, change], proceed) => {
      if (name !== "update" || !address.partition.startsWith("plans#") || !("number" in change.set)) return proceed();
      world.around = (_name, _arguments, next) => next();
      return new Promise(onStall).then(proceed);
    };
  });
  const receipt = sendPlan(world);
  const release = await stalled;
  return function resume() {
    release();
    return receipt;
  };
}

test("a plan whose request died leaves receipts unsure for a minute, and then counts for nothing", async () => {
  const world = await worldWith();
  await stallPlan(world);
  world.time += 59_999;
  expect(await plansInNextReceipt(world)).toBeNull();
  world.time += 1;
  expect(await plansInNextReceipt(world)).toEqual([]);

  const { id } = await sendPlan(world);
  await world.ok(world.ann, "POST", `${M}/reports/${id}/withdraw`);
  expect(await plansInNextReceipt(world)).toEqual([id]);
  world.time += 3 * HOUR;
  await world.clear();
  expect(await world.capacities()).toMatchObject({ a1: "6" });
});

test.each([
  ["keeps its number while it is waited for", 59_999, null, "r1", ["r2", "r1"]],
  ["takes a later number once a receipt has left it out", 60_000, [], "r3", ["r3", "r2"]],
])("a slow plan %s", async (_, stall, plansMeanwhile, id, listed) => {
  const world = await worldWith();
  const resume = await stallPlan(world);
  world.time += stall;
  expect(await plansInNextReceipt(world)).toEqual(plansMeanwhile);
  expect((await resume()).id).toBe(id);
  await world.deliver();
  expect((await world.all(`${M}/reports`)).map((report) => report.id)).toEqual(listed);
  expect(await plansInNextReceipt(world)).toEqual([id]);
  world.time += 3 * HOUR;
  await world.clear();
  expect(await world.capacities()).toMatchObject({ a1: "0" });
});

test("a plan that meets a new version abandons its first listing at once", async () => {
  const world = await worldWith();
  await world.report(world.ann, { a1: "3" });
  await world.ok(ADMIN, "PUT", M, rhine({ suppliers: [{ id: "port", supply: "13" }] }));
  const numbers = [];
  world.around = (name, [address, change], proceed) => {
    if (name === "update" && address.partition.startsWith("plans#")) numbers.push(change.set.number ?? "listed");
    return proceed();
  };
  const { id } = await sendPlan(world);
  expect(numbers).toEqual(["listed", 0, "listed", 2]);
  expect(await plansInNextReceipt(world)).toEqual([id]);
});
