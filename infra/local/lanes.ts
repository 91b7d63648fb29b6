// A request that may be costly to read runs in a sandbox, in its caller's lane. So one caller takes at most one
// sandbox, and no time from the thread that serves everyone else.
import type { IncomingMessage } from "node:http";

/** No reader spends more than milliseconds on this many plain bytes. */
const QUICK_BODY_BYTES = 16 * 1024;
const COMPRESSED_OPENINGS = [Buffer.from("PK\x03\x04", "latin1"), Buffer.from([0x1f, 0x8b])];
/** These may read a whole market, or an operator's largest reports, however short the request is. */
const COSTLY_ROUTES = [
  /^(PUT|PATCH) \/v1\/markets\/[^/?]+(\?|$)/,
  /^(GET|HEAD) [^?]*\/(file|result|links|nodes|rows|receipt)(\?|$)/,
  /^(GET|HEAD) [^?]*\/reports\?.*planned/,
  /^POST [^?]*\/withdraw$/,
];

/** Whether the body may be read before its request has its turn. */
export function hasShortBody({ headers }: IncomingMessage): boolean {
  return headers["transfer-encoding"] === undefined && Number(headers["content-length"] ?? 0) <= QUICK_BODY_BYTES;
}

export function isQuick({ method, url, headers }: IncomingMessage, body: Buffer): boolean {
  const isCompressed = "content-encoding" in headers || COMPRESSED_OPENINGS.some((opening) => body.includes(opening));
  const isCostly = COSTLY_ROUTES.some((route) => route.test(`${method} ${decodeAscii(url)}`));
  return body.length <= QUICK_BODY_BYTES && !isCompressed && !isCostly;
}

/** The gateway decodes a path twice, and the function sees only the outcome. */
function decodeAscii(url = ""): string {
  return url.replace(/%(?:25)?([0-7][0-9a-f])/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Runs each caller's work one piece at a time. */
export class Lanes {
  /** By key, the end of the last piece of work. */
  readonly #ends = new Map<string, Promise<unknown>>();

  async run<T>({ headers }: IncomingMessage, work: () => Promise<T>): Promise<T> {
    const key = headers.authorization?.trim().split(" ").at(-1) ?? "";
    const turn = (this.#ends.get(key) ?? Promise.resolve()).then(work, work);
    this.#ends.set(key, turn);
    try {
      return await turn;
    } finally {
      if (this.#ends.get(key) === turn) this.#ends.delete(key);
    }
  }
}
