import { request } from "node:http";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { matchRoute } from "../../functions/routes/match.ts";
import { startGateway } from "../../infra/local/gateway.ts";
import { asLambda } from "../../infra/local/lambda.ts";
import { routes } from "../../lib/api/routes.ts";

const MEBIBYTE = 2 ** 20;

let handler = vi.fn();
let failures = [];
const gateway = await startGateway(0);
gateway.open({
  api: asLambda("api", (event) => handler(event)),
  sandboxedApi: asLambda("api", (event) => handler({ ...event, isSandboxed: true })),
  download: async () => false,
  onFailure: (error) => failures.push(error.message),
});
afterEach(() => vi.useRealTimers());
afterAll(() => gateway.stop());

async function send(path, options, answer = { statusCode: 204 }) {
  const events = [];
  failures = [];
  handler = async (event) => {
    events.push(event);
    return typeof answer === "function" ? answer() : answer;
  };
  const response = await fetch(gateway.url + path, options);
  return { response, event: events[0] };
}
const post = (body, type) => ({ method: "POST", body, headers: type ? { "content-type": type } : {} });

test("a request becomes an event of payload format 2.0", async () => {
  const { event } = await send("/v1/a?x=1&x=2&y=%C3%A9+z", { headers: { "Idempotency-Key": "K", cookie: "a=1; b=2" } });
  expect(event).toMatchObject({
    version: "2.0",
    rawPath: "/v1/a",
    rawQueryString: "x=1&x=2&y=%C3%A9+z",
    queryStringParameters: { x: "1,2", y: "é z" },
    headers: { "idempotency-key": "K" },
    cookies: ["a=1", "b=2"],
    requestContext: { http: { method: "GET", sourceIp: "127.0.0.1" } },
    isBase64Encoded: false,
  });
  expect(event).not.toHaveProperty("body");
  expect(event.headers).not.toHaveProperty("cookie");
});

test.each([
  ["/K%C3%B6ln%20Nord", "/Köln Nord"],
  ["/a%2Fb", "/a/b"],
  ["/a%252Fb", "/a/b"],
  ["/a%3Fb/c", "/a"],
  ["/a%253Fb", "/a?b"],
  ["/a%2525b", "/a%b"],
])("the path %s arrives as %s", async (path, rawPath) => {
  expect((await send(path)).event.rawPath).toBe(rawPath);
});

test.each(["/100%", "/percent%25done"])("the path %s is refused", async (path) => {
  const { response, event } = await send(path);
  expect([response.status, event]).toEqual([400, undefined]);
});

test("a body of a text type is read as UTF-8, and any other is base64", async () => {
  const latin1 = Buffer.from("Köln", "latin1");
  expect((await send("/", post(latin1, "text/csv"))).event).toMatchObject({
    body: "K\ufffdln",
    isBase64Encoded: false,
  });
  expect((await send("/", post("{}", "application/json; charset=utf-8"))).event.body).toBe("{}");
  for (const type of ["application/octet-stream", "application/x-www-form-urlencoded", undefined]) {
    expect((await send("/", post(latin1, type))).event).toMatchObject({ body: "S/Zsbg==", isBase64Encoded: true });
  }
});

test("an answer keeps its status, headers and bytes", async () => {
  const answer = { statusCode: 201, headers: { location: "/b" }, body: "AP8=", isBase64Encoded: true };
  const { response } = await send("/", {}, answer);
  expect([response.status, response.headers.get("location")]).toEqual([201, "/b"]);
  expect([...new Uint8Array(await response.arrayBuffer())]).toEqual([0, 255]);
});

test.each([
  ["4 MiB of bytes", Buffer.alloc(4 * MEBIBYTE), undefined, 204],
  ["5 MiB of bytes, which base64 takes past 6", Buffer.alloc(5 * MEBIBYTE), undefined, 413],
  ["5 MiB of text", "x".repeat(5 * MEBIBYTE), "text/plain", 204],
  ["4 MiB of quotes, which escaping doubles", '"'.repeat(4 * MEBIBYTE), "application/json", 413],
  ["11 MiB of text", "x".repeat(11 * MEBIBYTE), "text/plain", 413],
])("the limit of 6 MiB is on the whole event: %s", async (_, body, type, status) => {
  const { response, event } = await send("/", post(body, type));
  expect(response.status).toBe(status);
  expect(event === undefined).toBe(status === 413);
  if (status === 413) expect((await response.json()).detail).toMatch(/limit of 6 MiB; send a market as an upload/);
});

test("HEAD gives the length that the function states", async () => {
  const { response } = await send("/", { method: "HEAD" }, { statusCode: 200, headers: { "content-length": "42" } });
  expect(response.headers.get("content-length")).toBe("42");
});

test("a gzipped body of a text type keeps its bytes", async () => {
  const [body, headers] = [gzipSync("{}"), { "content-type": "application/json", "content-encoding": "gzip" }];
  expect((await send("/", { method: "POST", body, headers })).event.body).toBe(body.toString("base64"));
});

test("a link to a blob has the address under which the caller came", async () => {
  const answer = { statusCode: 302, headers: { location: "/documents/a?b" } };
  const follow = async (headers) =>
    (await send("/", { headers, redirect: "manual" }, answer)).response.headers.get("location");
  expect(await follow({})).toBe(`${gateway.url}/documents/a?b`);
  const proxied = { "x-forwarded-host": "house.example", "x-forwarded-proto": "https" };
  expect(await follow(proxied)).toBe("https://house.example/documents/a?b");
});

test.each([
  ["a short report", "/reports", post("link,capacity\na,1"), undefined],
  ["a long one", "/reports", post("x".repeat(70_000)), true],
  ["a workbook, however short", "/reports", post(zipSync({ a: new Uint8Array() })), true],
  ["a gzipped body", "/reports", post(gzipSync("a")), true],
  ["a PATCH", "/v1/markets/m", { method: "PATCH", body: "{}" }, true],
  ["a report's rows, however it is spelt", "/v1/markets/m/reports/r1/%2572ows", {}, true],
  ["a path that an encoded ? cuts short", "/v1/markets/m/links%3Fa", {}, true],
  ["a market's file", "/v1/markets/m/file?part=1", {}, true],
  ["the list of plans", "/v1/markets/m/reports/?limit=1&%70lanned=true", {}, true],
  ["a market that is named like a costly route", "/v1/markets/links", {}, undefined],
])("what may be costly runs in a sandbox: %s", async (_, path, options, isSandboxed) => {
  expect((await send(path, options)).event.isSandboxed).toBe(isSandboxed);
});

const COSTLY = [
  ...["putMarket", "patchMarket", "getMarketFile", "listLinks", "listNodes", "listNodeAllocations", "getResult"],
  ...["listReportRows", "getReceipt", "withdrawReport"],
];

test.each(Object.entries(routes))("%s runs in the same place with and without a final slash", async (name, route) => {
  const path = route.path.replace(/\{\w+\}/g, "a");
  for (const method of route.method === "GET" ? ["GET", "HEAD"] : [route.method]) {
    for (const ending of ["", "/", "%2F", "/?limit=1"]) {
      const { event } = await send(path + ending, { method });
      expect(matchRoute(method, event.rawPath).name).toBe(name);
      expect(event.isSandboxed ?? false, `${method} ${path}${ending}`).toBe(COSTLY.includes(name));
    }
  }
});

test("one key's files are read one at a time, and hold up neither its short requests nor another's file", async () => {
  const [begun, slow] = [[], {}];
  handler = async ({ rawPath }) => {
    begun.push(rawPath);
    if (rawPath === "/slow") await new Promise((resolve) => Object.assign(slow, { resolve }));
    return { statusCode: 202 };
  };
  const sendAs = (key, path, length) =>
    fetch(gateway.url + path, { ...post("x".repeat(length)), headers: { authorization: `Bearer ${key}` } });
  const first = sendAs("a", "/slow", 20_000);
  await vi.waitFor(() => expect(begun).toEqual(["/slow"]), { timeout: 30_000 });
  const second = sendAs("a", "/behind", 20_000);
  await sendAs("a", "/short", 10);
  await sendAs("b", "/other", 20_000);
  slow.resolve();
  await Promise.all([first, second]);
  expect(begun).toEqual(["/slow", "/short", "/other", "/behind"]);
});

test("a flood of one key's short requests takes only a few places", async () => {
  const [begun, flood] = [[], {}];
  const held = new Promise((resolve) => Object.assign(flood, { resolve }));
  handler = async ({ rawPath }) => {
    begun.push(rawPath);
    if (rawPath === "/flood") await held;
    return { statusCode: 202 };
  };
  const sendAs = (key, path) => fetch(gateway.url + path, { headers: { authorization: `Bearer ${key}` } });
  const answers = Array.from({ length: 40 }, () => sendAs("a", "/flood"));
  await vi.waitFor(() => expect(begun.length).toBeGreaterThanOrEqual(8), { timeout: 30_000 });
  await sendAs("b", "/other");
  expect(begun).toEqual([...Array(8).fill("/flood"), "/other"]);
  flood.resolve();
  await Promise.all(answers);
});

test("an answer over 6 MiB is a failure", async () => {
  const { response } = await send("/", {}, { statusCode: 200, body: "x".repeat(6 * MEBIBYTE) });
  expect(response.status).toBe(500);
  expect(failures).toEqual([expect.stringMatching(/Lambda takes 6,291,456/)]);
});

test("the address and headers may have 10,240 bytes", async () => {
  expect((await send(`/${"a".repeat(9000)}`)).response.status).toBe(204);
  expect((await send(`/${"a".repeat(9000)}`, { headers: { more: "b".repeat(1500) } })).response.status).toBe(431);
});

test("a function that runs past its time gives 504", async () => {
  const { response } = await send("/", {}, () => {
    vi.setSystemTime(Date.now() + 29_500);
    return { statusCode: 200 };
  });
  expect(response.status).toBe(504);
});

test("a function that never ends is given up on at its deadline", async () => {
  vi.useFakeTimers();
  const invocation = asLambda("ingest", () => new Promise(() => {}))({}).catch((error) => error.message);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(await invocation).toBe("ingest ran past its 10 seconds");
});

test("a crash gives 500, and its cause goes to the log alone", async () => {
  const { response } = await send("/", {}, () => Promise.reject(new Error("a secret")));
  expect(response.status).toBe(500);
  expect(await response.text()).not.toContain("a secret");
  expect(failures).toEqual(["a secret"]);
});

test("a body that breaks off never reaches the function", async () => {
  handler = vi.fn();
  const partial = request(gateway.url, { method: "POST", headers: { "content-length": 100 } });
  await new Promise((resolve) => partial.on("error", resolve).write("link,capacity\na,1", () => partial.destroy()));
  const untouched = handler;
  await send("/");
  expect(untouched).not.toHaveBeenCalled();
  expect(failures).toEqual([]);
});

test("stopping lets a request under way end", async () => {
  const other = await startGateway(0);
  let stopped = null;
  const api = async () => {
    stopped = other.stop();
    await new Promise((resolve) => setTimeout(resolve, 30));
    return { statusCode: 202 };
  };
  other.open({ api, download: async () => false });
  expect((await fetch(other.url)).status).toBe(202);
  await stopped;
  await expect(fetch(other.url)).rejects.toThrow();
});
