import { Worker } from "node:worker_threads";
import type { ClearingServices } from "../../lib/service/ports.ts";
import { hashChunks } from "../../lib/signed/tree-columns.ts";

/** Fewer rows are hashed sooner than a thread starts. */
const LEAST_ROWS = 20_000;

/** The build puts the worker's bundle beside this one. */
export const hashInThread: ClearingServices["hashChunks"] = async (...parameters) => {
  if (parameters[0].rows < LEAST_ROWS) return hashChunks(...parameters);
  const worker = new Worker(new URL("hash-worker.mjs", import.meta.url), { workerData: parameters });
  return new Promise((resolve, reject) => {
    worker.once("message", resolve).once("error", reject);
    worker.once("exit", () => reject(new Error("the hashing thread ended without an answer")));
  });
};
