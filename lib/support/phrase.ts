// A message that names a place or an option keeps that as data, so that the API, the command and the console can each
// word it in their own terms.
import { printable, quote } from "./text.ts";

/** Leads into a JSON document, as `["links", 3, "capacity"]` does by list, row and field. */
export type Path = (string | number)[];

export interface Part {
  /** As the API words it. */
  readonly text: string;
  readonly path?: Path;
  /** An option that would put the matter right, and what to set it to. Only a repeated option has several values. */
  readonly option?: string;
  readonly values?: string[];
}

export type Phrase = string | Part[];

/** Gives other words for a part, or undefined to keep the API's. */
export type Wording = (part: Part) => string | undefined;

/** A template literal that keeps the data of the phrases in it. */
export function phrase(texts: TemplateStringsArray, ...inserts: (Phrase | number)[]): Phrase {
  return joinPhrases(
    texts.flatMap((text, at) => [text, typeof inserts[at] === "object" ? inserts[at] : `${inserts[at] ?? ""}`]),
  );
}

export function joinPhrases(phrases: readonly Phrase[], separator = ""): Phrase {
  if (phrases.every((item) => typeof item === "string")) return phrases.join(separator);
  return phrases
    .flatMap((item, at) => (at === 0 ? [item] : [separator, item]))
    .flatMap((item) => (typeof item === "string" ? { text: item } : item))
    .filter(({ text }) => text !== "");
}

export function word(said: Phrase, wording?: Wording): string {
  return typeof said === "string" ? said : said.map((part) => wording?.(part) ?? part.text).join("");
}

export function listParts(said: Phrase): Part[] {
  return typeof said === "string" ? [] : said;
}

export function mention(path: Path): Part[] {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${printable(step)}`));
  return [{ text: steps.join("").replace(/^\./, ""), path }];
}

/** An option, which the API words as a query has it: `dateOrder=day-first`. */
export function remedy(option: string, ...values: string[]): Part[] {
  const settings = values.map((value) => `${option}=${option === "sheet" ? quote(value) : printable(value)}`);
  return [{ text: settings.join(" and "), option, values }];
}
