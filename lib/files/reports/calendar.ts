// The dates of a report's rows. Where the order of day and month, or the zone, could be read in two ways, it asks.

import { Faults, refuse } from "../../support/input-error.ts";
import { phrase, remedy } from "../../support/phrase.ts";
import { quote } from "../../support/text.ts";
import { TextColumn } from "../../support/text-column.ts";
import type { TimeZone } from "../../support/time-zones.ts";
import { type Field, type ReadOptions, readColumnAs } from "../options.ts";
import { DateReader, describeUnreadable, EXAMPLE_ZONE, refuseUnknownZone } from "../tables/date-reader.ts";
import { looksLikeDate } from "../tables/dates.ts";
import { findUnread, type Header } from "../tables/header.ts";
import { isPlaceholder } from "../tables/numbers.ts";
import { replaceEntries, Table } from "../tables/table.ts";
import { toTitleKey } from "../tables/titles.ts";

const DAY = 86_400_000;
const YEARS = { first: 2000, last: 2199 };
const OPEN = /^(?:now|open|never|indefinite(?:ly)?|(?:until )?further notice|ufn)$/i;
const DURATION = /^(?:duration|length|days|hours|weeks)/;
const PAIRS = [
  { date: "effectiveAt", end: "from", loose: /^(?:starts?|begins?|effective)$/ },
  { date: "expiresAt", end: "to", loose: /^(?:ends?|stop|finish)$/ },
] as const;

/** A column of dates, and the field that the header gave it. */
interface DateColumn {
  readonly date: "effectiveAt" | "expiresAt";
  readonly source: Field;
  readonly title: string;
  readonly texts: TextColumn;
}

/** Gives the table `effectiveAt` and `expiresAt` as ISO times, and keeps `from` and `to` only where they are places. */
export function readCalendar(table: Table, header: Header, options: ReadOptions): Table {
  const findTitle = (field: Field): string => header.titles[header.positions.get(field)?.[0] ?? -1] ?? "";
  const isChosen = (field: Field): boolean => header.chosen.has(header.positions.get(field)?.[0] ?? -1);
  const columns = new Map(table.columns);
  const dated: DateColumn[] = [];
  for (const { date, end, loose } of PAIRS) {
    const sources: Field[] = [];
    const mayBePlaces = loose.test(toTitleKey(findTitle(date))) && !isChosen(date);
    if (table.has(date) && (!mayBePlaces || holdsDates(table.column(date), true))) sources.push(date);
    else if (table.has(date) && !table.column(date).isBlank)
      options.warn?.(`${quote(findTitle(date))} holds no dates, and is not read`);
    if (table.has(end) && !isChosen(end) && holdsDates(table.column(end), false)) sources.push(end);
    if (sources.length > 1) {
      const advice = phrase`keep one, or set ${readColumnAs(["ignore", findTitle(end)])}`;
      refuse(
        table.place(0),
        phrase`both ${sources.map((field) => quote(findTitle(field))).join(" and ")} hold dates; ${advice}`,
      );
    }
    columns.delete(date);
    for (const source of sources) {
      columns.delete(source);
      dated.push({ date, source, title: findTitle(source), texts: table.column(source) });
    }
  }
  if (dated.length === 1) refuseHalfCalendar(table, header, dated[0], columns);

  const reader = new RowDates(table, dated, options);
  for (const column of dated) columns.set(column.date, reader.readColumn(column));
  reader.finish(columns.get("effectiveAt"), columns.get("expiresAt"));
  const sources = new Map(dated.map(({ date, source }) => [date as Field, source]));
  const { place } = table;
  return new Table(table.kind, table.length, columns, (row, field) =>
    place(row, field && (sources.get(field) ?? field)),
  );
}

/** Under "start" any hint of a date counts. Under "from", a place may have a number or a name such as 1.2.10. */
function holdsDates(column: TextColumn, isEager: boolean): boolean {
  let [given, dates] = [0, 0];
  for (const text of column) {
    if (text === "" || isPlaceholder(text) || OPEN.test(text)) continue;
    given++;
    if (isEager && /^[45]\d{4}(?:[.,]\d+)?$|\d\d?\/\d\d?$|^(?:week|wk|kw|cw|next) ?\w/i.test(text)) return true;
    if ((!isEager && /^(?:\d+|\D+)$/.test(text)) || !looksLikeDate(text)) continue;
    if (isEager || /\b20\d\d(?!\d)/.test(text)) return true;
    dates++;
  }
  return dates > 0 && dates === given;
}

/** With a start and an end that cannot be read, an outage would never end. */
function refuseHalfCalendar(
  table: Table,
  header: Header,
  only: DateColumn,
  columns: ReadonlyMap<Field, TextColumn>,
): void {
  const duration = findUnread(header)
    .map((position) => header.titles[position])
    .find((title) => DURATION.test(toTitleKey(title)));
  if (duration !== undefined) {
    const advice = phrase`give each row a start and an end, or set ${readColumnAs(["ignore", duration])}`;
    refuse(table.place(0), phrase`${quote(duration)} is not read as a length of time; ${advice}`);
  }
  const { date, end } = PAIRS[only.date === "effectiveAt" ? 1 : 0];
  const partner = only.source === only.date ? date : end;
  if (partner === end && !columns.has(end)) return;
  const texts = table.column(partner);
  for (let row = 0; row < table.length; row++) {
    const text = texts.at(row);
    if (text !== "" && !isPlaceholder(text) && !OPEN.test(text))
      refuse(table.place(row, partner), describeUnreadable(text));
  }
}

class RowDates {
  readonly #table: Table;
  readonly #columns: readonly DateColumn[];
  readonly #options: ReadOptions;
  readonly #faults = new Faults();
  readonly #dates: DateReader;
  #wholeDay: string | undefined;

  constructor(table: Table, columns: readonly DateColumn[], options: ReadOptions) {
    this.#table = table;
    this.#columns = columns;
    this.#options = options;
    this.#dates = new DateReader(
      columns.map(({ texts }) => texts),
      options,
    );
  }

  readColumn(column: DateColumn): TextColumn {
    return replaceEntries(column.texts, (row) => {
      const text = column.texts.at(row);
      if (text === "" || isPlaceholder(text) || OPEN.test(text)) return "";
      const time = this.#readTime(text, column, row);
      if (typeof time === "number") return new Date(time).toISOString().replace(".000Z", "Z");
      this.#faults.add(this.#table.place(row, column.source), time);
      return "";
    });
  }

  finish(starts = TextColumn.blank(this.#table.length), ends = TextColumn.blank(this.#table.length)): void {
    const source = this.#columns.at(-1)?.source;
    for (let row = 0; row < this.#table.length && !ends.isBlank; row++) {
      if (Date.parse(ends.at(row)) <= Date.parse(starts.at(row)))
        this.#faults.add(this.#table.place(row, source), "is not after the row's start");
    }
    this.#faults.throwAny();
    if (this.#wholeDay !== undefined)
      this.#options.warn?.(`${this.#wholeDay}: an end without a time includes the whole of that day`);
  }

  /** The instant, or what is wrong with the text. */
  #readTime(text: string, { date, source, title }: DateColumn, row: number): number | string {
    const place = (): string => this.#table.place(row, source);
    const day = this.#dates.readDay(text, place);
    if (typeof day === "string") return day;
    const { parts, midnight } = day;
    if (parts.year < YEARS.first || parts.year > YEARS.last)
      return `${quote(text)} is too far off; leave the cell empty for no date`;

    const includesDay = parts.milliseconds === undefined && date === "expiresAt";
    if (includesDay) this.#wholeDay ??= place();
    const reading = midnight + (parts.milliseconds ?? (includesDay ? DAY : 0));
    const instants = this.#findZone(parts.zone, title, text, place).instantsAt(reading);
    if (instants.length === 1) return instants[0];
    return `the clocks ${instants.length === 0 ? "skip" : "repeat"} ${quote(text)}; give it with its offset, such as +01:00`;
  }

  /** The cell's own zone comes first, then one in the column's title, as in "Start (UTC)", and then the option. */
  #findZone(own: string, title: string, text: string, place: () => string): TimeZone {
    const stated = this.#dates.findStatedZone(own, title, text, place);
    if (stated !== undefined) return stated;
    const { timeZone } = this.#options;
    if (timeZone === undefined) {
      refuse(
        place(),
        phrase`${quote(text)} has no sure time zone; set one, as in ${EXAMPLE_ZONE} or ${remedy("timeZone", "UTC")}`,
      );
    }
    return this.#dates.lookUpZone(timeZone, place) ?? refuseUnknownZone(timeZone);
  }
}
