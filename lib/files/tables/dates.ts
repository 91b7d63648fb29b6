// Dates as people type them. This finds their parts; date-reader.ts settles their order and their zone.
import type { Cell } from "./cells.ts";

/** How each month's name starts in English, German, Dutch, French, Spanish and Italian. */
const MONTH_NAMES = [
  "jan(?:uary?|uari|vier|v)?|jän(?:ner)?|ene(?:ro)?|gen(?:naio)?",
  "feb(?:ruary?|ruari|rero|braio)?|f[eé]v(?:r|rier)?",
  "mar(?:ch|s|zo)?|mär(?:z)?|mrz|mrt|maart",
  "apr(?:il|ile)?|avr(?:il)?|abr(?:il)?",
  "may(?:o)?|mai|mei|mag(?:gio)?",
  "jun(?:e|i|io)?|juin|giu(?:gno)?",
  "jul(?:y|i|io)?|juil(?:l|let)?|lug(?:lio)?",
  "aug(?:ust|ustus)?|ao[uû]t|ago(?:sto)?",
  "sep(?:t|tember|tembre|tiembre)?|set(?:tembre)?",
  "o[ck]t(?:ober|obre|ubre)?|ott(?:obre)?",
  "nov(?:ember|embre|iembre)?",
  "d[eé][cz](?:ember|embre)?|dic(?:iembre|embre)?",
];
const MONTHS = MONTH_NAMES.map((names) => new RegExp(`^(?:${names})$`, "i"));

export const MONTH = `(?:${MONTH_NAMES.join("|")})`;
const WEEKDAY = "(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?";
const ORDINAL = "(?:st|nd|rd|th|\\.)?";
const DAYS = [
  "(?<year>\\d{4})[-/.](?<month>\\d\\d?)[-/.](?<day>\\d\\d?)",
  "(?<year>20\\d\\d)(?<month>\\d\\d)(?<day>\\d\\d)",
  "(?<day>\\d\\d?)\\. ?(?<month>\\d\\d?)\\. ?(?<year>\\d{4}|\\d\\d)",
  "(?<first>\\d\\d?)/(?<second>\\d\\d?)/(?<year>\\d{4}|\\d\\d)",
  "(?<first>\\d\\d?)-(?<second>\\d\\d?)-(?<year>\\d{4})",
  `(?<day>\\d\\d?)${ORDINAL}[ /-]?(?<name>${MONTH})\\.?[ ,/-]*(?<year>\\d{4}|\\d\\d(?![:.h]\\d))`,
  `(?<name>${MONTH})\\.? ?(?<day>\\d\\d?)${ORDINAL},? (?<year>\\d{4})`,
];
const TIME = "(?<hour>\\d\\d?)(?:[:.h](?<minute>\\d\\d)(?::(?<seconds>\\d\\d(?:\\.\\d{1,9})?))?|(?= ?[ap]\\.?m))";
const HALF_DAY = "(?: ?(?<half>[ap])\\.?m\\.?| ?(?:h|uhr))?";
const FORMS = DAYS.map(
  (day) =>
    new RegExp(
      `^(?:${WEEKDAY}\\.?,? )?${day}(?:(?:T|,? (?:at )?)${TIME}${HALF_DAY})? ?(?<zone>[a-z+(-].{0,40})?$`,
      "i",
    ),
);
/** A date, a time, a part of one, or a span such as "3-7 May", has only these pieces, and one of the signs below. */
const DATE_PIECES = new RegExp(
  `^(?:[\\d\\s.,:/+–—()-]|(?:${MONTH}|${WEEKDAY}|today|tomorrow|from|to|until|till|bis|at|st|nd|rd|th|[ap]m|[thz]|uhr|utc|gmt|ces?t)(?!\\p{L}))+$`,
  "iu",
);
const DATE_SIGN = new RegExp(
  `20\\d\\d[-/]\\d\\d?(?!\\d)|(?<![\\d.])\\d\\d?(?:\\.\\d\\d?\\.|/\\d\\d?/\\d\\d|-\\d\\d?-20\\d\\d|[:h]\\d\\d| ?[ap]m)|${MONTH}|${WEEKDAY}|today|tomorrow`,
  "iu",
);
const LONGEST_DATE = 100;

/** A date as it is written. */
export interface DateParts {
  readonly year: number;
  /** The month and the day, in that order unless `isOrderOpen`. */
  readonly pair: readonly [number, number];
  readonly isOrderOpen: boolean;
  /** Since midnight. Undefined for a whole day. */
  readonly milliseconds: number | undefined;
  /** What follows the time, which may name a zone. */
  readonly zone: string;
}

export function parseDate(text: string): DateParts | undefined {
  if (text.length > LONGEST_DATE) return undefined;
  const tidy = text.trim().replace(/\s+/g, " ");
  const parts = FORMS.map((form) => form.exec(tidy)?.groups).find((groups) => groups !== undefined);
  if (parts === undefined) return undefined;
  const { year, month, name, day, first, second, hour, minute = "0", seconds = "0", half, zone = "" } = parts;
  const monthNumber = name === undefined ? Number(month) : MONTHS.findIndex((names) => names.test(name)) + 1;
  const hours = half === undefined ? Number(hour) : (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0);
  const milliseconds = Math.round(((hours * 60 + Number(minute)) * 60 + Number(seconds)) * 1000);
  const isBadHour = half !== undefined && Number(hour) > 12;
  if (Number(minute) > 59 || Number(seconds) >= 60 || milliseconds > 86_400_000 || isBadHour) return undefined;
  const pair = first === undefined ? ([monthNumber, Number(day)] as const) : ([Number(first), Number(second)] as const);
  if (Math.min(...pair) < 1 || Math.min(...pair) > 12 || Math.max(...pair) > 31) return undefined;
  return {
    year: Number(year) + (year.length === 2 ? 2000 : 0),
    pair,
    isOrderOpen: first !== undefined,
    milliseconds: hour === undefined ? undefined : milliseconds,
    zone: zone.replace(/^\((.*)\)$/, "$1"),
  };
}

/** Whether a cell holds a date, a time or a part of one, even one that could not be read. */
export function looksLikeDate(cell: Cell): boolean {
  if (typeof cell !== "string") return cell.kind === "date";
  if (cell.length > LONGEST_DATE) return false;
  if (DATE_SIGN.test(cell) && DATE_PIECES.test(cell)) return true;
  // A remark may well start with a date, but a date may also end in the name of its zone.
  const parts = parseDate(cell);
  return parts !== undefined && !parts.zone.includes(" ");
}

/** The serial number of 1 January 1970 in a spreadsheet. */
export const UNIX_EPOCH = 25_569;

/** A date that has lost its format shows as the number of days since 1900, such as 46510.25. */
export function parseSerialDate(text: string): DateParts | undefined {
  if (!/^[45]\d{4}(?:[.,]\d+)?$/.test(text)) return undefined;
  const seconds = Math.round((Number(text.replace(",", ".")) - UNIX_EPOCH) * 86_400);
  return parseDate(new Date(1000 * seconds).toISOString().slice(0, /[.,]/.test(text) ? 19 : 10));
}

const NAMED_MONTH = new RegExp(`^${MONTH}\\.?[ -]\\d{4}$`, "i");

/** A date, or a month such as "2027-03" or "March 2027". */
export function parsePeriodStart(text: string): DateParts | undefined {
  if (/^\d{4}-\d\d$/.test(text)) return parseDate(`${text}-01`);
  return parseDate(NAMED_MONTH.test(text) ? `1 ${text}` : text);
}

/** As in "3", "Day 3" or "t3". NaN for any other text. */
export function parsePeriodNumber(text: string): number {
  return Number(/^(?:(?:period|step|hour|day|week|month|[tph])[ _]?)?(\d{1,9})$/i.exec(text)?.[1]);
}
