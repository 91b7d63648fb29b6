// 1,500 and 1.500 each have two meanings. A file has one decimal mark, so any amount that can only be read in one
// way settles the rest. Where none does, the user must.
import { refuse } from "../../support/input-error.ts";
import { type Phrase, phrase, remedy } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import type { DecimalMark, ReadOptions } from "../options.ts";

/** Whole digits, bare or in threes (or in India's twos), then decimals, then an exponent. */
const SPELLINGS: Record<DecimalMark, RegExp> = {
  point: /^([+-]?(?:\d*|[1-9]\d{0,2}([, '’])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}))(?:\.(\d*))?(e[+-]?\d+)?$/i,
  comma: /^([+-]?(?:\d*|[1-9]\d{0,2}([. '’])\d{3}(?:\2\d{3})*))(?:,(\d*))?(e[+-]?\d+)?$/i,
};
const DIGITS_ONLY = /^\d*$/;
const PLACEHOLDER = /^(?:[-–—.]+|n\.?\/?a\.?|nan|null|none|nil)$/i;

/** Whether a text is one of those that people and programs put in place of nothing. */
export function isPlaceholder(text: string): boolean {
  return PLACEHOLDER.test(text);
}

/** The amount as JSON would have it, or undefined if the text is no number with this decimal mark. */
export function numberText(text: string, mark: DecimalMark): string | undefined {
  if (DIGITS_ONLY.test(text)) return text;
  // Full-width digits and no-break spaces become plain ones. Raised digits must not: 10² is not 102.
  const plain = text
    .replace(/[\uff0b-\uff19\u00a0\u2009\u202f]/g, (character) => character.normalize("NFKC"))
    .replace(/^[−–](?=\d)/, "-")
    // Accountants write -14 as (14) or 14-.
    .replace(/^\((\d[^()]*)\)$|^(\d[\d., ]*)-$/, "-$1$2");
  const match = SPELLINGS[mark].exec(plain);
  if (match === null || !/\d/.test(plain)) return undefined;
  const [, whole, , decimals, exponent = ""] = match;
  return `${whole.replace(/[^\d+-]/g, "")}${decimals === undefined ? "" : `.${decimals}`}${exponent}`;
}

interface Sighting {
  readonly text: string;
  readonly place: () => string;
}

/** Weighs a file's amounts, to find its decimal mark. */
export class MarkFinder {
  #point: Sighting | undefined;
  #comma: Sighting | undefined;
  #doubtful: Sighting | undefined;
  #withComma: Sighting | undefined;
  #withSpareZero: Sighting | undefined;
  hasWholeNumbers = false;

  get hasPoint(): boolean {
    return this.#point !== undefined;
  }

  see(text: string, place: () => string): void {
    if (DIGITS_ONLY.test(text)) {
      this.hasWholeNumbers ||= text !== "";
      return;
    }
    const [byPoint, byComma] = [numberText(text, "point"), numberText(text, "comma")];
    if (byPoint === byComma) return;
    if (byComma === undefined) this.#point ??= { text, place };
    else if (byPoint === undefined) this.#comma ??= { text, place };
    else {
      this.#doubtful ??= { text, place };
      if (text.includes(",")) this.#withComma ??= { text, place };
      else if (text.endsWith("0")) this.#withSpareZero ??= { text, place };
    }
  }

  /** A comma between the cells speaks for a decimal point, though not loudly. */
  settle(isCommaSeparated: boolean, options: ReadOptions): DecimalMark {
    if (this.#point !== undefined && this.#comma !== undefined) {
      const other = `${quote(this.#point.text)} in ${this.#point.place()} has a decimal point`;
      refuse(this.#comma.place(), `${quote(this.#comma.text)} has a decimal comma, but ${other}; write both alike`);
    }
    if (this.#comma !== undefined) return "comma";
    if (this.#point !== undefined || this.#doubtful === undefined) return "point";
    // A program that writes decimal points writes 1.125, or pads every amount, but not 1.500 beside 20.
    const unlikePoint = this.#withComma ?? (this.hasWholeNumbers ? this.#withSpareZero : undefined);
    const { text, place } = unlikePoint ?? this.#doubtful;
    const meaning = (mark: DecimalMark): Phrase =>
      phrase`${remedy("decimal", mark)} for ${Number(numberText(text, mark))}`;
    if (!isCommaSeparated || unlikePoint !== undefined) {
      refuse(place(), phrase`${quote(text)} can be read in two ways; set ${meaning("point")}, or ${meaning("comma")}`);
    }
    options.warn?.(phrase`${place()}: ${quote(text)} is read with a decimal point; set ${meaning("comma")}`);
    return "point";
  }
}
