// Keeps one caller's requests from delaying another's. Each key has lanes of its own, and what may be costly to read
// runs in a sandbox, away from the thread that serves everyone.
import type { IncomingMessage } from "node:http";
import pLimit, { type LimitFunction } from "p-limit";
import { isCostly } from "../../functions/routes/match.ts";
import { readTarget } from "./http-event.ts";

/** Parsing takes a millisecond or two up to `short`, and a few dozen up to `long`. */
const BODY_BYTES = { short: 16 * 1024, long: 64 * 1024 };
const SHORT_REQUESTS_AT_ONCE = 8;
const ZIP_AND_GZIP_MAGIC = [Buffer.from("PK\x03\x04", "latin1"), Buffer.from([0x1f, 0x8b])];

export function hasShortBody({ headers }: IncomingMessage): boolean {
  return headers["transfer-encoding"] === undefined && Number(headers["content-length"] ?? 0) <= BODY_BYTES.short;
}

export function needsSandbox(request: IncomingMessage, body: Buffer): boolean {
  // A workbook may stand anywhere in a multipart form, so the whole body is searched.
  const isCompressed =
    "content-encoding" in request.headers || ZIP_AND_GZIP_MAGIC.some((magic) => body.includes(magic));
  const { rawPath = "", rawQueryString } = readTarget(request);
  return body.length > BODY_BYTES.long || isCompressed || isCostly(request.method ?? "", rawPath, rawQueryString);
}

/** Runs up to `concurrency` of each key's requests at once, and queues the rest. */
function createLane(concurrency: number): (request: IncomingMessage, work: () => Promise<void>) => Promise<void> {
  const byKey = new Map<string, LimitFunction>();
  return ({ headers }, work) => {
    const key = headers.authorization?.trim().split(" ").at(-1) ?? "";
    const limit = byKey.get(key) ?? pLimit(concurrency);
    byKey.set(key, limit);
    return limit(work).finally(() => limit.activeCount + limit.pendingCount === 0 && byKey.delete(key));
  };
}

export type Lanes = Record<"fast" | "slow", ReturnType<typeof createLane>>;

export function createLanes(): Lanes {
  return { fast: createLane(SHORT_REQUESTS_AT_ONCE), slow: createLane(1) };
}
