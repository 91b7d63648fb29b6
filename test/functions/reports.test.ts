import { describe, expect, test } from "vitest";
import { limits } from "../../lib/limits.ts";
import { addresses } from "../../lib/service/storage/addresses.ts";
import { inCodePage } from "../files/support.ts";
import { newKey } from "../signed/keys.ts";
import { ADMIN, HOUR, inHours, iso, M, reportOf, rhine, START, worldWith } from "./world.ts";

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

  test.each([0, limits.idempotencyKeyLength + 1])("one of %i characters is refused", async (length) => {
    const world = await worldWith();
    await expect(world.report(world.ann, { a1: "3" }, {}, keyed("k".repeat(length)))).rejects.toThrow(
      "400 Idempotency-Key: must have from 1 to",
    );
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

describe("a calendar", () => {
  const outage = (link, capacity, from, to) => ({ link, capacity, effectiveAt: inHours(from), expiresAt: inHours(to) });

  test("gives each row its own dates, passes over those that have ended, and reads back as it was sent", async () => {
    const world = await worldWith();
    const reports = [
      outage("a1", "7", -9, -8),
      outage("a1", "0", 2, 3),
      outage("a1", "5", 1, 6),
      { link: "a2", capacity: "4" },
    ];
    const receipt = await world.ok(world.ann, "POST", `${M}/reports`, { reports });
    expect(receipt.warnings).toEqual([expect.stringMatching(/^1 row.*had ended/)]);
    const seen = [];
    for (const hours of [0, 1, 2, 3, 6]) {
      world.time = START + hours * HOUR;
      await world.clear();
      const { a1, a2 } = await world.capacities();
      seen.push(a1 + a2);
    }
    expect(seen).toEqual(["14", "54", "04", "54", "14"]);
    expect([await world.all(`${M}/reports/${receipt.id}/rows?limit=3`), receipt.signed.reported]).toEqual([
      reports,
      reports,
    ]);
  });

  test("in a table asks how its dates are written, and names a bad row by its place there", async () => {
    const world = await worldWith();
    const send = (query, rows) =>
      world.call(world.ann, "POST", `${M}/reports?${query}`, `link,capacity,valid from,valid until\n${rows}`);
    const [good, bad] = ["a1,0,03/06/2030 06:00,04/06/2030 06:00\n", "a2,0,03/06/2032 06:00,04/06/2032 06:00"];
    const query = "dateOrder=day-first&timeZone=Europe/Berlin";
    expect((await send("timeZone=Europe/Berlin", good)).body.detail).toContain("dateOrder=");
    expect((await send(query, good + bad)).body.detail).toMatch(/row 3.*366 days/);
    expect((await send(query, good)).body.effectiveAt).toBe("2030-06-03T04:00:00.000Z");
  });

  test.each([
    [[outage("a1", "0", 1, 2), outage("a2", "0", 3, 2)], "reports[1].expiresAt", /after/],
    [[outage("a1", "0", 1, 2), outage("a2", "0", 9000, 9001)], "reports[1].effectiveAt", /366 days/],
    [[outage("a1", "0", -1, 2), outage("a1", "1", -2, 3)], "reports[1].link", /in effect already/],
    [[outage("a1", "0", -3, -2), outage("a2", "0", -2, -1)], "reports[1].expiresAt", /passed/],
  ])("is refused whole for one bad row (%#)", async (reports, place, message) => {
    const world = await worldWith();
    const { body } = await world.call(world.ann, "POST", `${M}/reports`, { reports });
    expect([body.errors, world.messages]).toMatchObject([[{ place, message: expect.stringMatching(message) }], []]);
  });
});

test.each(["remembers it", "does not"])(
  "an end that has passed by the market's clock is refused, where the API %s",
  async (memory) => {
    const world = await worldWith();
    await world.report(world.ann, { a1: "3" });
    await world.table.update(addresses.marketRecord("rhine"), { set: { clock: START + 2 * HOUR } });
    if (memory === "does not") world.restartApi();
    const { body } = await world.call(
      world.ann,
      "POST",
      `${M}/reports`,
      reportOf({ a1: "4" }, { expiresAt: inHours(1) }),
    );
    expect(body.detail).toBe(`expiresAt: has passed: the market's time is ${inHours(2)}`);
    expect((await world.clear()).publishedAt).toBe(iso(START));
  },
);

test("a retry gets the same signed receipt from another instance, and a failure to sign loses no report", async () => {
  const world = await worldWith();
  world.around = (name, _, proceed) => (name === "sign" ? Promise.reject(new Error("no key")) : proceed());
  world.services.receiptSigner = newKey().signer;
  world.restartApi();
  const unsigned = await world.report(world.ann, { a1: "3" }, {}, keyed("k"));
  expect([unsigned.signed, unsigned.warnings]).toEqual([undefined, [expect.stringContaining("reports/r1/receipt")]]);
  world.around = (_, __, proceed) => proceed();
  const signed = await world.report(world.ann, { a1: "3" }, {}, keyed("k"));
  await world.ok(ADMIN, "PUT", M, rhine());
  await world.clear();
  world.restartApi();
  expect(await world.report(world.ann, { a1: "3" }, {}, keyed("k"))).toEqual(signed);
  expect(await world.get(`${M}/reports/r1/receipt`)).toEqual(signed);
  expect(signed.signed.receipt).toMatchObject({ id: "r1", market: "rhine", marketVersion: 1, plans: [] });
});

test.each([0, 2 * 60_000])("a receipt never omits an earlier plan, wherever that stalls for %i ms", async (stall) => {
  for (let calls = 0, hasStalled = true; hasStalled; calls++) {
    const world = await worldWith();
    let [left, during] = [calls, undefined];
    world.around = async (_name, _args, proceed) => {
      if (left-- !== 0) return proceed();
      world.time += stall;
      during = await world.report(world.ann, { a1: "6" });
      return proceed();
    };
    const plan = await world.report(world.ann, { a1: "0" }, { effectiveAt: inHours(2) });
    hasStalled = left < 0;
    if (during?.sequence > plan.sequence)
      expect(stall ? [[plan.id]] : [[plan.id], null]).toContainEqual(during.signed.receipt.plans);
    left = -1;
    expect((await world.report(world.ann, { a1: "7" })).signed.receipt.plans).toEqual([plan.id]);
  }
});

test("a file's code page is told by the operator's own ids", async () => {
  const links = [{ id: "Plzeň", from: "port", to: "basel", operator: "ann" }, rhine().links[1]];
  const world = await worldWith(rhine({ links }));
  const file = inCodePage("link,capacity\nPlzeň,7\n", "windows-1250");
  await world.ok(world.ann, "POST", `${M}/reports`, file, { "content-type": "text/csv" });
  await world.clear();
  expect(await world.capacities()).toEqual({ Plzeň: "7", b1: "2" });
});

test("a report's rows are asked for again while it is queued, and are gone once it is discarded", async () => {
  const world = await worldWith();
  const path = `${M}/reports/${(await world.report(world.ann, { a1: "3" })).id}`;
  const readRows = () => world.call(world.ann, "GET", `${path}/rows`);
  expect(await readRows()).toMatchObject({ status: 409, headers: { "retry-after": "1" } });
  world.time += HOUR;
  await world.ok(ADMIN, "DELETE", path);
  expect(await readRows()).toMatchObject({ status: 410, body: { detail: expect.stringContaining("discarded") } });
});
