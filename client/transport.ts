// One call to one route: its address, its retries, and the error that a failure becomes.
import type { Problem } from "../lib/api/common.ts";
import { formatPath, type ParametersOf, type ResponseOf, type RouteName, routes } from "../lib/api/routes.ts";
import { ServiceError, toServiceError } from "./service-error.ts";

export interface ClientOptions {
  /** Where the service is, without `/v1`. */
  readonly url: string;
  /** An admin's, auditor's or operator's key. */
  readonly key: string;
  /** The house's public key, in hex. With it, results and proofs that another key signed are refused. */
  readonly publicKey?: string;
  /** A witness's public key in hex, or several. With it, a round that the witness has not countersigned is refused. */
  readonly witness?: string | readonly string[];
  /** How often a failed request is tried again: 6. */
  readonly retries?: number;
  /** How long one request may take: 60. */
  readonly timeoutSeconds?: number;
  /** Ends every call of this client. */
  readonly signal?: AbortSignal;
}

export interface Call {
  readonly query?: object;
  /** Bytes, or a value to send as JSON. */
  readonly body?: object;
  readonly idempotencyKey?: string;
  readonly ifVersion?: number;
}

export interface Answer {
  readonly bytes: Uint8Array;
  readonly headers: Headers;
}

interface FailedAttempt {
  readonly error: ServiceError;
  /** Whether the service is known not to have acted, or may have, or would only say the same again. */
  readonly outcome: "untouched" | "unknown" | "final";
  readonly waitMilliseconds?: number;
}

const FIRST_BACKOFF_MILLISECONDS = 250;
const LONGEST_BACKOFF_MILLISECONDS = 10_000;
/** A caller who is told to wait longer than this would rather hear of it. */
const LONGEST_WAIT_MILLISECONDS = 60_000;
const PASSING_STATUSES = [408, 500, 502, 503, 504];
/** Doing one of these twice makes a key that nobody has seen, or undoes another admin's change. */
const UNREPEATABLE: readonly RouteName[] = ["issueKey", "issueAuditorKey", "rotateKey", "patchMarket"];
const HEADER_TEXT = /^[!-~]+$/;

export class Transport {
  readonly options: ClientOptions;
  readonly #base: string;

  constructor(options: ClientOptions) {
    const url = URL.canParse(options.url) ? new URL(options.url) : undefined;
    if (url === undefined || !/^https?:$/.test(url.protocol) || url.username !== "") {
      throw new TypeError("the URL must be like https://example.com or http://127.0.0.1:8080");
    }
    // fetch would refuse such a key too, but with the key in its message.
    if (!HEADER_TEXT.test(options.key?.trim() ?? ""))
      throw new TypeError("the key is empty, or holds stray characters");
    this.#base = url.origin + url.pathname.replace(/(?:\/v1)?\/*$/, "");
    this.options = { ...options, key: options.key.trim(), publicKey: options.publicKey?.toLowerCase() };
  }

  async json<Name extends RouteName>(name: Name, ids: ParametersOf<Name>, call?: Call): Promise<ResponseOf<Name>> {
    return this.parse(await this.send(name, ids, call));
  }

  parse<Body>({ bytes }: Answer): Body {
    const body = parseAnswer(bytes);
    if (body === undefined) throw new ServiceError(`${this.#base} did not answer in JSON; is that the service's URL?`);
    return body as Body;
  }

  async send<Name extends RouteName>(name: Name, ids: ParametersOf<Name>, call: Call = {}): Promise<Answer> {
    const { retries = 6, signal } = this.options;
    const [url, request] = [this.#buildUrl(name, ids, call.query), this.#buildRequest(name, call)];
    for (let attempt = 0; ; attempt++) {
      const answer = await this.#attempt(url, request);
      if ("bytes" in answer) return answer;
      const { error, outcome, waitMilliseconds = 0 } = answer;
      if (outcome === "unknown" && (UNREPEATABLE.includes(name) || call.ifVersion !== undefined)) {
        throw new ServiceError(
          `${error.message}; it may have been done all the same, so look before you repeat it`,
          error,
        );
      }
      if (outcome === "final" || attempt >= retries || waitMilliseconds > LONGEST_WAIT_MILLISECONDS) throw error;
      const backoff = Math.min(FIRST_BACKOFF_MILLISECONDS * 2 ** attempt, LONGEST_BACKOFF_MILLISECONDS);
      await sleep(waitMilliseconds + backoff * (0.5 + Math.random() / 2), signal);
    }
  }

  #buildUrl<Name extends RouteName>(name: Name, ids: ParametersOf<Name>, query: object = {}): string {
    // An empty id would turn the path into that of another route.
    const [nameless] = Object.entries<string>(ids).find(([, id]) => !id) ?? [];
    if (nameless !== undefined) throw new TypeError(`the id of the ${nameless} is empty`);
    const fields = Object.entries(query)
      .filter(([, value]) => value !== undefined)
      .flatMap(([field, value]) => [value].flat().map((one) => `${field}=${encodeURIComponent(formatValue(one))}`));
    return this.#base + formatPath(name, ids) + (fields.length === 0 ? "" : `?${fields.join("&")}`);
  }

  #buildRequest(name: RouteName, { body, idempotencyKey, ifVersion }: Call): RequestInit {
    const isBytes = body instanceof Uint8Array;
    return {
      method: routes[name].method,
      // Built here, so that a header which cannot be sent is not taken for a fault of the network.
      headers: new Headers({
        authorization: `Bearer ${this.options.key}`,
        ...(body !== undefined && { "content-type": isBytes ? "application/octet-stream" : "application/json" }),
        ...(idempotencyKey !== undefined && { "idempotency-key": idempotencyKey }),
        ...(ifVersion !== undefined && { "if-match": `"${ifVersion}"` }),
      }),
      body: isBytes ? (body as Uint8Array<ArrayBuffer>) : JSON.stringify(body),
      // No redirect is followed, so the key and the body go to the given host and nowhere else.
      redirect: "manual",
    };
  }

  async #attempt(url: string, request: RequestInit): Promise<Answer | FailedAttempt> {
    const { signal, timeoutSeconds = 60 } = this.options;
    const timeout = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    try {
      const response = await fetch(url, { ...request, signal: signal ? AbortSignal.any([signal, timeout]) : timeout });
      const bytes = new Uint8Array(await response.arrayBuffer());
      return response.ok ? { bytes, headers: response.headers } : this.#readRefusal(response, bytes);
    } catch (cause) {
      signal?.throwIfAborted();
      const { code, message } = ((cause as Error).cause ?? cause) as { code?: unknown; message: string };
      const reason = timeout.aborted ? `no answer in ${timeoutSeconds} s` : message || code;
      return {
        error: new ServiceError(`cannot reach ${this.#base}: ${reason}`, { cause }),
        outcome: code === "ECONNREFUSED" ? "untouched" : "unknown",
      };
    }
  }

  #readRefusal({ status, headers }: Response, bytes: Uint8Array): FailedAttempt {
    // A browser gives a redirect the status 0, and hides where it leads.
    if (status < 400) {
      const message = `${this.#base} redirects to ${headers.get("location") ?? "another address"}; give the service's own URL`;
      return { error: new ServiceError(message, { status }), outcome: "final" };
    }
    const problem = parseAnswer(bytes) as Problem | undefined;
    return {
      error:
        typeof problem?.detail === "string"
          ? toServiceError({ ...problem, status })
          : new ServiceError(`${this.#base} answered with status ${status}`, { status }),
      outcome: status === 429 ? "untouched" : PASSING_STATUSES.includes(status) ? "unknown" : "final",
      waitMilliseconds: parseRetryAfter(headers.get("retry-after") ?? "0"),
    };
  }
}

function formatValue(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value);
}

function parseAnswer(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

/** Retry-After is a number of seconds, or a date. */
function parseRetryAfter(header: string): number {
  return /^\d+$/.test(header) ? Number(header) * 1000 : Math.max(0, Date.parse(header) - Date.now()) || 0;
}

/** Waits, or rejects as soon as the signal aborts. */
export function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, milliseconds);
    signal?.addEventListener("abort", abort, { once: true });
  });
}
