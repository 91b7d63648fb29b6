// The entry point of the thread that hashes a large round's rows.
import { parentPort, workerData } from "node:worker_threads";
import { hashChunks } from "../../lib/signed/tree-columns.ts";

const hashes = hashChunks(...(workerData as Parameters<typeof hashChunks>));
parentPort?.postMessage(hashes, [hashes.leaves.buffer as ArrayBuffer]);
