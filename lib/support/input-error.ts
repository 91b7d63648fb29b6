import type * as z from "zod";
import { limits } from "../limits.ts";
import { printable, quote, withCommas } from "./text.ts";

/** One thing wrong with some input. */
export interface Fault {
  /** Where, as in `links[3].capacity` or `line 4, column 9`. Empty for the input as a whole. */
  readonly place: string;
  readonly message: string;
}

/** Input that cannot be used. The message lists the first few faults, one a line. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly faults: readonly Fault[];

  constructor(faults: readonly Fault[]) {
    const shown = faults.slice(0, limits.faultsShown);
    const lines = shown.map(({ place, message }) => (place === "" ? message : `${place}: ${message}`));
    super([...lines, ...(faults.length > shown.length ? ["and more"] : [])].join("\n"));
    this.faults = shown;
  }
}

export function refuse(place: string, message: string): never {
  throw new InputError([{ place, message }]);
}

function formatPlace(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${printable(String(step))}`));
  return steps.join("").replace(/^\./, "");
}

/** Validates `input`, or throws an InputError that names each place. `within` is the path to `input` itself. */
export function parseWith<T>(schema: z.ZodType<T>, input: unknown, within: readonly PropertyKey[] = []): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  // Wording slows zod down, so only input that is known to be bad pays for it.
  const { issues } = schema.safeParse(input, { error: plainWording }).error ?? parsed.error;
  throw new InputError(
    issues.slice(0, limits.faultsShown + 1).flatMap((issue) => {
      const paths = issue.code === "unrecognized_keys" ? issue.keys.map((key) => [...issue.path, key]) : [issue.path];
      return paths.map((path) => ({ place: formatPlace([...within, ...path]), message: issue.message }));
    }),
  );
}

const KINDS: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "an object",
};

function plainWording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "unrecognized_keys") {
    const fields = Object.keys((issue.inst as z.ZodObject).shape ?? {});
    return `unknown field; the fields here are ${fields.join(", ")}`;
  }
  if (issue.input === undefined) return "is missing";
  if (issue.code === "invalid_type") {
    return `must be ${KINDS[issue.expected] ?? issue.expected}, not ${describeValue(issue.input)}`;
  }
  if (issue.code === "invalid_value") {
    return `must be ${issue.values.map((value) => JSON.stringify(value)).join(" or ")}, not ${describeValue(issue.input)}`;
  }
  if (issue.code === "too_big" && (issue.origin === "string" || issue.origin === "array")) {
    const entries = issue.origin === "string" ? "characters" : "entries";
    return `has more than the limit of ${withCommas(Number(issue.maximum))} ${entries}`;
  }
  if (issue.code === "too_small" && issue.origin !== "number" && issue.minimum === 1) return "must not be empty";
  return undefined;
}

export function describeValue(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "a list" : "an object";
}
