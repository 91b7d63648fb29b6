// Settles what a table's dates leave open: the order of day and month, and the zone. Where it cannot, it asks.
import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import { type Phrase, phrase, remedy } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import type { TextColumn } from "../../support/text-column.ts";
import { TimeZone } from "../../support/time-zones.ts";
import type { DateOrder, ReadOptions } from "../options.ts";
import { type DateParts, parseDate, parseSerialDate } from "./dates.ts";
import { splitRemark } from "./titles.ts";

export const EXAMPLE_ZONE = remedy("timeZone", "Europe/Berlin");

export function describeUnreadable(text: string): string {
  return `${quote(text)} is not a date; write one such as 2030-05-01 06:00`;
}

export function refuseUnknownZone(name: string): never {
  return refuse("", phrase`the time zone ${quote(name)} is unknown; set one such as ${EXAMPLE_ZONE}`);
}

export class DateReader {
  readonly #parts = new Map<string, DateParts | undefined>();
  readonly #zones = new Map<string, TimeZone | undefined>();
  #order: DateOrder | undefined;

  constructor(
    columns: readonly TextColumn[],
    options: ReadOptions,
    parse: (text: string) => DateParts | undefined = parseDate,
  ) {
    this.#order = options.dateOrder;
    // One date that can be read in one order only settles the rest.
    for (const texts of columns) {
      for (const text of texts) {
        if (text === "" || this.#parts.has(text)) continue;
        const parts = parse(text) ?? parseSerialDate(text);
        this.#parts.set(text, parts);
        if (parts?.isOrderOpen && Math.max(...parts.pair) > 12)
          this.#order ??= parts.pair[0] > 12 ? "day-first" : "month-first";
      }
    }
  }

  /** A text's parts, with the clock's reading when its day begins; or what is wrong with the text. */
  readDay(text: string, place: () => string): { parts: DateParts; midnight: number } | string {
    const parts = this.#parts.get(text);
    if (parts === undefined) return describeUnreadable(text);
    const [first, second] = parts.pair;
    if (parts.isOrderOpen && this.#order === undefined && first !== second) {
      const offer = (order: DateOrder, month: number, day: number): Phrase =>
        phrase`${remedy("dateOrder", order)} for ${new Date(Date.UTC(parts.year, month - 1, day)).toUTCString().slice(5, 16)}`;
      refuse(
        place(),
        phrase`${quote(text)} can be read in two ways; set ${offer("day-first", second, first)}, or ${offer("month-first", first, second)}`,
      );
    }
    const [month, day] = parts.isOrderOpen && this.#order === "day-first" ? [second, first] : [first, second];
    const midnight = Date.UTC(parts.year, month - 1, day);
    if (month > 12 || new Date(midnight).getUTCDate() !== day) {
      return `${quote(text)} is no day of the calendar${parts.isOrderOpen ? `, read ${this.#order} like the other dates` : ""}`;
    }
    return { parts, midnight };
  }

  /** The cell's own zone, or else one in its column's title, as in "Start (UTC)". */
  findStatedZone(own: string, title: string, text: string, place: () => string): TimeZone | undefined {
    const stated = this.lookUpZone(own || splitRemark(title).remark, place);
    // An abbreviation such as CET or local leaves the zone to the option. Anything else after a date may change it.
    if (stated === undefined && !/^(?:[A-Z]{2,3}[TZ]|local)?$/.test(own)) refuse(place(), describeUnreadable(text));
    return stated;
  }

  lookUpZone(name: string, place: () => string): TimeZone | undefined {
    if (name === "") return undefined;
    if (!this.#zones.has(name)) this.#zones.set(name, TimeZone.written(name));
    if (this.#zones.size > limits.zonesInReport)
      refuse(place(), `the dates have more than the limit of ${limits.zonesInReport} time zones`);
    return this.#zones.get(name);
  }
}
