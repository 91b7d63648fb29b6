// One call to one route: its address, its retries, and the error that a failure becomes.
import type { Problem } from "../lib/api/common.ts";
import { type ParametersOf, pathOf, type ResponseOf, type RouteName, routes } from "../lib/api/routes.ts";
import { errorOf, ServiceError } from "./service-error.ts";
import { sleep } from "./sleep.ts";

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
}

interface Failure {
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
/** Doing one of these twice makes two rounds, or a key that nobody has seen. */
const UNREPEATABLE: readonly RouteName[] = ["closeGate", "issueKey", "issueAuditorKey", "rotateKey"];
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
    const answer = parsed(await this.bytes(name, ids, call));
    if (answer === undefined)
      throw new ServiceError(`${this.#base} did not answer in JSON; is that the service's URL?`);
    return answer as ResponseOf<Name>;
  }

  async bytes<Name extends RouteName>(name: Name, ids: ParametersOf<Name>, call: Call = {}): Promise<Uint8Array> {
    const { retries = 6, signal } = this.options;
    const [url, request] = [this.#urlOf(name, ids, call.query), this.#requestOf(name, call)];
    for (let attempt = 0; ; attempt++) {
      const answer = await this.#attempt(url, request);
      if (answer instanceof Uint8Array) return answer;
      const { error, outcome, waitMilliseconds = 0 } = answer;
      if (outcome === "unknown" && UNREPEATABLE.includes(name)) {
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

  #urlOf<Name extends RouteName>(name: Name, ids: ParametersOf<Name>, query: object = {}): string {
    // It would turn the path into another route's.
    const [nameless] = Object.entries<string>(ids).find(([, id]) => !id) ?? [];
    if (nameless !== undefined) throw new TypeError(`the id of the ${nameless} is empty`);
    const fields = Object.entries(query)
      .filter(([, value]) => value !== undefined)
      .map(([field, value]) => `${field}=${encodeURIComponent(value)}`);
    return this.#base + pathOf(name, ids) + (fields.length === 0 ? "" : `?${fields.join("&")}`);
  }

  #requestOf(name: RouteName, { body, idempotencyKey }: Call): RequestInit {
    const isBytes = body instanceof Uint8Array;
    return {
      method: routes[name].method,
      // Built here, so that a header which cannot be sent is not taken for a fault of the network.
      headers: new Headers({
        authorization: `Bearer ${this.options.key}`,
        ...(body !== undefined && { "content-type": isBytes ? "application/octet-stream" : "application/json" }),
        ...(idempotencyKey !== undefined && { "idempotency-key": idempotencyKey }),
      }),
      body: isBytes ? (body as Uint8Array<ArrayBuffer>) : JSON.stringify(body),
      // No redirect is followed, so the key and the body go to the given host and nowhere else.
      redirect: "manual",
    };
  }

  async #attempt(url: string, request: RequestInit): Promise<Uint8Array | Failure> {
    const { signal, timeoutSeconds = 60 } = this.options;
    const timeout = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    try {
      const response = await fetch(url, { ...request, signal: signal ? AbortSignal.any([signal, timeout]) : timeout });
      const bytes = new Uint8Array(await response.arrayBuffer());
      return response.ok ? bytes : this.#refusalOf(response, bytes);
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

  #refusalOf({ status, headers }: Response, bytes: Uint8Array): Failure {
    // A browser gives a redirect the status 0, and hides where it leads.
    if (status < 400) {
      const message = `${this.#base} redirects to ${headers.get("location") ?? "another address"}; give the service's own URL`;
      return { error: new ServiceError(message, { status }), outcome: "final" };
    }
    const problem = parsed(bytes) as Problem | undefined;
    return {
      error:
        typeof problem?.detail === "string"
          ? errorOf({ ...problem, status })
          : new ServiceError(`${this.#base} answered with status ${status}`, { status }),
      outcome: status === 429 ? "untouched" : PASSING_STATUSES.includes(status) ? "unknown" : "final",
      waitMilliseconds: waitAskedBy(headers.get("retry-after") ?? "0"),
    };
  }
}

function parsed(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

/** Retry-After is a number of seconds, or a date. */
function waitAskedBy(header: string): number {
  return /^\d+$/.test(header) ? Number(header) * 1000 : Math.max(0, Date.parse(header) - Date.now()) || 0;
}
