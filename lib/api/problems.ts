import { limits } from "../limits.ts";
import { InputError, isPredicate } from "../support/input-error.ts";
import { type Phrase, word } from "../support/phrase.ts";
import type { Problem } from "./common.ts";

const PROBLEMS = {
  invalid: [400, "The request is not valid"],
  unauthorized: [401, "A valid key is needed"],
  forbidden: [403, "This key may not do that"],
  "not-found": [404, "Not found"],
  "wrong-method": [405, "The route does not take this method"],
  conflict: [409, "That cannot be done now"],
  "unit-changed": [409, "The unit would change under standing reports"],
  gone: [410, "That is not kept"],
  "version-changed": [412, "The market has another version"],
  "too-large": [413, "The request is too large"],
  "wrong-encoding": [415, "The body's Content-Encoding is not gzip"],
  "key-reused": [422, "The Idempotency-Key belongs to another report"],
  "wrong-agents": [422, "A row that does not report has an operator"],
  "too-many-plans": [422, "Too many dated rows would stand"],
  "too-many-requests": [429, "The rate limit is reached"],
  internal: [500, "The service failed"],
  damaged: [500, "Stored data is damaged"],
  busy: [503, "The market is busy"],
} as const;

type Headers = Readonly<Record<string, string>>;

/** A request that the service turns down. The message is for the caller. */
export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly kind: keyof typeof PROBLEMS;
  readonly reason: Phrase | InputError;
  readonly headers: Headers;

  constructor(kind: keyof typeof PROBLEMS, reason: Phrase | InputError, { headers = {} }: { headers?: Headers } = {}) {
    super(reason instanceof InputError ? reason.message : word(reason));
    this.kind = kind;
    this.reason = reason;
    this.headers = headers;
  }
}

export function isCallersFault(error: unknown): error is Refusal | InputError {
  return error instanceof Refusal || error instanceof InputError;
}

export function toProblem(error: Refusal | InputError): Problem {
  const { kind, reason, message } = error instanceof Refusal ? error : new Refusal("invalid", error);
  const [status, title] = PROBLEMS[kind];
  // A fault of the input as a whole has no place to open its sentence.
  const detail = isPredicate(message) ? `the body ${message}` : message;
  const problem = { type: `urn:edgefair:${kind}`, title, status, detail };
  if (reason instanceof InputError) return { ...problem, errors: reason.details.slice(0, limits.faultsShown) };
  return typeof reason === "string" ? problem : { ...problem, parts: reason };
}
