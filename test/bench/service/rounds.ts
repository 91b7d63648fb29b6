// The whole life of a market at each size: uploaded, reported on, cleared, paged and downloaded.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream, openSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import pMap from "p-map";
import { Client } from "../../../client/index.ts";
import { limits } from "../../../lib/limits.ts";
import { billColumns, count, percentile, printTable, size, time } from "./figures.ts";
import { createOperators, operatedMarket } from "./reports.ts";
import { withServer } from "./server.ts";

/** One operator has the same number of links in every size of market, spread through it. */
const SMALL = { operator: "small", links: 100 };
const OTHER_OPERATORS = 100;
const PAGE_REPEATS = 20;

async function timeCommand({ checkout }, args, output) {
  const start = performance.now();
  const child = spawn(process.execPath, [join(checkout, "dist/cli.js"), ...args], {
    stdio: ["ignore", openSync(output, "w"), 2],
  });
  assert.equal((await once(child, "exit"))[0], 0, `edgefair ${args[0]} failed`);
  return (performance.now() - start) / 1000;
}

async function get({ url, adminKey }, path, key = adminKey) {
  const response = await fetch(`${url}/v1/markets/bench${path}`, { headers: { authorization: `Bearer ${key}` } });
  if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
  return response;
}

/** A round, with the slowest answer that the API gave while it was cleared. */
async function watchedRound(server) {
  let [isClearing, slowest] = [true, 0];
  const round = server.clear().finally(() => (isClearing = false));
  while (isClearing) {
    const start = performance.now();
    await (await get(server, "")).text();
    slowest = Math.max(slowest, (performance.now() - start) / 1000);
    await Promise.race([sleep(250), round]);
  }
  return { ...(await round), slowest };
}

async function pageThrough(server, expected) {
  let [row, next] = [0, null];
  do {
    const cursor = next === null ? "" : `&cursor=${encodeURIComponent(next)}`;
    const page = await (await get(server, `/rounds/latest/allocations?limit=${limits.itemsInPage}${cursor}`)).json();
    for (const { allocation } of page.items) assert.equal(allocation, expected[row++]);
    next = page.next;
  } while (next !== null);
  assert.equal(row, expected.length);
}

async function operatorPage(server, key) {
  const fetchPage = () =>
    server.metered(async () => {
      const { items } = await (await get(server, `/rounds/latest/allocations?limit=${SMALL.links}`, key)).json();
      assert.equal(items.length, SMALL.links);
    });
  const first = await fetchPage();
  const repeats = [];
  while (repeats.length < PAGE_REPEATS) repeats.push((await fetchPage()).seconds);
  return { ...first, repeated: percentile(repeats, 0.5) };
}

async function measureDownload(server) {
  const file = (name) => join(server.folder, name);
  const expected = JSON.parse(readFileSync(file("solved.json"), "utf8")).links.map(({ allocation }) => allocation);
  const paging = await server.metered(() => pageThrough(server, expected));
  const download = await server.metered(async () =>
    pipeline((await get(server, "/rounds/latest/result")).body, createWriteStream(file("signed.json"))),
  );
  const key = await new Client({ url: server.url, key: server.adminKey }).publicKey();
  return {
    "Page through all": time(paging.seconds),
    Download: `${time(download.seconds)} (${size(statSync(file("signed.json")).size)})`,
    "`verify`": time(await timeCommand(server, ["verify", file("signed.json"), "--key", key], file("verdict"))),
  };
}

async function measure(server, wanted, { family, download }) {
  const stride = Math.floor((0.9 * wanted) / SMALL.links);
  const isSmall = (index) => index % stride === 0 && index / stride < SMALL.links;
  const { market, unreported } = operatedMarket(family, wanted, (index) =>
    isSmall(index) ? SMALL.operator : `o${index % OTHER_OPERATORS}`,
  );
  const file = (name) => join(server.folder, name);
  writeFileSync(file("market.json"), JSON.stringify(market));
  const solve = await timeCommand(server, ["solve", "--json", file("market.json")], file("solved.json"));

  const body = Buffer.from(JSON.stringify(unreported));
  const upload = await server.metered(() => server.admin.put(body));
  const operators = await createOperators(market, server);
  const reports = await server.metered(() =>
    pMap(operators.values(), ({ client, rows }) => client.report(rows), { concurrency: 4 }),
  );
  const first = await watchedRound(server);
  const unchanged = await server.clear();
  const small = operators.get(SMALL.operator);
  const page = await operatorPage(server, small.key);
  const reading = download ? await measureDownload(server) : {};
  await small.client.report([{ ...small.rows[0], capacity: small.rows[0].capacity === "1" ? "2" : "1" }]);
  const changed = await server.clear();

  const Links = count(market.links.length);
  return {
    "Gate to publication": {
      Links,
      "`solve --json`": time(solve),
      "Every link reported": time(first.seconds),
      "One changed": time(changed.seconds),
      "None changed": time(unchanged.seconds),
      "Slowest API answer": time(first.slowest),
      "Peak memory": size(Math.max(first.peakBytes, unchanged.peakBytes, changed.peakBytes)),
    },
    "A market from upload to download": {
      Links,
      Upload: `${time(upload.seconds)} (${size(body.length)})`,
      "Report on every link": time(reports.seconds),
      ...reading,
    },
    "Calls, bytes and cost of a round": { Links, ...billColumns(changed.bill) },
    [`An operator's page of ${SMALL.links} links`]: {
      Links,
      "First time": time(page.seconds),
      Again: time(page.repeated),
      "DynamoDB calls": page.bill.tableCalls,
      "S3 calls": page.bill.documentCalls,
      "S3 read": size(page.bill.bytesRead),
    },
  };
}

export async function benchRounds({ checkout, sizes, ...options }) {
  const measured = [];
  for (const wanted of sizes) {
    console.error(`Measuring a market of ${count(wanted)} links.`);
    measured.push(await withServer(checkout, (server) => measure(server, wanted, options)));
  }
  for (const title of Object.keys(measured[0])) {
    printTable(
      title,
      measured.map((rows) => rows[title]),
    );
  }
}
