// Keeps one caller's requests from delaying another's. Each key has lanes of its own, and what may be costly to read
// runs in a sandbox, away from the thread that serves everyone.
import type { IncomingMessage } from "node:http";
import { isCostly } from "../../functions/routes/match.ts";
import { readTarget } from "./http-event.ts";
import { type Invoke, inTurn } from "./lambda.ts";

/** A short body is read in a millisecond or two. One that is not long takes a few dozen at most. */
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

type Work = () => Promise<void>;

/** Runs so many pieces of each key's work at once. The rest wait their turn. */
function createLane(width: number): (request: IncomingMessage, work: Work) => Promise<void> {
  const byKey = new Map<string, { readonly run: Invoke<Work, void>; underWay: number }>();
  return async ({ headers }, work) => {
    const key = headers.authorization?.trim().split(" ").at(-1) ?? "";
    const lane = byKey.get(key) ?? { run: inTurn(width, (next: Work) => next()), underWay: 0 };
    byKey.set(key, lane);
    lane.underWay++;
    try {
      await lane.run(work);
    } finally {
      lane.underWay--;
      if (lane.underWay === 0) byKey.delete(key);
    }
  };
}

export type Lanes = Record<"fast" | "slow", ReturnType<typeof createLane>>;

export function createLanes(): Lanes {
  return { fast: createLane(SHORT_REQUESTS_AT_ONCE), slow: createLane(1) };
}
