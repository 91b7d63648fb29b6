import { expect, test } from "vitest";
import { Client, ServiceError } from "../../client/index.ts";
import { problem, scripted } from "./scripted.ts";

const ROWS = [{ link: "a", capacity: "1" }];

test("a report is repeated under one idempotency key, and the next report has another", async () => {
  const { market, requests } = await scripted(["drop", problem(503), { body: { id: "r1" } }, { body: { id: "r2" } }]);
  expect(await market.report(ROWS)).toEqual({ id: "r1" });
  await market.report(ROWS);
  const keys = requests.map(({ headers }) => headers["idempotency-key"]);
  expect(keys.map((key) => key === keys[0])).toEqual([true, true, true, false]);
  expect(requests[0].headers.authorization).toBe("Bearer secret");
  expect(JSON.parse(requests[2].bytes)).toEqual({ reports: ROWS });
});

test("Retry-After is waited out, even by a call that is otherwise not repeated", async () => {
  const { market, requests } = await scripted([{ ...problem(429), headers: { "retry-after": "1" } }, { body: {} }]);
  await market.issueKey("ann");
  expect(requests[1].at - requests[0].at).toBeGreaterThanOrEqual(1000);
});

test.each([["3600"], [new Date(Date.now() + 3_600_000).toUTCString()]])(
  "a wait of an hour is an error",
  async (wait) => {
    const { market, requests } = await scripted([{ ...problem(429), headers: { "retry-after": wait } }]);
    await expect(market.get()).rejects.toMatchObject({ status: 429 });
    expect(requests).toHaveLength(1);
  },
);

test("retries end, with the last error", async () => {
  const { market, requests } = await scripted(() => ({ status: 502, body: "<h1>Bad gateway</h1>" }), { retries: 1 });
  await expect(market.get()).rejects.toThrow(/answered with status 502$/);
  expect(requests).toHaveLength(2);
});

test("a refusal is not repeated, and names each fault", async () => {
  const errors = [{ place: "reports[0].link", message: "is unknown" }];
  const { market, requests } = await scripted([problem(422, { errors })]);
  const error = await market.report(ROWS).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ServiceError);
  expect(error).toMatchObject({ status: 422, message: "reports[0].link: is unknown", problem: { errors } });
  expect(requests).toHaveLength(1);
});

test.each(["patch", "issueKey", "issueAuditorKey", "rotateKey"])(
  "%s is not repeated after a lost reply",
  async (call) => {
    const { market, requests } = await scripted(["drop"]);
    await expect(market[call]("id")).rejects.toThrow("it may have been done all the same");
    expect(requests).toHaveLength(1);
  },
);

test("a request that stalls is given up on, and an abort ends the call", async () => {
  const stalled = await scripted(() => "stall", { timeoutSeconds: 0.05, retries: 0 });
  await expect(stalled.market.get()).rejects.toThrow("no answer in 0.05 s");
  const aborted = await scripted(() => problem(503), { retries: 99, signal: AbortSignal.timeout(50) });
  await expect(aborted.market.get()).rejects.toMatchObject({ name: "TimeoutError" });
});

test.each([302, 307])("a redirect with %i is not followed", async (status) => {
  const other = await scripted(() => ({ body: {} }));
  const { market } = await scripted([{ status, headers: { location: other.url } }]);
  await expect(market.report(ROWS)).rejects.toThrow(`redirects to ${other.url}`);
  expect(other.requests).toEqual([]);
});

test("a web page at the URL is called what it is", async () => {
  const { client } = await scripted([{ body: "<html>" }]);
  await expect(client.me()).rejects.toThrow("did not answer in JSON");
});

test("the URL may have a path, and may end in /v1/", async () => {
  const { url, requests } = await scripted([{ body: {} }]);
  await new Client({ url: `${url}/stage/v1/`, key: "secret\n" }).me();
  expect(requests[0]).toMatchObject({ path: "/stage/v1/me", headers: { authorization: "Bearer secret" } });
});

test("a bad URL, key or id is refused before anything is sent, and the key is not echoed", async () => {
  const { url, market, requests } = await scripted([]);
  expect(() => new Client({ url: "localhost:8080", key: "k" })).toThrow("the URL must be like");
  expect(() => new Client({ url, key: "top\nsecret" })).toThrow(/^the key is empty, or holds stray characters$/);
  await expect(market.issueKey("")).rejects.toThrow("the id of the operator is empty");
  expect(requests).toEqual([]);
});

test("lists go on past short and empty pages", async () => {
  const pages = { start: [[1, 2], "b"], b: [[], "c"], c: [[3], "d"], d: [[4], null] };
  const { market, requests } = await scripted(({ query }) => {
    const [items, next] = pages[query.cursor ?? "start"];
    return { body: { items, next } };
  });
  const links = market.links({ search: "a b&c" });
  expect(await links.page({ limit: 3 })).toEqual({ items: [1, 2, 3], next: "d" });
  expect(requests.map(({ query }) => query.limit)).toEqual(["3", "1", "1"]);
  expect(requests[2].query.search).toBe("a b&c");
  expect(await links.all()).toEqual([1, 2, 3, 4]);
  const looped = [];
  for await (const item of links) looped.push(item);
  expect(looped).toEqual([1, 2, 3, 4]);
});
