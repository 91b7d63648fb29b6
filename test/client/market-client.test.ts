import { describe, expect, test } from "vitest";
import { Rejection } from "../../client/index.ts";
import { solve } from "../../lib/index.ts";
import { limits } from "../../lib/limits.ts";
import { fanMarket, newHouse } from "../signed/house.ts";
import { newKeyring } from "../signed/keys.ts";
import { problem, scripted } from "./scripted.ts";

test("a long report is split, loses no row, and a fault is counted from the caller's first row", async () => {
  const rows = Array.from({ length: 24_000 }, (_, row) => ({ link: `${"é".repeat(200)}${row}`, capacity: "1" }));
  const refusal = problem(422, { errors: [{ place: "reports[5].link", message: "is unknown" }] });
  const { market, requests } = await scripted([{ body: { id: "r1" } }, { body: { id: "r2" } }, refusal]);
  const receipts = [];
  const sending = async () => {
    for await (const { id } of market.reportInParts(rows, { idempotencyKey: "monday" })) receipts.push(id);
  };
  const error = await sending().catch((thrown) => thrown);
  const parts = requests.map(({ bytes }) => JSON.parse(bytes).reports);
  expect(receipts).toEqual(["r1", "r2"]);
  expect(parts.flat()).toEqual(rows);
  expect(requests.every(({ bytes }) => bytes.length <= limits.partBytes)).toBe(true);
  expect(new Set(requests.map(({ headers }) => headers["idempotency-key"])).size).toBe(3);
  expect(error.message).toBe(`reports[${parts[0].length + parts[1].length + 5}].link: is unknown`);
});

test("waiting outlasts a blocked round, and says why where it cannot", async () => {
  const round = (status, detail) => ({ body: { id: "r1", status, detail } });
  const waited = async (answers, options) => (await scripted(answers)).market.waitForRound("r1", options);
  expect(await waited([round("clearing"), round("blocked"), round("published")])).toMatchObject({
    status: "published",
  });
  await expect(waited([round("cancelled")])).rejects.toThrow("round r1 was cancelled");
  await expect(waited(() => round("blocked", "a report is lost"), { timeoutSeconds: 0.1 })).rejects.toThrow(
    "round r1 is still blocked after 0.1 s: a report is lost",
  );
});

test("a market that changes between the parts of its download is not joined", async () => {
  const part = (version, body) => ({ headers: { "edgefair-parts": "2", etag: `"${version}"` }, body });
  const download = async (answers) => Buffer.from(await (await scripted(answers)).market.file()).toString();
  expect(await download([part(1, "ab"), part(1, "cd")])).toBe("abcd");
  await expect(download([part(1, "ab"), part(2, "cd")])).rejects.toThrow("new version");
});

test("a gate that is closed again after a lost answer carries the same key", async () => {
  const { market, requests } = await scripted(["drop", { body: { id: "r1" } }]);
  expect(await market.closeGate()).toEqual({ id: "r1" });
  expect(requests.map(({ headers }) => headers["idempotency-key"])).toEqual(Array(2).fill(expect.any(String)));
  expect(requests[1].headers["idempotency-key"]).toBe(requests[0].headers["idempotency-key"]);
});

describe("a house that cheats", () => {
  const house = newHouse();
  const result = solve(fanMarket("10", ["2", "9", "9"]));
  const honest = house.publish(result);

  async function served({ whole, prove }, options = { publicKey: house.publicKey }) {
    const text = Buffer.from(JSON.stringify(whole));
    const { market } = await scripted(({ path, query }) => {
      if (path.endsWith("/result")) return { body: query.part === "0" ? text.subarray(0, 99) : text.subarray(99) };
      if (path.endsWith("/proof")) return { body: prove(1) };
      // As a service of the first release answers.
      if (path.endsWith("/witnesses")) return problem(404);
      if (path.endsWith("/proofs")) return { body: { items: [prove(1)], next: null } };
      return { body: { ...honest.round, resultParts: 2 } };
    }, options);
    return market;
  }

  test("is told from an honest one", async () => {
    const market = await served(honest);
    expect((await market.result()).total).toBe("10");
    expect(await market.allocations().all()).toMatchObject([{ id: "e1", allocation: "4" }]);
    expect(await market.proof("link", "e1")).toMatchObject({ allocation: "4" });
    await expect(market.proof("link", "e2")).rejects.toThrow('the proof is of link "e1", not of link "e2"');
  });

  test("cannot leave out a witness that is required", async () => {
    const market = await served(honest, { witness: "ab".repeat(32) });
    for (const call of [() => market.result(), () => market.allocations().all(), () => market.proof("link", "e1")]) {
      await expect(call()).rejects.toMatchObject({ condition: "witness" });
    }
  });

  const raised = (row) => ({ ...row, capacity: "8" });
  test.each([
    [
      "a changed row",
      "root",
      {
        whole: { ...honest.whole, links: honest.whole.links.with(1, raised(honest.whole.links[1])) },
        prove: (at) => raised(honest.prove(at)),
      },
    ],
    ["another signer", "key", newHouse().publish(result)],
    ["another round", "manifest", house.publish(result, { round: "r0" })],
    ["another market", "manifest", house.publish(result, { market: "elbe" })],
  ])("cannot pass off %s", async (_, condition, published) => {
    const market = await served(published);
    for (const call of [() => market.result(), () => market.allocations().all(), () => market.proof("link", "e1")]) {
      await expect(call()).rejects.toMatchObject({ constructor: Rejection, condition });
    }
  });
});

test.each([
  ["pause", "POST", "pause"],
  ["resume", "POST", "resume"],
  ["unarchive", "POST", "unarchive"],
  ["discardReport", "DELETE", "reports/r1"],
  ["cancelRound", "DELETE", "rounds/r1"],
])("%s asks for %s %s", async (call, method, path) => {
  const { market, requests } = await scripted([{ body: { id: "answer" } }]);
  expect(await market[call]("r1")).toEqual({ id: "answer" });
  expect(requests).toMatchObject([{ method, path: `/v1/markets/rhine/${path}` }]);
});

test.each(["nodes", "webhooks"])("%s are listed for one operator", async (list) => {
  const { market, requests } = await scripted([{ body: { items: [{ operator: "ann" }], next: null } }]);
  expect(await market[list]({ operator: "ann" }).all()).toEqual([{ operator: "ann" }]);
  expect(requests).toMatchObject([{ method: "GET", path: `/v1/markets/rhine/${list}`, query: { operator: "ann" } }]);
});

test("a receipt that comes without its rows is given them, and is refused if they are not the signed ones", async () => {
  const rows = [
    { link: "a", capacity: "4" },
    { link: "b", capacity: "5" },
  ];
  const whole = await newKeyring().issueReceipt(rows);
  const bare = { ...whole, signed: { ...whole.signed, reported: undefined } };
  const receiptWith = async (last, id = "r5") => {
    const pages = [
      { items: [rows[0]], next: "1" },
      { items: [last], next: null },
    ];
    return (await scripted([bare, ...pages].map((body) => ({ body })))).market.receipt(id);
  };
  expect(await receiptWith(rows[1])).toEqual(whole);
  await expect(receiptWith({ link: "b", capacity: "6" })).rejects.toThrow(Rejection);
  await expect(receiptWith(rows[1], "r6")).rejects.toThrow(Rejection);
});

test("the witnesses are those of the latest round, unless one is named", async () => {
  const { market, requests } = await scripted(() => ({ body: { items: [{ witness: "w" }] } }));
  expect([await market.witnesses(), await market.witnesses("d1")]).toEqual(Array(2).fill([{ witness: "w" }]));
  expect(requests.map(({ path }) => path)).toEqual(
    ["latest", "d1"].map((round) => `/v1/markets/rhine/rounds/${round}/witnesses`),
  );
});
