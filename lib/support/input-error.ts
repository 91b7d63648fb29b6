import * as z from "zod";
import { limits } from "../limits.ts";
import { joinPhrases, mention, type Part, type Path, type Phrase, phrase, type Wording, word } from "./phrase.ts";
import { quote, withCommas } from "./text.ts";

/** One thing wrong with some input. */
export interface Fault {
  /** Where, as in `links[3].capacity` or `line 4, column 9`. Empty for the input as a whole. */
  readonly place: string;
  readonly message: string;
}

/** A fault with the data behind its words. */
export interface DetailedFault extends Fault {
  /** Only a place in a JSON document has one. */
  readonly path?: Path;
  /** Only a message that names a place or an option has them. */
  readonly parts?: Part[];
}

export function makeFault(at: string | Path, said: Phrase): DetailedFault {
  const place = typeof at === "string" ? at : word(mention(at));
  return {
    place,
    message: word(said),
    ...(typeof at !== "string" && at.length > 0 && { path: at }),
    ...(typeof said !== "string" && { parts: said }),
  };
}

/** The first few faults, one a line. */
export function listFaults(faults: readonly DetailedFault[], wording?: Wording): string {
  const lines = faults
    .slice(0, limits.faultsShown)
    .map(({ place, message, parts }) => (place === "" ? "" : `${place}: `) + word(parts ?? message, wording));
  return [...lines, ...(faults.length > lines.length ? ["and more"] : [])].join("\n");
}

/** Whether a message is a sentence that lacks only its subject, as "is missing" does. */
export function isPredicate(message: string): boolean {
  return /^(?:is|must|has) /.test(message);
}

/** Input that cannot be used. The message lists the first few faults, one a line. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly faults: readonly Fault[];
  readonly #details: readonly DetailedFault[];

  constructor(faults: readonly DetailedFault[]) {
    super(listFaults(faults));
    this.faults = faults.slice(0, limits.faultsShown).map(({ place, message }) => ({ place, message }));
    this.#details = faults.slice(0, limits.faultsShown + 1);
  }

  /** The faults with their data, and one more than is shown if the list was cut short. */
  get details(): readonly DetailedFault[] {
    return this.#details;
  }
}

export function refuse(at: string | Path, said: Phrase): never {
  throw new InputError([makeFault(at, said)]);
}

export function describeExcess(limit: number, things: string): string {
  return `has more than the limit of ${withCommas(limit)} ${things}`;
}

export function describeRepeat(id: string, first: Phrase): Phrase {
  return phrase`${quote(id)} is repeated: ${first} has it too`;
}

/** Gathers faults, and stops the work once there are more than an error would show. */
export class Faults {
  readonly #found: DetailedFault[] = [];

  add(at: string | Path, said: Phrase): void {
    this.#found.push(makeFault(at, said));
    if (this.#found.length > limits.faultsShown) this.throwAny();
  }

  throwAny(): void {
    if (this.#found.length > 0) throw new InputError(this.#found);
  }
}

export type Restater = (fault: DetailedFault) => DetailedFault;

/** Puts each path, whether a fault's own or one in its message, where `locate` says. Undefined leaves it. */
export function relocate(locate: (path: Path) => string | Path | undefined): Restater {
  const move = (part: Part): Phrase => {
    const at = part.path && locate(part.path);
    return at === undefined ? [part] : typeof at === "string" ? at : mention(at);
  };
  return ({ place, path, message, parts }) =>
    makeFault(path ? (locate(path) ?? path) : place, parts ? joinPhrases(parts.map(move)) : message);
}

/** Does some work, and restates the faults of any InputError that it throws. The error keeps its class. */
export async function restating<T>(restate: Restater, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new (error.constructor as typeof InputError)(error.details.map(restate));
  }
}

/** Validates `input`, or throws an InputError that names each place. `within` is the path to `input` itself. */
export function parseWith<T>(schema: z.ZodType<T>, input: unknown, within: Path = []): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  // Wording slows zod down, so only input that is known to be bad pays for it.
  const { issues } = schema.safeParse(input, { error: plainWording }).error ?? parsed.error;
  throw new InputError(
    issues
      .flatMap(chooseOneOrList)
      .slice(0, limits.faultsShown + 1)
      .flatMap((issue) => {
        const paths = issue.code === "unrecognized_keys" ? issue.keys.map((key) => [...issue.path, key]) : [issue.path];
        return paths.map((path) => makeFault([...within, ...(path as Path)], issue.message));
      }),
  );
}

const ONE_OR_LIST = "must be one value or a list";

/** One value, or a list of them. A fault is that of whichever was given. */
export function oneOrList<One extends z.ZodType, Item extends z.ZodType>(
  one: One,
  item: Item,
): z.ZodUnion<readonly [One, z.ZodArray<Item>]> {
  return z.union([one, z.array(item).max(limits.periods)], { error: ONE_OR_LIST });
}

function chooseOneOrList(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== "invalid_union" || issue.message !== ONE_OR_LIST) return [issue];
  const [asOne, asList] = issue.errors;
  const isList = asList[0].code !== "invalid_type" || asList[0].path.length > 0;
  return (isList ? asList : asOne).map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] }));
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
    return describeExcess(Number(issue.maximum), entries);
  }
  if (issue.code === "too_small" && issue.origin !== "number" && issue.minimum === 1) return "must not be empty";
  return undefined;
}

export function describeValue(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "a list" : "an object";
}
