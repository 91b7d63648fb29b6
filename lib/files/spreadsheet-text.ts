// A spreadsheet runs a cell such as =1+1, and turns 007, 1e5, 4/3 or Okt-26 into something else. A leading apostrophe
// keeps such a cell text, and the reader takes exactly those apostrophes off again.
import { limits } from "../limits.ts";
import { MONTH } from "./tables/dates.ts";

/** Weekdays in English, German, Dutch and French, whole or cut short. */
const WEEKDAY = "[a-z]{2,6}(?:day|tag|dag|di)|mittwoch|dimanche|mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so";
const DATE_WORD = `(?:${MONTH}|${WEEKDAY}|[ap]m?|t|z|st|nd|rd|th|de)`;
const ENGLISH_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
const AT_RISK = new RegExp(
  [
    // A formula, or an error.
    "^[\\s=+\\-@#＝＋－＠]",
    // A number, a price, a date or a time, unless it is a short whole number and so stays as it is.
    "^(?!(?:0|[1-9]\\d{0,10})$)(?:[(.]|R?\\p{Sc}\\s?)?\\d[\\d\\s.,:/%)\\p{Sc}-]*(?:e[+-]?\\d+|[ap]m?)?$",
    "^(?:true|false|wahr|falsch|vrai|faux|waar|onwaar|Err:\\d+)$",
    "^\\d{4}-\\d\\d-\\d\\dT\\d",
    // A date with the name of its month.
    `^(?:${ENGLISH_MONTH}[ ./-]?\\d+|\\d+[ ./-]?${ENGLISH_MONTH}[ ./\\d-]*)$`,
    `^(?=.*\\d)(?=(?:.*\\P{L})?${MONTH}(?!\\p{L}))(?:[\\d .,:/-]|${DATE_WORD}(?!\\p{L}))+$`,
  ].join("|"),
  "iu",
);
/** Controls, marks that turn text round, spaces that the reader would tidy away, and what looks like an escape. */
const NEEDS_ESCAPE = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}\u00a0]|\s$|\\(?=u[\da-f]{4})/gu;
const ESCAPE = /\\u([\da-f]{4})/g;

/** Spaces, and the invisible characters that copying and fixed-width exports leave behind. */
const PADDING = /^[\s\0\u200b\u200e\u200f]+|(?<![\s\0\u200b\u200e\u200f])[\s\0\u200b\u200e\u200f]+$/g;
/** It comes with text copied from a web page, and nobody can see it or type it again. */
const NO_BREAK = /\u00a0/g;
/** The formula by which programs keep a text from becoming a number: ="007". */
const TEXT_FORMULA = /^="((?:[^"]|"")*)"$/;

export const SPREADSHEET_ERROR =
  /^(?:#(?:N\/A|NV|N\/B|REF!|BEZUG!|VALUE!|WERT!|DIV\/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|#{2,})|Err:5\d\d)$/;
/** What a spreadsheet makes of a long number when it saves a CSV file. */
export const SHORTENED_ID = /^\d[.,]\d+E\+\d\d$/;
export const HEAP_OF_ACCENTS = new RegExp(`(?<!\\p{M})\\p{M}{${limits.accentsOnLetter + 1}}`, "u");

/** Text that is safe in a cell. A control character becomes an escape such as \u001b. */
export function guardText(text: string): string {
  const escaped = text.replace(NEEDS_ESCAPE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return escaped !== text || AT_RISK.test(text.replace(/^'+/, "")) ? `'${escaped}` : text;
}

/** A workbook says which cells are text, so only a text that the reader would change or refuse needs the guard. */
export function guardWorkbookText(text: string): string {
  const isMisread = /^['=\s]/.test(text)
    ? tidyText(text) !== text
    : SPREADSHEET_ERROR.test(text) || SHORTENED_ID.test(text);
  return isMisread || text.search(NEEDS_ESCAPE) >= 0 ? guardText(text) : text;
}

function unguardText(cell: string): string {
  if (!cell.startsWith("'")) return cell;
  const text = cell.slice(1).replace(ESCAPE, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  return guardText(text) === cell ? text : cell;
}

/** A cell's text as a person sees it, with its accents composed. */
export function tidyText(cell: string): string {
  const trimmed = cell.replace(PADDING, "").replace(NO_BREAK, " ").normalize();
  return TEXT_FORMULA.exec(trimmed)?.[1].replaceAll('""', '"') ?? unguardText(trimmed);
}
