// The five real handlers over storage in memory. Nothing happens by itself: a test moves the clock, delivers the queue
// and runs the functions that were started.
import { generateKeyPairSync, sign } from "node:crypto";
import { createApiHandler } from "../../functions/handlers/api.ts";
import { createClearingHandler, createTickHandler, createUploadHandler } from "../../functions/handlers/background.ts";
import { createIngestHandler } from "../../functions/handlers/ingest.ts";
import { runtime } from "../../functions/handlers/runtime.ts";
import { limits } from "../../lib/limits.ts";
import { certifyReceiptKey } from "../../lib/service/evidence/receipt-key.ts";
import { readSpkiKey } from "../../lib/signed/house-key.ts";
import { hashChunks } from "../../lib/signed/tree-columns.ts";
import { newKey } from "../signed/keys.ts";
import { memoryBlobStore, memoryTable } from "./memory.ts";

export const ADMIN = "the-admin-key";
export const M = "/v1/markets/rhine";
export const START = Date.parse("2030-05-01T06:00:00.500Z");
export const iso = (time) => new Date(time).toISOString();
export const HOUR = 3_600_000;
export const inHours = (hours) => iso(START + hours * HOUR);

const { privateKey, publicKey: keyObject } = generateKeyPairSync("ed25519");
export const PUBLIC_KEY = readSpkiKey(keyObject.export({ type: "spki", format: "der" }));
const RECEIPT_KEY = newKey();

/** Three links of two operators share a supply of 12. */
export const rhine = (extra = {}) => ({
  suppliers: [{ id: "port", supply: "12" }],
  demanders: [{ id: "basel", demand: "100" }],
  links: [
    { id: "a1", from: "port", to: "basel", capacity: "1", operator: "ann" },
    { id: "b1", from: "port", to: "basel", capacity: "2", operator: "bob" },
    { id: "a2", from: "port", to: "basel", operator: "ann" },
  ],
  ...extra,
});

export function newWorld({ consoleFolder } = {}) {
  const world = {
    time: START,
    table: memoryTable(),
    blobs: memoryBlobStore(),
    messages: [],
    started: [],
    events: [],
    logs: [],
    metrics: [],
    /** Wraps every call that a function makes: (name, arguments, go on) => answer. */
    around: (_name, _arguments, proceed) => proceed(),
    onSleep: () => {},
  };
  const through =
    (name, work) =>
    async (...args) =>
      world.around(name, args, () => work(...args));
  const services = {
    ...runtime,
    now: () => world.time,
    async sleep(milliseconds) {
      world.time += milliseconds;
      await world.onSleep();
    },
    telemetry: {
      log: (level, message, fields) => world.logs.push({ level, message, ...fields }),
      metric: (name, value) => world.metrics.push([name, value]),
    },
    table: {
      get: through("get", world.table.get),
      getMany: through("getMany", world.table.getMany),
      delete: through("delete", world.table.delete),
      update: through("update", world.table.update),
      async *query(...args) {
        for await (const found of await through("scan", world.table.query)(...args)) {
          yield await through("scanned", () => found)();
        }
      },
    },
    blobs: {
      ...world.blobs,
      put: through("putDocument", world.blobs.put),
      get: through("getDocument", world.blobs.get),
    },
    queue: { send: through("send", (message) => void world.messages.push(message)) },
    signer: {
      publicKey: async () => PUBLIC_KEY,
      sign: through("sign", (message) => sign(null, message, privateKey).toString("hex")),
    },
    hashChunks: async (...args) => hashChunks(...args),
    receiptSigner: RECEIPT_KEY.signer,
    certifyReceiptKey: () => certifyReceiptKey(services),
    start: through("start", (name, event) => void world.started.push([name, event])),
    announce: through("announce", (event) => void world.events.push(event)),
    adminKey: async () => ADMIN,
  };
  const handlers = {
    api: createApiHandler(services, { consoleFolder }),
    ingest: createIngestHandler(services),
    tick: createTickHandler(services),
    clearing: createClearingHandler(services),
    upload: createUploadHandler(services),
  };

  async function call(key, method, url, body, headers = {}) {
    const [path, rawQueryString] = url.split("?");
    const isBytes = body instanceof Uint8Array;
    const answer = await handlers.api({
      rawPath: decodeURIComponent(path),
      rawQueryString,
      headers: { ...(key && { authorization: `Bearer ${key}` }), ...headers },
      body: isBytes ? Buffer.from(body).toString("base64") : typeof body === "string" ? body : JSON.stringify(body),
      isBase64Encoded: isBytes,
      requestContext: { http: { method } },
    });
    if (Buffer.byteLength(JSON.stringify(answer)) > limits.lambdaPayloadBytes) throw new Error("too large for Lambda");
    const bytes = Buffer.from(answer.body, answer.isBase64Encoded ? "base64" : "utf8");
    const isJson = bytes.length > 0 && answer.headers["content-type"].endsWith("json");
    return { status: answer.statusCode, headers: answer.headers, bytes, body: isJson ? JSON.parse(bytes) : undefined };
  }

  /** The body of a call that must succeed. */
  async function ok(...args) {
    const { status, body } = await call(...args);
    if (status >= 300) throw new Error(`${args[1]} ${args[2]}: ${status} ${body?.detail}`);
    return body;
  }

  /** Ingests messages, and puts those that fail back in the queue. */
  async function deliver(messages = world.messages.splice(0)) {
    const Records = messages.map(({ body, group }, at) => {
      return { messageId: `${at}`, body, attributes: { MessageGroupId: group } };
    });
    const { batchItemFailures } = await handlers.ingest({ Records });
    world.messages.push(...batchItemFailures.map(({ itemIdentifier }) => messages[itemIdentifier]));
  }

  async function runStarted() {
    for (const [name, event] of world.started.splice(0)) await handlers[name](event);
  }

  return Object.assign(world, {
    services,
    handlers,
    call,
    ok,
    deliver,
    runStarted,
    /** Replaces the API's instance, with all that it remembers. */
    restartApi: () => Object.assign(handlers, { api: createApiHandler(services, { consoleFolder }) }),
    get: (url, key = ADMIN) => ok(key, "GET", url),
    keyFor: async (operator, market = M) => (await ok(ADMIN, "POST", `${market}/operators/${operator}/keys`)).key,
    report: (key, capacities, dates = {}, headers = {}) =>
      ok(key, "POST", `${M}/reports`, reportOf(capacities, dates), headers),
    async tick(watchSeconds = 0) {
      await handlers.tick({ watchSeconds });
      await runStarted();
    },
    /** Closes the gate, lets everything run, and returns the round. */
    async clear(market = M) {
      const { id } = await ok(ADMIN, "POST", `${market}/rounds`);
      await deliver();
      await runStarted();
      return ok(ADMIN, "GET", `${market}/rounds/${id}`);
    },
    async all(url, key = ADMIN) {
      const items = [];
      for (let cursor = ""; cursor !== null; ) {
        const page = await ok(key, "GET", `${url}${url.includes("?") ? "&" : "?"}cursor=${cursor}`);
        items.push(...page.items);
        cursor = page.next;
      }
      return items;
    },
    /** The capacities that a round counted, by link. */
    async capacities(round = "latest") {
      const rows = await world.all(`${M}/rounds/${round}/allocations`);
      return Object.fromEntries(rows.map(({ id, capacity }) => [id, capacity]));
    },
  });
}

export function reportOf(capacities, dates = {}) {
  return { reports: Object.entries(capacities).map(([link, capacity]) => ({ link, capacity })), ...dates };
}

/** A world that has the market, and keys for ann and bob. */
export async function worldWith(market = rhine()) {
  const world = newWorld();
  await world.ok(ADMIN, "PUT", M, market);
  return Object.assign(world, { ann: await world.keyFor("ann"), bob: await world.keyFor("bob") });
}
