import { describe, expect, test } from "vitest";
import { limits } from "../../lib/limits.ts";
import { addresses } from "../../lib/service/storage/addresses.ts";
import { iso, M, reportOf, rhine, START, worldWith } from "./world.ts";

const HOUR = 3_600_000;
const inHours = (hours) => iso(START + hours * HOUR);
const keyed = (key) => ({ "idempotency-key": key });

describe("Idempotency-Key", () => {
  test("a retry a year later gets the first receipt, and undoes nothing", async () => {
    const world = await worldWith();
    const dates = { expiresAt: inHours(1) };
    const first = await world.report(world.ann, { a1: "3" }, dates, keyed("k"));
    await world.report(world.ann, { a1: "4" });
    await world.clear();
    world.time += 366 * 24 * HOUR;
    expect(await world.report(world.ann, { a1: 3.0 }, dates, keyed("k"))).toEqual(first);
    expect(world.messages).toEqual([]);
  });

  test("other rows or dates under the same key are refused, and each operator has keys of its own", async () => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "3" }, {}, keyed("k"));
    for (const body of [reportOf({ a1: "4" }), reportOf({ a1: "3" }, { expiresAt: inHours(1) })]) {
      expect((await world.call(world.ann, "POST", `${M}/reports`, body, keyed("k"))).status).toBe(422);
    }
    expect((await world.report(world.bob, { b1: "3" }, {}, keyed("k"))).operator).toBe("bob");
  });

  test("requests that race with one key make one report", async () => {
    const world = await worldWith();
    const receipts = await Promise.all([1, 2, 3].map(() => world.report(world.ann, { a1: "3" }, {}, keyed("k"))));
    expect(new Set(receipts.map(({ id }) => id)).size).toBe(1);
    expect((await world.clear()).publishedAt).toBe(iso(START));
    expect(await world.all(`${M}/reports`)).toHaveLength(1);
  });
});

describe("dated reports", () => {
  async function capacityAfter(world, hours) {
    world.time = START + hours * HOUR;
    await world.deliver();
    const [current] = await world.all(`${M}/links`, world.ann);
    await world.clear();
    expect((await world.capacities()).a1).toBe(current.capacity);
    return current.capacity;
  }

  test("a planned outage begins, ends, and gives way to what was reported in the meantime", async () => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "5" });
    const outage = await world.report(world.ann, { a1: "0" }, { effectiveAt: inHours(2), expiresAt: inHours(4) });
    expect(await capacityAfter(world, 1)).toBe("5");
    await world.report(world.ann, { a1: "6" });
    await world.deliver();
    expect((await world.all(`${M}/links`, world.ann))[0]).toMatchObject({
      capacity: "6",
      planned: [{ amount: "0", report: outage.id, effectiveAt: inHours(2), expiresAt: inHours(4) }],
    });
    expect((await world.get(`${M}/reports/${outage.id}`)).status).toBe("stored");
    expect(await capacityAfter(world, 2)).toBe("0");
    expect((await world.get(`${M}/reports/${outage.id}`)).round).toBe("20300501-080000-500");
    expect(await capacityAfter(world, 4)).toBe("6");
  });

  test("a plan is replaced by one for the same time, and ended by a report during it", async () => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "0" }, { effectiveAt: inHours(1), expiresAt: inHours(9) });
    await world.report(world.ann, { a1: "2" }, { effectiveAt: inHours(1), expiresAt: inHours(9) });
    expect(await capacityAfter(world, 2)).toBe("2");
    await world.report(world.ann, { a1: "7" });
    expect(await capacityAfter(world, 3)).toBe("7");
  });

  test("a report that ends before any gate is shown as expired, and the market's own amount holds", async () => {
    const world = await worldWith();
    const { id } = await world.report(world.ann, { a1: "9" }, { expiresAt: inHours(1) });
    expect(await capacityAfter(world, 1)).toBe("1");
    expect(await world.get(`${M}/reports/${id}`)).toMatchObject({ status: "expired", round: null });
  });

  test("a date in the past gives no rank below an earlier report", async () => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "5" });
    await world.report(world.ann, { a1: "6" }, { effectiveAt: "2020-01-01T00:00:00+02:00" });
    expect(await capacityAfter(world, 1)).toBe("6");
  });
});

test.each([
  [reportOf({ a1: "3", a2: "-1" }), 400, "reports[1].capacity", /negative/],
  [reportOf({ a1: "lots" }), 400, "reports[0].capacity", /not an amount/],
  [reportOf({ a1: "4/3" }), 400, "reports[0].capacity", /fraction/],
  [reportOf({ a1: "3", nowhere: "3" }), 400, "reports[1].link", /unknown link "nowhere"/],
  [reportOf({ a1: "3", b1: "3" }), 403, "reports[1].link", /not yours/],
  [
    {
      reports: [
        { link: "a1", capacity: 1 },
        { link: "a1", capacity: 2 },
      ],
    },
    400,
    "reports[1].link",
    /repeated/,
  ],
  [{ reports: [{ link: "a1", capacity: 1, capcity: 2 }] }, 400, "reports[0].capcity", /unknown field/],
  [{ reports: [{ supplier: "port", supply: 1 }] }, 400, "reports[0].supplier", /supplies and demands are fixed/],
  [{ reports: [] }, 400, "reports", /empty/],
  ['{"reports": [', 400, "line 1, column 14", /./],
  ["", 400, "", /empty/],
  ["link,capacity\nK\uFFFDln,3", 400, "", /octet-stream/],
  ["link,capacity\na1,3\nb1,3", 403, expect.stringContaining("row 3"), /not yours/],
  [reportOf({ a1: 1 }, { effectiveAt: "tomorrow" }), 400, "effectiveAt", /zone/],
  [reportOf({ a1: 1 }, { effectiveAt: inHours(24 * 400) }), 400, "effectiveAt", /366 days/],
  [reportOf({ a1: 1 }, { expiresAt: inHours(-1) }), 400, "expiresAt", /passed/],
  [reportOf({ a1: 1 }, { effectiveAt: inHours(2), expiresAt: inHours(1) }), 400, "expiresAt", /after/],
])("the bad report %j is a problem with its place, and changes nothing", async (body, status, place, message) => {
  const world = await worldWith();
  const stored = () => [...world.table.partitions].filter(([name]) => !name.startsWith("meter"));
  const before = structuredClone(stored());
  const answer = await world.call(world.ann, "POST", `${M}/reports`, body, keyed("k"));
  expect(answer.headers["content-type"]).toBe("application/problem+json");
  expect(answer.body).toMatchObject({ status, errors: [{ place, message: expect.stringMatching(message) }] });
  expect([stored(), world.messages]).toEqual([before, []]);
});

test("a table in UTF-16 is a report, with its dates in the query", async () => {
  const world = await worldWith();
  const table = Buffer.from("\uFEFFLink;Capacity\r\na1;1,500\r\n", "utf16le");
  expect((await world.call(world.ann, "POST", `${M}/reports`, table)).body.detail).toContain("decimal=");
  const receipt = await world.ok(world.ann, "POST", `${M}/reports?decimal=comma&expiresAt=${inHours(1)}`, table);
  expect(receipt.expiresAt).toBe(inHours(1));
  await world.clear();
  expect((await world.capacities()).a1).toBe("1.5");
});

test("the usual slips with curl are named, or forgiven", async () => {
  const world = await worldWith();
  const send = async (body, type, query = "") =>
    (await world.call(world.ann, "POST", `${M}/reports${query}`, Buffer.from(body), { "content-type": type })).body;
  expect((await send("--x\r\n", "multipart/form-data; boundary=x")).detail).toMatch(
    /^the body is a form.*--data-binary/,
  );
  expect((await send("link,capacitya1,3", "application/x-www-form-urlencoded")).detail).toMatch(
    /--data-binary, not -d/,
  );
  const receipt = await send("link,capacity\na1,3", "text/csv", "?effectiveAt=2030-05-02T06:00:00+01:00");
  expect(receipt.effectiveAt).toBe("2030-05-02T05:00:00.000Z");
});

test("an operator lists its own reports, and the admin sees who has not reported", async () => {
  const world = await worldWith();
  const ids = [];
  for (let count = 0; count < 5; count++) ids.unshift((await world.report(world.ann, { a1: count })).id);
  await world.deliver();
  expect(await world.all(`${M}/operators?reported=false`)).toEqual([
    { id: "bob", holds: 1, lastReportAt: null, reported: false },
  ]);
  await world.report(world.bob, { b1: 1 });
  expect((await world.all(`${M}/reports?limit=2`, world.ann)).map(({ id }) => id)).toEqual(ids);
  expect(await world.all(`${M}/reports?limit=2`)).toHaveLength(6);
  await world.clear();
  expect(await world.all(`${M}/operators?reported=true`)).toEqual([]);
});

describe("rate limits", () => {
  test("one operator's flood of reports gets 429 until the next minute, and another's goes through", async () => {
    const world = await worldWith(rhine());
    for (let count = 0; count < limits.reportsInMinute; count++) await world.report(world.ann, { a1: "3" });
    const refused = await world.call(world.ann, "POST", `${M}/reports`, reportOf({ a1: "4" }));
    expect([refused.status, refused.headers["retry-after"]]).toEqual([429, "60"]);
    expect(world.messages).toHaveLength(limits.reportsInMinute);
    await world.report(world.bob, { b1: "3" });
    world.time += 60_000;
    await world.report(world.ann, { a1: "4" });
  });

  test.each([
    ["round", "reports", limits.reportsInRound, {}],
    ["round", "rows", limits.reportedRowsInRound, {}],
    ["plans", "rows", limits.plannedRowsInDay, { effectiveAt: inHours(100) }],
  ])("the %s meter stops %s at %i, and starts afresh", async (meter, noun, limit, dates) => {
    const world = await worldWith(rhine({ schedule: { every: "1d" } }));
    const start = meter === "plans" ? START - (START % (24 * HOUR)) : 0;
    await world.table.update(addresses.meter("rhine", "ann", meter), { set: { start, [noun]: limit - 1 } });
    // Another instance used all that, and this one learns of it at its first write.
    const unwritten = meter === "plans" ? 0 : 100;
    for (let count = 0; count < unwritten; count++) await world.report(world.ann, { a1: "3" }, dates);
    if (unwritten > 0)
      await world.table.update(addresses.meter("rhine", "ann", meter), { add: { [noun]: -unwritten } });
    await world.report(world.ann, { a1: "3" }, dates);
    const refused = await world.call(world.ann, "POST", `${M}/reports`, reportOf({ a1: "4" }, dates));
    expect([refused.status, refused.headers["retry-after"]]).toEqual([429, `${18 * 3600}`]);
    world.time += 18 * HOUR;
    await world.report(world.ann, { a1: "4" }, dates);
  });

  test("requests are counted over all of an operator's keys", async () => {
    const world = await worldWith();
    for (let count = 0; count < limits.requestsInWindow; count++) await world.get("/v1/me", world.ann);
    expect((await world.call(await world.keyFor("ann"), "GET", M)).status).toBe(429);
    expect((await world.call(world.bob, "GET", M)).status).toBe(200);
  });
});
