import { type Fault, InputError } from "../support/input-error.ts";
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
  readonly faults: readonly Fault[] | undefined;
  readonly headers: Headers;

  constructor(
    kind: keyof typeof PROBLEMS,
    detail: string,
    { faults, headers = {} }: { readonly faults?: readonly Fault[]; readonly headers?: Headers } = {},
  ) {
    super(detail);
    this.kind = kind;
    this.faults = faults;
    this.headers = headers;
  }
}

export function isCallersFault(error: unknown): error is Refusal | InputError {
  return error instanceof Refusal || error instanceof InputError;
}

export function toProblem(error: Refusal | InputError): Problem {
  const kind = error instanceof Refusal ? error.kind : "invalid";
  const [status, title] = PROBLEMS[kind];
  // A fault of the input as a whole has no place to open its sentence.
  const detail = error.message.replace(/^(?=(?:is|must|has) )/, "the body ");
  return { type: `urn:edgefair:${kind}`, title, status, detail, ...(error.faults && { errors: [...error.faults] }) };
}
