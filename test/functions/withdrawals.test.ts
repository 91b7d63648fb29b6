import { expect, test } from "vitest";
import { limits } from "../../lib/limits.ts";
import { ADMIN, HOUR, inHours, iso, M, START, worldWith } from "./world.ts";

const withdraw = (world, { id }, key = world.ann) => world.call(key, "POST", `${M}/reports/${id}/withdraw`);

test("from the next gate a withdrawn report is as if never sent, and published rounds stay", async () => {
  const world = await worldWith();
  await world.report(world.ann, { a1: "3" });
  await world.clear();
  const slip = await world.report(world.ann, { a1: "9", a2: "1" });
  const counted = await world.clear();
  const { body } = await withdraw(world, slip);
  expect(body).toMatchObject({ id: slip.id, status: "withdrawn", round: counted.id });
  expect(body.signed.receipt).toEqual({ ...slip.signed.receipt, withdrawnAt: body.withdrawnAt });
  expect((await world.all(`${M}/links`, world.ann)).map(({ capacity }) => capacity)).toEqual(["3", null]);
  await world.clear();
  expect(await world.capacities()).toMatchObject({ a1: "3", a2: null });
  expect(await world.capacities(counted.id)).toMatchObject({ a1: "9", a2: "1" });
  expect((await world.all(`${M}/reports`)).map(({ status }) => status)).toEqual(["withdrawn", "counted"]);
  expect((await world.get(`${M}/reports/${slip.id}/receipt`, world.ann)).signed).toEqual(body.signed);
});

test("in one millisecond, a withdrawal before the gate holds in its round and one after it does not", async () => {
  const world = await worldWith();
  const [first, second] = [await world.report(world.ann, { a1: "4" }), await world.report(world.ann, { a2: "5" })];
  await world.deliver();
  const before = (await withdraw(world, first)).body;
  const round = await world.ok(ADMIN, "POST", `${M}/rounds`);
  const after = (await withdraw(world, second, ADMIN)).body;
  await world.runStarted();
  expect([before.withdrawnAt, round.gate, after.withdrawnAt]).toEqual([iso(START), iso(START), iso(START + 1)]);
  expect(await world.capacities(round.id)).toMatchObject({ a1: "1", a2: "5" });
  expect((await world.all(`${M}/reports`)).map((report) => report.round)).toEqual([round.id, null]);
});

test("a plan is listed until it is called off, and repeats and races make one withdrawal", async () => {
  const world = await worldWith();
  const plan = await world.report(world.ann, { a1: "0" }, { effectiveAt: inHours(2), expiresAt: inHours(4) });
  const undated = await world.report(world.ann, { a1: "6" });
  expect(undated.signed.receipt.plans).toEqual([plan.id]);
  await world.clear();
  expect(await world.all(`${M}/reports?planned=true`, world.ann)).toMatchObject([{ id: plan.id }]);
  const answers = await Promise.all([1, 2, 3].map(() => withdraw(world, plan)));
  world.time += 3 * HOUR;
  answers.push(await withdraw(world, plan));
  expect(new Set(answers.map(({ body }) => JSON.stringify(body))).size).toBe(1);
  expect(await world.all(`${M}/reports?planned=true`, world.ann)).toEqual([]);
  await world.clear();
  expect((await world.capacities()).a1).toBe("6");
});

test("a withdrawal that dies at any call shows as withdrawn exactly if the round leaves the report out", async () => {
  for (let calls = 0, died = true; died; calls++) {
    const world = await worldWith();
    const report = await world.report(world.ann, { a1: "4" });
    await world.deliver();
    let left = calls;
    world.around = (_name, _args, proceed) => (left-- > 0 ? proceed() : Promise.reject(new Error("dead")));
    died = (await withdraw(world, report)).status === 500;
    world.around = (_name, _args, proceed) => proceed();
    await world.clear();
    const { status } = await world.get(`${M}/reports/${report.id}`);
    expect([status, (await world.capacities()).a1]).toEqual(status === "counted" ? [status, "4"] : ["withdrawn", "1"]);
    expect((await withdraw(world, report)).body.status).toBe("withdrawn");
    await world.clear();
    expect((await world.capacities()).a1).toBe("1");
  }
});

test("a report in the queue can be withdrawn, and a discarded one or a withdrawal cannot", async () => {
  const world = await worldWith();
  const lost = await world.report(world.ann, { a2: "4" });
  await world.ok(ADMIN, "DELETE", `${M}/reports/${lost.id}`);
  const queued = await world.report(world.ann, { a1: "4" });
  expect((await withdraw(world, lost)).status).toBe(409);
  expect((await withdraw(world, queued)).body).toMatchObject({
    status: "withdrawn",
    warnings: [expect.stringContaining("receipt")],
  });
  expect((await withdraw(world, { id: "r3" })).status).toBe(404);
  await world.clear();
  expect((await world.capacities()).a1).toBe("1");
});

test("an old report can be withdrawn only while it holds", async () => {
  const world = await worldWith();
  const [replaced, holding] = [await world.report(world.ann, { a1: "3" }), await world.report(world.ann, { a1: "4" })];
  await world.clear();
  world.time += (limits.withdrawalDays + 1) * 24 * HOUR;
  expect((await withdraw(world, replaced)).status).toBe(409);
  expect((await withdraw(world, holding)).status).toBe(200);
});
