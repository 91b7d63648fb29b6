// The console's own words for the fields and options that a refusal or a note names.
import type { MarketChange, ServiceError } from "../client/index.ts";
import type { ReadingChoices } from "../lib/files/options.ts";
import { isPredicate } from "../lib/support/input-error.ts";
import { listParts, type Part, type Path, type Phrase, word } from "../lib/support/phrase.ts";
import { printable } from "../lib/support/text.ts";

export type ReadingOption = Exclude<keyof ReadingChoices, "column" | "proRata">;

const FIELD_WORDS: Readonly<Record<string, string>> = {
  twoWay: "two-way",
  balance: "signed amount",
  type: "kind of node",
  lon: "longitude",
  lat: "latitude",
  supplierOperator: "supplier's operator",
  demanderOperator: "demander's operator",
  effectiveAt: "start",
  expiresAt: "end",
  ignore: "not read",
  every: "interval",
  cron: "cron pattern",
  timeZone: "time zone",
  lot: "lot size",
  url: "address",
};

/** Each option's label on the screen, and the words for those of its values that are fixed. */
export const OPTION_WORDS: Record<ReadingOption | "agents", [label: string, values?: Record<string, string>]> = {
  sheet: ["Sheet"],
  decimal: ["Decimal mark", { point: "point: 1,500.5", comma: "comma: 1.500,5" }],
  encoding: ["Encoding"],
  positive: ["A positive amount is", { supply: "a supply", demand: "a demand" }],
  matrix: ["A matrix's cells hold", { cost: "costs", capacity: "capacities" }],
  transit: ["Transit, in one table", { true: "goods pass through nodes" }],
  dateOrder: ["Date order", { "day-first": "day first: 31/12", "month-first": "month first: 12/31" }],
  timeZone: ["Time zone of its dates"],
  agents: ["Who reports"],
};

export function nameField(field: string): string {
  return Object.hasOwn(FIELD_WORDS, field) ? FIELD_WORDS[field] : printable(field);
}

/** As in "the end in row 3". Only a report's rows go by number: a message names a market's by id. */
function namePath(path: Path): string {
  const [list, row] = path;
  const field = path.findLast((step) => typeof step === "string") ?? "";
  if (list !== "reports" || typeof row !== "number") return `the ${nameField(field)}`;
  return `${path.length > 2 ? `the ${nameField(field)} in ` : ""}row ${row + 1}`;
}

function nameChoice(option: string, value: string): string {
  if (option === "nodes") return "a second file";
  if (option === "column") {
    const [field, ...title] = value.split("=");
    return `the column “${printable(title.join("="))}” as “${nameField(field)}”`;
  }
  const [label, values] = OPTION_WORDS[option as ReadingOption] ?? [option];
  // A value's example is left out, as the sentence gives its own.
  return `“${label}: ${values?.[value]?.split(":")[0] ?? printable(value)}”`;
}

/** For what is said of a file, whose places are best given as the file has them. */
export function asChoice({ option, values = [] }: Part): string | undefined {
  return option && values.map((value) => nameChoice(option, value)).join(" and ");
}

function inConsoleWords(said: Phrase): string {
  return word(said, (part) => (part.path ? namePath(part.path) : asChoice(part)));
}

/** One fault a line. */
export function describeError(error: Error): string {
  const { errors = [], parts } = (error as ServiceError).problem ?? {};
  if (errors.length === 0) return inConsoleWords(parts ?? error.message);
  const lines = errors.map(({ place, path, message, parts }) => {
    const said = inConsoleWords(parts ?? message);
    if (place === "") return said;
    return path ? `${namePath(path)}${isPredicate(said) ? "" : ":"} ${said}` : `${place}: ${said}`;
  });
  return lines.join("\n");
}

/** Leaves out the question of what a new unit does to standing reports, which the review puts as a choice. */
export function describeWarnings({ warnings = [], warningParts }: MarketChange): string[] {
  const isAsked = (said: Phrase): boolean => listParts(said).some(({ option }) => option === "onUnitChange");
  return (warningParts ?? warnings).filter((said) => !isAsked(said)).map(inConsoleWords);
}
