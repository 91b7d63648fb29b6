// Takes a market's calendar from the times of its series. No period is ever shifted or filled in.

import { limits } from "../../limits.ts";
import { type Calendar, describePeriods, type Periods, toCalendar } from "../../market/periods.ts";
import { describeExcess, refuse } from "../../support/input-error.ts";
import { type Phrase, phrase, remedy } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import { formatOffset, TimeZone } from "../../support/time-zones.ts";
import type { ReadOptions } from "../options.ts";
import { refuseUnknownZone } from "../tables/date-reader.ts";
import { splitRemark } from "../tables/titles.ts";
import type { SeriesTable } from "./read-table.ts";
import { ADVISE_ZONE, readWrittenTimes, toInstants, toNumbers } from "./times.ts";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

export interface TimedSeries extends SeriesTable {
  /** The period of each of its times. */
  readonly periodOf: Int32Array;
  /** What to add where a period of it is missing or repeated. */
  readonly advise: (period: number) => Phrase;
}

/** A table's instants or numbers, and the different ones in rising order. */
interface Axis {
  readonly table: SeriesTable;
  readonly isNumbered: boolean;
  readonly points: Float64Array;
  readonly rising: Float64Array;
}

/** The calendar that a market's file states. Every table and option must agree with it. */
export interface OwnCalendar {
  readonly periods: Periods;
  readonly place: string;
}

export function settleCalendar(
  tables: readonly SeriesTable[],
  own: OwnCalendar | undefined,
  options: ReadOptions,
): { periods: Periods; series: TimedSeries[] } {
  const written = tables.map((table) => readWrittenTimes(table, (options.timeZone ?? own) === undefined, options));
  const titled = tables.map(({ timeTitle }) => splitRemark(timeTitle).remark).find((name) => /\/|^UTC$/.test(name));
  const named = options.timeZone ?? own?.periods.timeZone ?? (titled && TimeZone.named(titled) ? titled : undefined);
  const timeZone = named ?? nameSharedOffset(written.flatMap((times) => times ?? []));
  const zone = TimeZone.named(timeZone ?? "UTC") ?? refuseUnknownZone(timeZone as string);
  const axes = tables.map((table, at): Axis => {
    const times = written[at];
    const points =
      times === undefined ? toNumbers(table) : toInstants(table, times, zone, own && toCalendar(own.periods).starts[0]);
    const rising = Float64Array.from(new Set(points)).sort();
    if (rising.length > limits.periods) refuse(table.place, describeExcess(limits.periods, "periods"));
    return { table, isNumbered: times === undefined, points, rising };
  });
  if (timeZone === undefined) refuseMixedZones(tables, written);

  const leader = axes.find(({ isNumbered }) => !isNumbered) ?? axes[0];
  const periods = own?.periods ?? {
    ...proposePeriods(leader, zone, options),
    ...(timeZone !== undefined && { timeZone }),
  };
  const calendar = toCalendar(periods);
  const source = own?.place ?? leader.table.place;
  for (const option of ["start", "length"] as const) {
    const value = options[option];
    if (value === undefined) continue;
    const { starts } = toCalendar({ ...periods, [option]: value });
    if (starts.every((start, period) => start === calendar.starts[period])) continue;
    refuse("", phrase`${remedy(option, value)} does not fit ${source}, which has ${describePeriods(periods)}`);
  }
  const series = axes.map((axis) => {
    const isOpen = named === undefined && !axis.isNumbered;
    const advise = (period: number): Phrase => (isOpen && mayBeClockChange(calendar, period) ? ADVISE_ZONE : "");
    if (axis !== leader || own !== undefined) checkSpan(axis, periods, source);
    return { ...axis.table, periodOf: placeInCalendar(axis, periods, isOpen, advise), advise };
  });
  if (own === undefined && !leader.isNumbered) noteEnds(periods, source, options);
  return { periods, series };
}

/** Meters label a day's hours from 01:00 to the next midnight. */
function noteEnds(periods: Periods, place: string, options: ReadOptions): void {
  const { length, starts, zone, label } = toCalendar(periods);
  const [first, last] = [0, periods.count - 1].map((period) => zone.readingAt(starts[period]) % DAY);
  if (length.unit !== "minute" || first !== length.size * MINUTE || last !== 0) return;
  options.warn?.(
    `${place}: the times run from ${label(0)} to a midnight, and are read as the periods' starts; if they are their ends, write each one period earlier`,
  );
}

type WrittenTimes = ReturnType<typeof readWrittenTimes>;

/** Times that all have one offset of whole hours are shown with that offset. */
function nameSharedOffset(written: NonNullable<WrittenTimes>): string | undefined {
  const offsets = new Set(
    [...new Set(written)].map(({ reading, zone }) => zone && zone.firstInstantAt(reading) - reading),
  );
  const [offset] = offsets;
  if (offsets.size !== 1 || !offset || offset % HOUR !== 0) return undefined;
  // These names count hours to the west.
  return `Etc/GMT${offset > 0 ? "+" : ""}${offset / HOUR}`;
}

/** Beside times with an offset, one without is most likely local, and not in UTC. */
function refuseMixedZones(tables: readonly SeriesTable[], written: readonly WrittenTimes[]): void {
  const hasOffset = written.some((times) =>
    times?.some(({ reading, zone }) => zone && zone.firstInstantAt(reading) !== reading),
  );
  for (const [at, { times }] of hasOffset ? tables.entries() : []) {
    const bare = written[at]?.findIndex(({ zone }) => zone === undefined) ?? -1;
    if (bare < 0) continue;
    const text = quote(times.column("effectiveAt").at(bare));
    refuse(
      times.place(bare),
      phrase`${text} has no offset, though other times have; set its zone, as in ${remedy("timeZone", "Europe/Berlin")}`,
    );
  }
}

function proposePeriods(axis: Axis | undefined, zone: TimeZone, { start, length }: ReadOptions): Periods {
  if (axis === undefined) {
    return refuse(
      "",
      phrase`has no time series to count the periods by; give one, as in ${remedy("series", "demand=FILE")}`,
    );
  }
  const { table, rising } = axis;
  const exampleLength = remedy("length", "1d");
  if (axis.isNumbered) {
    if (start !== undefined && length !== undefined) return { start, length, count: rising.length };
    const advice = phrase`say when the first begins and how long each is, as in ${remedy("start", "2027-03-01")} ${exampleLength}`;
    return refuse(table.times.place(0), phrase`the periods are numbered; ${advice}`);
  }
  if (length === undefined && rising.length === 1) {
    refuse(table.times.place(0), phrase`one period does not show its length; give it, as in ${exampleLength}`);
  }
  const reading = zone.readingAt(rising[0]);
  const text = new Date(reading).toISOString();
  const offset = zone.instantsAt(reading).length > 1 ? formatOffset(reading - rising[0]) : "";
  const first = reading % DAY === 0 ? text.slice(0, 10) : text.slice(0, 16) + offset;
  return { start: first, length: length ?? findLength(axis, zone), count: rising.length };
}

/** The commonest step from one time to the next, so that a fault is found where it is. */
function findLength({ table, points, rising }: Axis, zone: TimeZone): string {
  const readings = Array.from(rising, (instant) => zone.readingAt(instant));
  const step = findCommonestStep(readings);
  if (step >= 28 * DAY) {
    const dates = readings.map((reading) => new Date(reading));
    if (readings.every((reading) => new Date(reading + DAY).getUTCDate() === 1)) {
      const fault =
        "the times are the last days of months, but a period goes by its start; write each month's first day";
      refuse(table.times.place(points.indexOf(rising[0])), fault);
    }
    const onSameDay = dates.filter((date) => date.getUTCDate() === dates[0].getUTCDate());
    const months = dates.map((date) => 12 * date.getUTCFullYear() + date.getUTCMonth());
    if (onSameDay.length > 0.7 * dates.length) return nameLength(findCommonestStep(months), "month");
  }
  // Days in a zone that is not known are an hour off where its clocks change. Days in UTC are 24 hours in any other.
  const days = Math.round(step / DAY);
  const elapsed = findCommonestStep([...rising]);
  const isEven = (times: ArrayLike<number>): boolean =>
    Array.from(times).every((time) => (time - times[0]) % DAY === 0);
  const isInDays = days > 0 && Math.abs(step - days * DAY) <= HOUR && (isEven(readings) || !isEven(rising));
  if (isInDays) return days % 7 === 0 ? nameLength(days / 7, "week") : nameLength(days, "day");
  return elapsed % HOUR === 0 ? nameLength(elapsed / HOUR, "hour") : nameLength(elapsed / MINUTE, "minute");
}

function nameLength(size: number, unit: string): string {
  return `${size} ${unit}${size === 1 ? "" : "s"}`;
}

function findCommonestStep(rising: readonly number[]): number {
  const counts = new Map<number, number>();
  for (let at = 1; at < rising.length; at++) {
    const step = rising[at] - rising[at - 1];
    if (step > 0) counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].sort(([step, count], [other, otherCount]) => otherCount - count || step - other)[0]?.[0] ?? 0;
}

/** Clocks change by an hour, at night. */
function mayBeClockChange({ length, starts, zone }: Calendar, period: number): boolean {
  return length.unit === "minute" && length.size <= 60 && new Date(zone.readingAt(starts[period])).getUTCHours() <= 3;
}

function checkSpan({ table, points, rising, isNumbered }: Axis, periods: Periods, source: string): void {
  const { starts } = toCalendar(periods);
  const last = rising.length - 1;
  const fits = isNumbered
    ? rising[last] - rising[0] === periods.count - 1
    : rising[0] === starts[0] && rising[last] === starts[periods.count - 1];
  if (fits) return;
  const [from, to] = [0, last].map((end) => points.indexOf(rising[end]));
  const [first, final] = [from, to].map((time) => quote(table.times.column("effectiveAt").at(time)));
  refuse(
    table.times.place(isNumbered || rising[0] === starts[0] ? to : from),
    `the periods here run from ${first} to ${final}, but ${source} has ${describePeriods(periods)}; give all the same periods`,
  );
}

function placeInCalendar(axis: Axis, periods: Periods, isOpen: boolean, advise: TimedSeries["advise"]): Int32Array {
  const { table, points, rising, isNumbered } = axis;
  const { starts, label } = toCalendar(periods);
  const fail = (period: number, say: (text: string) => Phrase): never => {
    const time = points.indexOf(rising[period]);
    return refuse(table.times.place(time), say(quote(table.times.column("effectiveAt").at(time))));
  };
  if (isNumbered && rising[0] > 1)
    fail(0, (text) => `the first period is ${text}; number them from 0 or 1, or give dates`);
  const expect = (period: number): number => (isNumbered ? rising[0] + period : starts[period]);
  const wrong = rising.findIndex((point, period) => point !== expect(period));
  if (wrong >= 0) {
    const gap = rising[wrong] - expect(wrong);
    const isAnHourOff = Math.abs(gap) === HOUR && toCalendar(periods).length.unit !== "minute";
    if (
      gap < 0 ||
      isAnHourOff ||
      Number.isNaN(gap) ||
      (!isNumbered && gap < (starts[wrong] - starts[wrong - 1]) * 0.9)
    ) {
      const due = `the periods are of ${periods.length}, so after ${label(wrong - 1)} comes ${label(wrong)}`;
      fail(wrong, (text) => phrase`${text} is uneven: ${due}${isOpen && isAnHourOff ? ADVISE_ZONE : ""}`);
    }
    const missing = isNumbered ? `period ${expect(wrong)}` : label(wrong);
    const advice = gap === HOUR ? advise(wrong) : "";
    fail(wrong, (text) => phrase`${missing} is missing before ${text}; add it, since no period is filled in${advice}`);
  }
  const periodAt = new Map(Array.from(rising, (point, period) => [point, period]));
  return Int32Array.from(points, (point) => periodAt.get(point) as number);
}
