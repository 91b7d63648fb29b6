// The times of a series as instants, or its periods' numbers.
import { Faults, refuse } from "../../support/input-error.ts";
import { type Phrase, phrase } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import type { TimeZone } from "../../support/time-zones.ts";
import { type ReadOptions, readColumnAs } from "../options.ts";
import { DateReader, EXAMPLE_ZONE } from "../tables/date-reader.ts";
import { MONTH, parsePeriodNumber, parsePeriodStart } from "../tables/dates.ts";
import { splitRemark } from "../tables/titles.ts";
import { ADVISE_STARTS, type SeriesTable } from "./read-table.ts";

/** A date that has lost its format shows as a number from about here. */
const FIRST_SERIAL_DATE = 40_000;
/** As in CET or CET/CEST. */
const ABBREVIATION = /^[A-Z]{2,3}[TZ](?:\/[A-Z]{2,3}[TZ])?$/;
const BARE_MONTH = new RegExp(`^(?:${MONTH}(?![a-z])|\\d{6}$|\\d\\d?[/.]\\d{4}$)`, "i");

/** One time as it is written: the clock's reading, and the zone that stands beside it or in its title. */
interface Written {
  readonly reading: number;
  readonly isWholeDay: boolean;
  readonly zone: TimeZone | undefined;
}

/** A table's times as written, or undefined where its periods are numbered. */
export function readWrittenTimes(
  { times, timeTitle, layout }: SeriesTable,
  isZoneOpen: boolean,
  options: ReadOptions,
): Written[] | undefined {
  const texts = times.column("effectiveAt");
  const blank = texts.toFlags().indexOf(0);
  if (blank >= 0) refuse(times.place(blank), "is empty; say which period this row is for");
  if (parsePeriodNumber(texts.at(0)) < FIRST_SERIAL_DATE) return undefined;
  const reader = new DateReader([texts], options, parsePeriodStart);
  // As in "utc_timestamp".
  const title =
    /(?<![a-z])utc(?![a-z]| ?[-+]\d)/i.test(timeTitle) && splitRemark(timeTitle).remark === "" ? "(UTC)" : timeTitle;
  const faults = new Faults();
  const known = new Map<string, Written>();
  const written = Array.from(texts, (text, index) => {
    if (known.has(text)) return known.get(text);
    const place = (): string => times.place(index);
    const day = reader.readDay(text, place);
    if (layout === "across" && !/\d/.test(text) && !BARE_MONTH.test(text)) {
      return void faults.add(
        place(),
        phrase`${quote(text)} is no period; to leave the column out, set ${readColumnAs(["ignore", text])}`,
      );
    }
    if (typeof day === "string")
      return void faults.add(place(), BARE_MONTH.test(text) ? `${day}, or 2030-05 for a month` : day);
    const { parts, midnight } = day;
    if (parts.year < 1000 || parts.year > 2999) faults.add(place(), `${quote(text)} is too far off`);
    if ((parts.milliseconds ?? 0) % 60_000 !== 0) faults.add(place(), `${quote(text)} is not on a whole minute`);
    if (parts.milliseconds === 86_400_000) faults.add(place(), `${quote(text)} is the end of a day; ${ADVISE_STARTS}`);
    const zone = reader.findStatedZone(parts.zone, title, text, place);
    if (zone === undefined && isZoneOpen && ABBREVIATION.test(parts.zone || splitRemark(title).remark)) {
      const name = quote(parts.zone || splitRemark(title).remark);
      refuse(place(), phrase`${name} does not settle the zone of these times; set it, as in ${EXAMPLE_ZONE}`);
    }
    known.set(text, {
      reading: midnight + (parts.milliseconds ?? 0),
      isWholeDay: parts.milliseconds === undefined,
      zone,
    });
    return known.get(text);
  });
  faults.throwAny();
  return written as Written[];
}

/** An hour that the clocks repeat is told apart by its order from `start`: in a long table, among its id's rows. */
export function toInstants(
  table: SeriesTable,
  written: readonly Written[],
  local: TimeZone,
  start = -Infinity,
): Float64Array {
  const { times, ids, layout } = table;
  const latest = new Map<string, number>();
  return Float64Array.from(written, ({ reading, isWholeDay, zone = local }, index) => {
    const id = layout === "long" ? ids.column("id").at(index) : "";
    const instants = isWholeDay ? [zone.firstInstantAt(reading)] : zone.instantsAt(reading);
    const instant = instants.length === 1 ? instants[0] : instants.find((at) => at > (latest.get(id) ?? start - 1));
    if (instant === undefined) {
      const text = quote(times.column("effectiveAt").at(index));
      const fault =
        instants.length === 0
          ? `the clocks skip ${text}; remove that period, or set the zone that the times are in`
          : `the clocks repeat ${text}, and here it is out of order or comes a third time; give it with its offset, such as +01:00`;
      return refuse(times.place(index), fault);
    }
    latest.set(id, instant);
    return instant;
  });
}

export function toNumbers({ times }: SeriesTable): Float64Array {
  return Float64Array.from(times.column("effectiveAt"), (text, index) =>
    parsePeriodNumber(text) >= 0
      ? parsePeriodNumber(text)
      : refuse(times.place(index), `${quote(text)} is not a period's number, as the first is`),
  );
}

/** Advice for a fault that a change of clocks could explain. */
export const ADVISE_ZONE: Phrase = phrase`. If the clocks changed then, set the zone, as in ${EXAMPLE_ZONE}`;
