// A market's calendar. Minutes and hours are elapsed time. Days, weeks and months follow the wall clock, so a day may
// have 23 or 25 hours.
import * as z from "zod";
import { limits } from "../limits.ts";
import { refuse } from "../support/input-error.ts";
import { describeSpan, type PeriodLength, parseInterval } from "../support/intervals.ts";
import type { Path } from "../support/phrase.ts";
import { counted, quote, withCommas } from "../support/text.ts";
import { addMonths, formatOffset, TimeZone } from "../support/time-zones.ts";

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const LAST_INSTANT = Date.UTC(9999, 11, 31);
const START = /^([12]\d{3}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::00(?:\.0+)?)? ?(Z|[+-]\d\d:?\d\d)?)?$/;
const MONTHS = /^(?:(\d{1,4}) ?)?(?:(months?|monthly)|years?|yearly)$/i;
const COUNT = `must be a whole number from 1 to the limit of ${withCommas(limits.periods)}`;

export const periodsSchema = z.strictObject({
  start: z.string().max(40).describe('A date or a time in `timeZone`, such as "2027-03-01T06:00"'),
  length: z.string().max(40).describe('Such as "15 minutes", "1 hour", "1 day" or "1 month"'),
  count: z.int().min(1, COUNT).max(limits.periods, COUNT),
  timeZone: z.string().max(80).optional().describe("UTC if not given"),
});

export type Periods = z.output<typeof periodsSchema>;

export interface Calendar {
  readonly zone: TimeZone;
  readonly length: PeriodLength;
  /** In milliseconds since 1970: each period's start, and then the end of the last. */
  readonly starts: readonly number[];
  /** A period's start by the market's clock, in a form that `start` takes. It has an offset only where it needs one. */
  label(period: number): string;
}

export function parsePeriodLength(text: string): PeriodLength | undefined {
  const months = MONTHS.exec(text.trim());
  const size = months ? Number(months[1] ?? 1) * (months[2] ? 1 : 12) : parseInterval(text);
  if (!size) return undefined;
  if (months) return { unit: "month", size };
  const [unit, step] = /(?<![a-z])[dw]/i.test(text) ? (["day", DAY] as const) : (["minute", MINUTE] as const);
  return size % step === 0 ? { unit, size: size / step } : undefined;
}

const calendars = new WeakMap<Periods, Calendar>();

/** Throws an InputError for periods that no calendar has. */
export function toCalendar(periods: Periods): Calendar {
  const calendar = calendars.get(periods) ?? makeCalendar(periods);
  calendars.set(periods, calendar);
  return calendar;
}

function makeCalendar({ start, length: typedLength, count, timeZone = "UTC" }: Periods): Calendar {
  const zone =
    TimeZone.named(timeZone) ??
    refuse(["periods", "timeZone"], `${quote(timeZone)} is not a time zone; give a name such as Europe/Berlin`);
  const length =
    parsePeriodLength(typedLength) ??
    refuse(
      ["periods", "length"],
      `${quote(typedLength)} is not a whole number of minutes, hours, days, weeks or months; write "1 hour" or "1 day"`,
    );
  const { unit, size } = length;
  const { instant, reading } = readTime(start, zone, timeZone, ["periods", "start"]);
  if (instant + count * size * { minute: MINUTE, day: DAY, month: 31 * DAY }[unit] > LAST_INSTANT) {
    refuse(["periods", "count"], "the periods would run past the year 9999");
  }
  const starts = Array.from({ length: count + 1 }, (_, period) => {
    if (unit === "minute" || period === 0) return instant + period * size * MINUTE;
    return zone.firstInstantAt(unit === "day" ? reading + period * size * DAY : addMonths(reading, period * size));
  });
  const empty = starts.findIndex((instant, period) => instant === starts[period + 1]);
  if (empty >= 0) {
    refuse(
      ["periods"],
      `period ${empty + 1} would have no length, since the clocks in ${timeZone} skip that whole day`,
    );
  }
  const label = (period: number): string => {
    const shown = zone.readingAt(starts[period]);
    const text = new Date(shown).toISOString();
    if (unit !== "minute" && reading % DAY === 0) return text.slice(0, 10);
    const offset = zone.instantsAt(shown).length > 1 ? formatOffset(shown - starts[period]) : "";
    return `${text.slice(0, 10)} ${text.slice(11, 16)}${offset}`;
  };
  return { zone, length, starts, label };
}

function readTime(start: string, zone: TimeZone, zoneName: string, at: Path): Record<"instant" | "reading", number> {
  const fail = (fault: string): never => refuse(at, `${quote(start)} ${fault}`);
  const [, date, time, offset] = START.exec(start) ?? [];
  const typed = `${date}T${time ?? "00:00"}:00.000Z`;
  const reading = Date.parse(typed);
  const written = offset === undefined ? zone : TimeZone.written(offset);
  if (Number.isNaN(reading) || new Date(reading).toISOString() !== typed || written === undefined) {
    return fail('is not a date or a time; write "2027-03-01" or "2027-03-01T06:00"');
  }
  if (time === undefined) return { instant: zone.firstInstantAt(reading), reading };
  const instants = written.instantsAt(reading);
  if (instants.length === 0) fail(`does not exist in ${zoneName}, where the clocks skip it`);
  if (instants.length > 1) {
    fail(`comes twice in ${zoneName}; add ${instants.map((instant) => formatOffset(reading - instant)).join(" or ")}`);
  }
  return { instant: instants[0], reading: zone.readingAt(instants[0]) };
}

/** The period that a user names: by a date, a time or a month's first day within it, or by its number from 1. */
export function findPeriod(periods: Periods | undefined, named: string | number, at: Path = ["period"]): number {
  if (periods === undefined) return refuse(at, "the market has no periods");
  const { zone, starts, label } = toCalendar(periods);
  const text = String(named)
    .trim()
    .replace(/^\d{4}-\d\d$/, "$&-01");
  let period = Number(text) - 1;
  if (!/^\d+$/.test(text)) {
    const { instant } = readTime(text, zone, periods.timeZone ?? "UTC", at);
    // A bare date means the period that begins on it, even where days begin at 06:00.
    const next = text.includes(":") ? -1 : starts.findIndex((start) => start >= instant);
    const beginsThatDay = next >= 0 && next < periods.count && label(next).startsWith(text);
    period = beginsThatDay ? next : starts.findLastIndex((start) => start <= instant);
  }
  if (period >= 0 && period < periods.count) return period;
  const range = `from ${label(0)} to ${label(periods.count - 1)}, or 1 to ${periods.count} by number`;
  return refuse(at, `${quote(text)} is in none of the periods, which start ${range}`);
}

/** For people, as in `12 periods of 1 week from 2027-06-07 (Europe/Madrid)`. */
export function describePeriods(periods: Periods): string {
  const { count, timeZone = "UTC" } = periods;
  const { length, label } = toCalendar(periods);
  return `${counted(count, "period")} of ${describeSpan(length)} from ${label(0)} (${timeZone})`;
}

/** Each period's start in UTC, as a result gives it. */
export function listStarts(periods: Periods): string[] {
  return toCalendar(periods)
    .starts.slice(0, -1)
    .map((start) => new Date(start).toISOString());
}
