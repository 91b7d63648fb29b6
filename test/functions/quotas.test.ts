import { expect, test } from "vitest";
import { limits } from "../../lib/limits.ts";
import { addresses } from "../../lib/service/storage/addresses.ts";
import { ADMIN, HOUR, inHours, M, reportOf, rhine, START, worldWith } from "./world.ts";

const send = (world, body, headers) => world.call(world.ann, "POST", `${M}/reports`, body, headers);
const meterOf = (world, name) => world.table.get(addresses.meter("rhine", "ann", name));

/** What a limit's own refusal looks like, so that no other cause passes for it. */
const throttled = (limit, seconds) => ({
  status: 429,
  headers: { "retry-after": `${seconds}` },
  body: { type: "urn:edgefair:too-many-requests", detail: `the limit is ${limit}; try again in ${seconds} s` },
});
const UNTIL_MIDNIGHT = 18 * 3600;
const DATED_ROWS = "250,000 rows dated ahead in a day";
const REPORTS_IN_ROUND = "100,000 reports between two gates";
const tooManyRows = (limit) => ({
  status: 422,
  body: { type: "urn:edgefair:too-many-plans", detail: expect.stringContaining(limit) },
});

/** Sends reports until one is refused. An instance counts up to 100 before it learns what the others counted. */
async function sendUntilRefused(world, dates) {
  for (let accepted = 0; ; accepted++) {
    const answer = await send(world, reportOf({ a1: "4" }, dates));
    if (answer.status !== 202 || accepted > 100) return { ...answer, accepted };
  }
}

/** Ann has so many links, and the report has 1 for each. */
async function worldOfLinks(count) {
  const links = Array.from({ length: count }, (_, link) => ({
    id: `e${link}`,
    from: "port",
    to: "basel",
    operator: "ann",
  }));
  const world = await worldWith(rhine({ links }));
  return { world, ones: Object.fromEntries(links.map(({ id }) => [id, "1"])) };
}

test("one operator's flood of reports gets 429 until the next minute, and another's goes through", async () => {
  const world = await worldWith();
  for (let count = 0; count < limits.reportsInMinute; count++) await world.report(world.ann, { a1: "3" });
  expect(await send(world, reportOf({ a1: "4" }))).toMatchObject(throttled("1,000 reports in a minute", 60));
  expect(world.messages).toHaveLength(limits.reportsInMinute);
  await world.report(world.bob, { b1: "3" });
  world.time += 60_000;
  await world.report(world.ann, { a1: "4" });
});

test.each([
  ["round", "reports", limits.reportsInRound, {}, REPORTS_IN_ROUND],
  ["round", "rows", limits.reportedRowsInRound, {}, "10,000,000 rows between two gates"],
  ["plans", "rows", limits.plannedRowsInDay, { effectiveAt: inHours(100) }, DATED_ROWS],
])(
  "the %s meter stops %s at %i although another instance counted them, and starts afresh",
  async (meter, noun, limit, dates, words) => {
    const world = await worldWith(rhine({ schedule: { every: "1d" } }));
    const start = meter === "plans" ? START - (START % (24 * HOUR)) : 0;
    await world.table.update(addresses.meter("rhine", "ann", meter), { set: { start, [noun]: limit } });
    const accepted = meter === "plans" ? 0 : 100;
    expect(await sendUntilRefused(world, dates)).toMatchObject({ ...throttled(words, UNTIL_MIDNIGHT), accepted });
    world.time += 18 * HOUR;
    await world.report(world.ann, { a1: "4" }, dates);
  },
);

test("a gate on request starts the count between gates afresh, although the API remembers the record", async () => {
  const world = await worldWith();
  await world.table.update(addresses.meter("rhine", "ann", "round"), {
    set: { start: 0, reports: limits.reportsInRound },
  });
  expect(await sendUntilRefused(world)).toMatchObject(throttled(REPORTS_IN_ROUND, 60));
  await world.report(world.bob, { b1: "3" });
  await world.clear();
  await world.report(world.ann, { a1: "4" });
});

test("requests are counted over all of an operator's keys, and a clock that was ahead holds no count", async () => {
  const world = await worldWith();
  world.time += 24 * HOUR;
  for (let count = 0; count < limits.requestsInWindow; count++) await world.get("/v1/me", world.ann);
  expect(await world.call(await world.keyFor("ann"), "GET", M)).toMatchObject(throttled("3,000 requests in 10 s", 10));
  expect((await world.call(world.bob, "GET", M)).status).toBe(200);
  world.time = START;
  for (let count = 0; count < 100; count++) await world.get("/v1/me", world.ann);
});

test("a report that is refused uses none of the day's dated rows", async () => {
  const world = await worldWith();
  const dates = { effectiveAt: inHours(5) };
  await world.report(world.ann, { a1: "3" }, dates);
  await world.table.update(addresses.meter("rhine", "ann", "plans"), { set: { rows: limits.plannedRowsInDay - 1 } });
  expect(await send(world, reportOf({ a1: "3", a2: "3" }, dates))).toMatchObject(throttled(DATED_ROWS, UNTIL_MIDNIGHT));
  await world.report(world.ann, { a1: "3" }, dates);
  expect(await meterOf(world, "plans")).toMatchObject({ rows: limits.plannedRowsInDay });
});

test("an ordinary report costs five calls in the API, and two more with an Idempotency-Key", async () => {
  const world = await worldWith();
  await world.report(world.ann, { a1: "3" });
  const calls = [];
  world.around = (name, _, proceed) => calls.push(name) && proceed();
  await world.report(world.ann, { a1: "4" });
  expect(calls.splice(0)).toEqual(["get", "update", "update", "send", "update"]);
  await world.report(world.ann, { a1: "4" }, {}, { "idempotency-key": "k" });
  expect(calls).toHaveLength(7);
});

test("reports that all stand are refused at the bound, by name, and a withdrawal makes room", async () => {
  const { world, ones } = await worldOfLinks(400);
  const fitting = limits.standingRows.least / 400;
  const step = (count) => reportOf(ones, { expiresAt: inHours(9000 - count) });
  for (let count = 0; count < fitting; count++) await world.ok(world.ann, "POST", `${M}/reports`, step(count));
  await world.deliver();
  expect(await send(world, step(fitting))).toMatchObject(tooManyRows("20,000 rows in effect"));
  const reads = [];
  world.around = (name, _, proceed) => reads.push(name) && proceed();
  expect(await send(world, step(fitting))).toMatchObject(tooManyRows("20,000 rows in effect"));
  expect(reads).not.toContain("scan");
  await world.report(world.ann, ones);
  await world.ok(ADMIN, "POST", `${M}/reports/r9/withdraw`);
  await world.deliver();
  expect((await send(world, step(fitting))).status).toBe(202);
});

test("reports that replace each other do not add up, and a year of daily plans fits", async () => {
  const { world, ones } = await worldOfLinks(40);
  await world.table.update(addresses.meter("rhine", "ann", "standing"), { set: { dated: 40 * 799, ending: 19_960 } });
  for (const hours of [1, 2, 3]) await world.report(world.ann, ones, { expiresAt: inHours(hours) });
  const days = Array.from({ length: 365 }, (_, day) => ({
    effectiveAt: inHours(24 * day + 24),
    expiresAt: inHours(24 * day + 48),
  }));
  const reports = days.flatMap((dates) => reportOf(ones).reports.map((row) => ({ ...row, ...dates })));
  for (const _ of ["planned", "revised"]) expect((await send(world, { reports })).status).toBe(202);
  const others = reports.map((row) => ({ ...row, effectiveAt: row.effectiveAt.replace(":00:00", ":30:00") }));
  world.onSleep = () => world.deliver();
  const answers = [await send(world, { reports: others }), await send(world, { reports: others })];
  expect(answers[1]).toMatchObject(tooManyRows("32,000 dated rows"));
});

test("a report far larger than its operator's share is refused by its size", async () => {
  const world = await worldWith();
  const rows = Array.from({ length: limits.standingRows.least + 1 }, (_, row) => `e${row},1`);
  expect((await send(world, `link,capacity\n${rows.join("\n")}`)).body.detail).toMatch(/limit of 20,000 rows/);
});

test("an operator has two large reports read at once, and no more", async () => {
  const world = await worldWith();
  const padded = JSON.stringify(reportOf({ a1: "3" })).padEnd(70_000);
  const answers = await Promise.all([1, 2, 3].map(() => send(world, padded)));
  expect(answers.filter(({ status }) => status !== 202)).toMatchObject([throttled("2 large reports at once", 1)]);
  expect((await send(world, padded)).status).toBe(202);
});
