import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { limits } from "../../lib/limits.ts";
import { ADMIN, M, newWorld, rhine, worldWith } from "./world.ts";

test.each([
  ["GET", "/v1/nothing", 404, /no route/],
  ["DELETE", M, 405, /PUT, PATCH, GET/],
  ["GET", "/v1/markets/danube/rounds", 404, /no market "danube"/],
  ["POST", "/v1/markets/danube/rounds", 404, /no market "danube"/],
  ["POST", "/v1/markets/danube/operators/ann/keys", 404, /no market "danube"/],
  ["GET", `/v1/markets/${"x".repeat(300)}`, 400, /market: has more than the limit/],
  ["GET", `${M}/rounds/yesterday`, 404, /no round/],
  ["GET", `${M}/rounds/latest/links/nowhere/proof`, 404, /no link/],
  ["GET", `${M}/rounds/latest/suppliers/port/proof`, 404, /agents/],
  ["GET", `${M}/reports/r99`, 404, /no report/],
  ["GET", `${M}/uploads/x`, 404, /no upload/],
  ["GET", `${M}?verbose=1`, 400, /verbose/],
  ["GET", `${M}/links?limit=0`, 400, /limit: must be a whole number from 1/],
  ["GET", `${M}/links?limit=1&limit=2`, 400, /twice/],
  ...["links", "reports", "rounds", "keys", "history", "rounds/latest/allocations"].map((list) => [
    "GET",
    `${M}/${list}?cursor=%F0%9F%9A%A2`,
    400,
    /cursor/,
  ]),
])("%s %s is a problem that says why", async (method, url, status, detail) => {
  const world = await worldWith();
  await world.clear();
  expect((await world.call(ADMIN, method, url)).body).toMatchObject({ status, detail: expect.stringMatching(detail) });
});

test("a monitor may ask for health by HEAD", async () => {
  expect(await newWorld().call(undefined, "HEAD", "/v1/health")).toMatchObject({ status: 200, body: undefined });
});

test.each([M, `${M}/file`, "/v1/markets/köln"])("HEAD %s gives the length that GET has", async (path) => {
  const world = await worldWith(rhine({ unit: "m³" }));
  const [head, get] = [await world.call(ADMIN, "HEAD", path), await world.call(ADMIN, "GET", path)];
  expect([head.headers["content-length"], head.bytes.length]).toEqual([`${get.bytes.length}`, 0]);
});

const table = gzipSync("link,capacity\na1,3");
test.each([
  [table, { "content-encoding": "gzip" }, 202],
  [table, {}, 202],
  [table.subarray(0, -3), {}, 400, /not whole gzip/],
  [table.toString(), {}, 400, /gzipped.*octet-stream/],
  [table, { "content-encoding": "br" }, 415, /"br"/],
  [gzipSync(Buffer.alloc(limits.unpackedBodyBytes + 1)), {}, 413, /limit of 16 MiB/],
])("a packed body is read, or refused with the cause (%#)", async (bytes, headers, status, detail = /^$/) => {
  const world = await worldWith();
  const answer = await world.call(world.ann, "POST", `${M}/reports`, bytes, headers);
  expect([answer.status, answer.body.detail ?? ""]).toEqual([status, expect.stringMatching(detail)]);
});

test("a failure of the service is logged and counted, and shows the caller no stack", async () => {
  const world = await worldWith();
  world.around = () => Promise.reject(new Error("the table is gone"));
  const { status, body } = await world.call(ADMIN, "GET", M);
  expect([status, JSON.stringify(body)]).toEqual([500, expect.not.stringMatching(/gone|\.ts/)]);
  expect(world.logs.at(-1)).toMatchObject({
    level: "error",
    route: "getMarket",
    failure: { message: "the table is gone" },
  });
  expect(world.metrics).toEqual([["RequestsFailed", 1]]);
});

test("the console's files are served under a strict policy, and no file beside them is", async () => {
  const parent = mkdtempSync(join(tmpdir(), "edgefair-"));
  onTestFinished(() => rmSync(parent, { recursive: true }));
  const consoleFolder = join(parent, "console");
  mkdirSync(consoleFolder);
  writeFileSync(join(consoleFolder, "index.html"), "<p>é");
  writeFileSync(join(parent, "outside.js"), "");
  const world = newWorld({ consoleFolder });
  const get = (path, headers) => world.call(undefined, "GET", path, undefined, headers);

  const page = await get("/");
  expect([page.bytes.toString(), page.headers["content-type"]]).toEqual(["<p>é", "text/html; charset=utf-8"]);
  expect(page.headers["content-security-policy"]).toMatch(
    /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'$/,
  );
  expect(gunzipSync((await get("/", { "accept-encoding": "br, gzip" })).bytes)).toEqual(page.bytes);
  expect((await get("/", { "if-none-match": page.headers.etag })).status).toBe(304);
  expect((await get("/../outside.js")).status).toBe(404);
});
