// Between instants and the readings of a zone's wall clock. Both are milliseconds since 1970, a reading as if its zone
// were UTC. The zones' rules come from Intl. A Temporal polyfill would add a tenth to the start of every command.

const DAY = 86_400_000;
const OFFSET = /^(?:Z|(?:UTC|GMT)?(?: ?([+-])(\d\d?)(?::?([0-5]\d))?)?)$/i;
/** Abbreviations that mean one offset only. CET is left out, since people also write it in summer. */
const FIXED_HOURS: Readonly<Record<string, number>> = { CEST: 2, MESZ: 2, EEST: 3, WEST: 1, EDT: -4, PDT: -7 };

const SHOWN_OFFSET = /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?$/;

/** Making a format is slow, and a schedule asks for its zone at every gate. */
const formatsByName = new Map<string, Intl.DateTimeFormat>();

/** The same day and time so many months on, or the last day of a shorter month. */
export function addMonths(reading: number, months: number): number {
  const date = new Date(reading);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate()));
}

/** As in +01:00. */
export function formatOffset(offset: number): string {
  return (offset < 0 ? "-" : "+") + new Date(Math.abs(offset)).toISOString().slice(11, 16);
}

export class TimeZone {
  readonly #offsetAt: (instant: number) => number;
  /** A file may hold a million times, so the offsets around each day are looked up once. */
  readonly #offsetsByDay = new Map<number, number[]>();

  private constructor(offsetAt: (instant: number) => number) {
    this.#offsetAt = offsetAt;
  }

  /** By a name such as Europe/Berlin. */
  static named(name: string): TimeZone | undefined {
    if (name === "UTC") return new TimeZone(() => 0);
    try {
      const format =
        formatsByName.get(name.toLowerCase()) ??
        new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
      formatsByName.set(name.toLowerCase(), format);
      return new TimeZone((instant) => {
        const [, sign = "+", hours = 0, minutes = 0, seconds = 0] = SHOWN_OFFSET.exec(format.format(instant)) ?? [];
        return Number(`${sign}1000`) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
      });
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
    return Math.abs(offset) <= 14 * 60 ? new TimeZone(() => offset * 60_000) : undefined;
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

  /** For an instant that has one change of the clocks in the two days after it. */
  #changeAfter(instant: number): number {
    const offset = this.#offsetAt(instant);
    let [before, after] = [instant, instant + 2 * DAY];
    while (after - before > 1) {
      const middle = Math.floor((before + after) / 2);
      if (this.#offsetAt(middle) === offset) before = middle;
      else after = middle;
    }
    return after;
  }
}
