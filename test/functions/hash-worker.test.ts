// The built worker, in a real thread.
import { resolve } from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { hashInThread } from "../../functions/threads/hash-in-thread.ts";
import { checkInclusionProof } from "../../lib/signed/check-documents.ts";
import { hashChunks } from "../../lib/signed/tree-columns.ts";
import { pinned } from "./published.ts";
import { M, rhine, worldWith } from "./world.ts";

const threads = vi.hoisted(() => ({ started: 0, script: undefined }));

// The source has no bundle beside it, so the worker's file is taken from beside the clearing function's bundle.
vi.mock("node:worker_threads", async (importOriginal) => {
  const original = await importOriginal();
  class Worker extends original.Worker {
    constructor({ pathname }, options) {
      const file = resolve("dist/lambda/clearing", pathname.split("/").at(-1));
      super(threads.script ?? file, { ...options, eval: threads.script !== undefined });
      threads.started++;
    }
  }
  return { ...original, Worker };
});

beforeEach(() => void Object.assign(threads, { started: 0, script: undefined }));

async function worldOfLinks(count) {
  const links = Array.from({ length: count }, (_, link) => {
    return { id: `é${link}`, from: "port", to: "basel", capacity: `0.000${link % 10}`, operator: "ann" };
  });
  const world = await worldWith(rhine({ links }));
  world.services.hashChunks = vi.fn(hashInThread);
  await world.report(world.ann, { é7: "1.5" });
  return world;
}

test.each([
  [19_999, 0],
  [20_000, 1],
])("a round of %i links starts %i threads, and gets the same hashes as without one", async (count, started) => {
  const world = await worldOfLinks(count);
  expect((await world.clear()).status).toBe("published");
  expect(threads.started).toBe(started);

  const { calls, results } = world.services.hashChunks.mock;
  const [actual, expected] = [await results[0].value, hashChunks(...calls[0])];
  expect(actual.roots).toEqual(expected.roots);
  expect(Buffer.compare(actual.leaves, expected.leaves)).toBe(0);
  for (const link of ["é7", `é${count - 1}`]) {
    checkInclusionProof(await world.get(`${M}/rounds/latest/links/${link}/proof`, world.ann), pinned);
  }
});

test.each([
  ['throw new Error("no memory")', "no memory"],
  ["process.exit()", "the hashing thread ended without an answer"],
])("a thread that runs %s fails the call", async (script, message) => {
  threads.script = script;
  await expect(hashInThread({ rows: 20_000 })).rejects.toThrow(message);
});
