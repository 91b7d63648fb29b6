// A workbook stores a number, and its format decides what a person sees.
import { format as applyFormat, getFormatDateInfo, getFormatFromId, getFormatInfo, isValidFormat } from "numfmt";
import { quote } from "../../support/text.ts";
import { type Cell, unusable } from "../tables/cells.ts";
import { UNIX_EPOCH } from "../tables/dates.ts";

export interface NumberFormat {
  readonly code: string;
  readonly kind: "general" | "number" | "day" | "time";
  /** What it multiplies a number by to show it: 100 for a percentage, and 0.001 for thousands. */
  readonly scale: number;
  /** The most decimals that it shows. */
  readonly places: number;
}

const GENERAL: NumberFormat = { code: "General", kind: "general", scale: 1, places: Number.POSITIVE_INFINITY };

/** A spreadsheet takes and shows this many digits, though it stores a double. */
const DIGITS_SHOWN = 15;
const DIGITS_OF_A_DOUBLE = 17;
const LONGEST_CODE = 255;
const SHORT_WHOLE_NUMBER = /^\d{1,15}$/;
const NUMBER = /^[+-]?(?=\.?\d)\d*(?:\.\d*)?(?:e[+-]?\d+)?$/i;
const SHOWN_NUMBER = /\d(?:[\d.,'’ /]*\d)?(?:E[+-]\d+)?/;
const SCALE_LETTERS: Readonly<Record<string, number>> = { k: 1e-3, K: 1e-3, M: 1e-6 };
/** The days by which the calendar of 1904 starts later. */
const DAYS_TO_1904 = 1462;
const [FIRST_TRUE_DAY, LAST_DAY] = [61, 2_958_465];

/** `code` is undefined for a format that is built in. */
export function parseFormat(id: number, code: string | undefined): NumberFormat {
  const isAsianDate = (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  const pattern = code ?? (isAsianDate ? "yyyy-mm-dd" : getFormatFromId(id));
  if (!pattern || pattern.length > LONGEST_CODE || /^(?:general|@)$/i.test(pattern)) return GENERAL;
  if (!isValidFormat(pattern)) return GENERAL;
  const { isDate, scale, type, maxDecimals } = getFormatInfo(pattern);
  if (isDate) return { ...GENERAL, code: pattern, kind: getFormatDateInfo(pattern).hours ? "time" : "day" };
  const isFixed = type === "number" || type === "grouped" || type === "currency";
  return { code: pattern, kind: "number", scale, places: isFixed ? maxDecimals : GENERAL.places };
}

function show({ code }: NumberFormat, value: number | string): string {
  return applyFormat(code, value, { nbsp: false, throws: false }).trim();
}

function significantDigits(number: string): string {
  return number
    .replace(/e.*|\D/gi, "")
    .replace(/^0+/, "")
    .replace(/0+$/, "");
}

/** A double's last two digits are noise that no one sees: 114.99999999999999 is 115. Any other digit stays. */
function dropNoise(stored: string): string {
  if (stored.length <= DIGITS_SHOWN) return stored;
  const { length } = significantDigits(stored);
  const double = Number(stored);
  const isDouble = length > DIGITS_SHOWN && length <= DIGITS_OF_A_DOUBLE && Number.isFinite(double);
  return isDouble && !Number.isInteger(double) ? String(Number(double.toPrecision(DIGITS_SHOWN))) : stored;
}

export function readNumberCell(stored: string, format: NumberFormat, is1904: boolean): Cell {
  // A short whole number reads the same as text, which costs far less memory.
  if (format.kind === "general" && SHORT_WHOLE_NUMBER.test(stored)) return stored;
  if (stored.length > LONGEST_CODE || !NUMBER.test(stored))
    return unusable("?", "holds a damaged number; type it again");
  if (format.kind === "day" || format.kind === "time") {
    return readDateCell(Number(stored) + (is1904 ? DAYS_TO_1904 : 0), format);
  }
  const value = dropNoise(stored);
  const number = Number(value);
  if (format.kind === "general") return { kind: "number", value, shown: String(number), unit: "" };

  const shown = show(format, number);
  if (shown === value && SHORT_WHOLE_NUMBER.test(value)) return value;
  if (shown.includes("%")) return unusable(shown, "is a percentage; write the amount itself");
  const beside = shown.replace(SHOWN_NUMBER, " ").trim();
  const isScaled = format.scale !== 1 && SCALE_LETTERS[beside] !== format.scale;
  // Accountants' formats show 0 as a dash, or not at all.
  const isConcealed = !/\d/.test(shown) && (number !== 0 || /\p{L}/u.test(shown));
  if (isScaled || isConcealed) {
    return unusable(shown, `shows ${quote(shown)}, but holds ${value}; give it a plain number format, and check it`);
  }
  const unit = format.scale === 1 && /[\p{L}\p{Sc}]/u.test(beside) ? beside : "";
  const isRounded = format.places < DIGITS_SHOWN && Number(number.toFixed(format.places)) !== number;
  return { kind: "number", value, shown, unit, doubt: isRounded ? "rounded" : undefined };
}

function readDateCell(serial: number, format: NumberFormat): Cell {
  const shown = show(format, serial);
  if (!(serial >= FIRST_TRUE_DAY && serial <= LAST_DAY)) return { kind: "date", shown, value: shown };
  const seconds = Math.round((serial - UNIX_EPOCH) * 86_400);
  return { ...readIsoDateCell(new Date(1000 * seconds).toISOString().slice(0, 19), format), shown };
}

/** Midnight under a format that shows no time is a whole day. */
export function readIsoDateCell(text: string, { kind }: NumberFormat): Extract<Cell, { kind: "date" }> {
  const value = kind === "time" ? text : text.replace(/T00:00:00(?:\.0+)?$/, "");
  return { kind: "date", shown: value, value };
}

/** A format may add to a text too, as `"L-"@` does, or hide it. */
export function readTextCell(text: string, format: NumberFormat): Cell {
  if (format.kind !== "number" || text.trim() === "") return text;
  const shown = show(format, text);
  return shown === "" ? unusable("", `shows nothing, but holds ${quote(text)}; give it a plain format`) : shown;
}
