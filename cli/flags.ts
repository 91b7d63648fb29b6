// Flags: how their values are parsed, and how a message names them.
import { InvalidArgumentError } from "commander";
import { restating } from "../lib/support/input-error.ts";
import type { Part } from "../lib/support/phrase.ts";
import { printable, quote } from "../lib/support/text.ts";

/** For a flag that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function parseWholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

export function spellFlag(option: string): string {
  return `--${option.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

/** In quotes, where a shell needs them. */
export function spellWord(word: string): string {
  return /^[\p{L}\p{N}=_.-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Words an option as it would be typed in a shell. */
export function asFlag({ option, values = [] }: Part): string | undefined {
  if (option === undefined) return undefined;
  const flag = spellFlag(option);
  const spell = (value: string): string => {
    if (option === "transit") return flag;
    if (!["column", "nodes", "series", "start", "length"].includes(option))
      return `${flag}=${option === "sheet" ? quote(value) : value}`;
    return `${flag} ${spellWord(value)}`;
  };
  return printable(values.map(spell).join(" "));
}

/** Does some work on options, and names the flag of any that it refuses. */
export function blameFlags<T>(work: () => T): Promise<T> {
  return restating((fault) => ({ ...fault, place: spellFlag(fault.place) }), work);
}
