// Keeps one caller's requests from delaying another's. Each key has lanes of its own, and what may be costly to read
// runs in a sandbox, away from the thread that serves everyone.
import type { IncomingMessage } from "node:http";
import { type Invoke, inTurn } from "./lambda.ts";

/** A short body is read in a millisecond or two. One that is not long takes a few dozen at most. */
const BODY_BYTES = { short: 16 * 1024, long: 64 * 1024 };
const SHORT_REQUESTS_AT_ONCE = 8;
const COMPRESSED_OPENINGS = [Buffer.from("PK\x03\x04", "latin1"), Buffer.from([0x1f, 0x8b])];
/** These may read a whole market, or an operator's largest reports, however short the request is. */
const COSTLY_ROUTES = [
  /^(PUT|PATCH) \/v1\/markets\/[^/?]+(\?|$)/,
  /^(GET|HEAD) [^?]*\/(file|result|links|nodes|rows|receipt)(\?|$)/,
  /^(GET|HEAD) [^?]*\/reports\?.*planned/,
  /^POST [^?]*\/withdraw$/,
];

export function hasShortBody({ headers }: IncomingMessage): boolean {
  return headers["transfer-encoding"] === undefined && Number(headers["content-length"] ?? 0) <= BODY_BYTES.short;
}

export function needsSandbox({ method, url, headers }: IncomingMessage, body: Buffer): boolean {
  // A form may hold a workbook anywhere.
  const isCompressed = "content-encoding" in headers || COMPRESSED_OPENINGS.some((opening) => body.includes(opening));
  const line = `${method} ${decodeAscii(url)}`;
  return body.length > BODY_BYTES.long || isCompressed || COSTLY_ROUTES.some((route) => route.test(line));
}

/** The gateway decodes a path twice, and the function sees only the outcome. */
function decodeAscii(url = ""): string {
  return url.replace(/%(?:25)?([0-7][0-9a-f])/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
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
