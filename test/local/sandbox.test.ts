import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { SandboxPool } from "../../infra/local/sandbox/pool.ts";
import { FUNCTIONS } from "../../infra/settings.ts";
import { temporaryFolder } from "../support/service.ts";

// A sandbox that does as its event says.
const folder = temporaryFolder();
const file = pathToFileURL(join(folder, "sandbox.mjs"));
writeFileSync(
  file,
  `process.on("message", ({ event }) => event && process.send({ kind: "log", ...event }, () => {
     if (event.act === "crash") throw new Error("crashed");
     if (event.act === "swell") Array.from({ length: 1e8 }, (_, index) => [index]);
     while (event.act === "spin");
     process.send({ kind: "answer", outcome: { value: process.pid } });
   }));`,
);
afterAll(() => rmSync(folder, { recursive: true }));

let [pool, begun, failures] = [];
function start(...events) {
  [begun, failures] = [[], []];
  const options = { name: "clearing", file, heapMegabytes: 32, notify: ({ name }) => begun.push(name) };
  pool = new SandboxPool(options, (error) => failures.push(error.message));
  for (const event of events) pool.start(event);
}
const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

afterEach(async () => {
  vi.useRealTimers();
  await pool.stop();
});

test("an invocation that never yields holds up no other, and an idle sandbox is used again", async () => {
  start({ name: "endless", act: "spin" });
  expect(await pool.invoke({})).toBe(await pool.invoke({}));
});

test("it is stopped at its deadline, and only then does the same event run again", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const endless = { name: "endless", act: "spin" };
  start(endless, endless);
  await eventually(() => expect(begun).toEqual(["endless"]));
  vi.advanceTimersByTime(FUNCTIONS.clearing.timeoutSeconds * 1000);
  await eventually(() => expect(begun).toEqual(["endless", "endless"]));
  expect(failures).toEqual(["clearing ran past its 900 seconds"]);
});

test.each([
  ["crash", "clearing ended with 1"],
  ["swell", "clearing ran out of memory"],
])("an invocation that does %s ends alone, and the next one runs", async (act, message) => {
  start();
  await expect(pool.invoke({ act })).rejects.toThrow(message);
  expect(await pool.invoke({})).toBeGreaterThan(0);
});

test("more events than sandboxes all run, and repeats of a running one are merged", async () => {
  const events = Array.from({ length: 9 }, (_, index) => ({ name: `${index}` }));
  start(events[0], events[0], events[0], ...events);
  await eventually(() => expect(begun.toSorted()).toEqual(["0", ...events.map(({ name }) => name)]));
});

test("an event may have 1 MiB", () => {
  start();
  expect(() => pool.start({ name: "x".repeat(2 ** 20) })).toThrow(/Lambda takes 1,048,576/);
});
