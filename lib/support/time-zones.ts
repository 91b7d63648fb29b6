// Between instants and the readings of a zone's wall clock. Both are milliseconds since 1970, a reading as if its zone
// were UTC.
import { Temporal } from "temporal-polyfill";

const DAY = 86_400_000;
const OFFSET = /^(?:Z|(?:UTC|GMT)?(?: ?([+-])(\d\d?)(?::?([0-5]\d))?)?)$/i;
/** Abbreviations that mean one offset only. CET is left out, since people also write it in summer. */
const FIXED_HOURS: Readonly<Record<string, number>> = { CEST: 2, MESZ: 2, EEST: 3, WEST: 1, EDT: -4, PDT: -7 };

/** Making a format is slow, and a schedule asks for its zone at every gate. */
const idsByName = new Map<string, string>();

/** The same day and time so many months on, or the last day of a shorter month. */
export function addMonths(reading: number, months: number): number {
  return Temporal.Instant.fromEpochMilliseconds(reading).toZonedDateTimeISO("UTC").add({ months }).epochMilliseconds;
}

export class TimeZone {
  readonly #id: string;
  /** A file may hold a million times, so the offsets around each day are looked up once. */
  readonly #offsetsByDay = new Map<number, number[]>();

  private constructor(id: string) {
    this.#id = id;
  }

  /** By a name such as Europe/Berlin. Intl turns old names such as PST, which Temporal refuses, into present ones. */
  static named(name: string): TimeZone | undefined {
    try {
      const id =
        idsByName.get(name.toLowerCase()) ??
        new Intl.DateTimeFormat("en", { timeZone: name }).resolvedOptions().timeZone;
      idsByName.set(name.toLowerCase(), id);
      return new TimeZone(id);
    } catch {
      return undefined;
    }
  }

  /** As written beside a date: an offset such as +02:00 or UTC, or a full name. */
  static written(text: string): TimeZone | undefined {
    const [whole, sign, hours = "0", minutes = "0"] = OFFSET.exec(text) ?? [];
    const fixed = Object.hasOwn(FIXED_HOURS, text) ? FIXED_HOURS[text] * 60 : undefined;
    const offset = whole ? (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) : fixed;
    if (offset === undefined) return text.includes("/") ? TimeZone.named(text) : undefined;
    const size = new Date(Math.abs(offset) * 60_000).toISOString().slice(11, 16);
    return Math.abs(offset) <= 14 * 60 ? new TimeZone((offset < 0 ? "-" : "+") + size) : undefined;
  }

  /** When the clock shows a reading: never if it skips it, and twice, in order, if it repeats it. */
  instantsAt(reading: number): number[] {
    const day = Math.floor(reading / DAY);
    const offsets = this.#offsetsByDay.get(day) ?? [
      ...new Set([day - 1, day + 2].map((near) => this.#offsetAt(near * DAY))),
    ];
    this.#offsetsByDay.set(day, offsets);
    const fitting =
      offsets.length === 1 ? offsets : offsets.filter((offset) => this.#offsetAt(reading - offset) === offset);
    return fitting.map((offset) => reading - offset);
  }

  /** The first instant at which the clock shows this reading or a higher one. */
  firstInstantAt(reading: number): number {
    return this.instantsAt(reading)[0] ?? this.#changeAfter(reading - DAY);
  }

  readingAt(instant: number): number {
    return instant + this.#offsetAt(instant);
  }

  /** The highest reading up to this instant. Just after the clocks go back, that is not the present one. */
  latestReadingBy(instant: number): number {
    const reading = this.readingAt(instant);
    const [first] = this.instantsAt(reading);
    return first < instant ? this.#changeAfter(first) - 1 + this.#offsetAt(first) : reading;
  }

  #at(instant: number): Temporal.ZonedDateTime {
    return Temporal.Instant.fromEpochMilliseconds(Math.floor(instant)).toZonedDateTimeISO(this.#id);
  }

  #offsetAt(instant: number): number {
    return this.#at(instant).offsetNanoseconds / 1e6;
  }

  #changeAfter(instant: number): number {
    return (this.#at(instant).getTimeZoneTransition("next") as Temporal.ZonedDateTime).epochMilliseconds;
  }
}
