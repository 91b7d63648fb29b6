// Takes the rows below a header, and keeps the columns that are read.
import { describeExcess, refuse } from "../../support/input-error.ts";
import type { Field } from "../options.ts";
import { CellColumn, type CellRange, nameRow, type Origin, type Row, showCell, showRow, unusable } from "./cells.ts";
import { findUnread, type Header, holdsLinks } from "./header.ts";
import { NAMES, NUMBERS } from "./layouts.ts";
import { isSubtotalLabel } from "./totals.ts";
import { findHazard, type Hazard } from "./unread-columns.ts";

export const PREVIEW_ROWS = 5;

export const STRUCK = unusable("", "is struck through; type the amount that holds, or remove the line through it");
const NOTE_OPENING = /^(?:[#*¹²³]+\s|\*+\p{L}|\(?\d\)\s|\p{L}[\p{L} ]{2,20}:(?:\s|$))/u;
const WORDS_IN_A_NOTE = 4;

export interface CollectedColumn {
  readonly field: Field;
  readonly position: number;
  readonly cells: CellColumn;
}

/** The first cell of an unread column that would change the answer. */
export interface Finding {
  readonly hazard: Hazard["kind"];
  readonly row: number;
  readonly position: number;
  readonly shown: string;
}

export class Collector {
  header: Header;
  readonly origin: Origin;
  readonly headerRow: number;
  readonly columns: readonly CollectedColumn[];
  /** Each kept row's number in the file. */
  readonly rows: number[] = [];
  length = 0;
  /** Whether its last row turned out to be the caption of the table below it. */
  endsInCaption = false;
  readonly firstRows: string[][] = [];
  readonly findings: Finding[] = [];
  hiddenColumns: readonly CollectedColumn[] = [];
  readonly merges: CellRange[] = [];
  /** The numbers of the rows that the user is told of. */
  readonly noted = { totals: [] as number[], notes: [] as number[], hidden: [] as number[], struck: [] as number[] };

  readonly #mostRows: number;
  readonly #onlyCounts: boolean;
  readonly #names: readonly number[];
  readonly #numbers: readonly number[];
  /** The positions of a link's two ends. */
  readonly #ends: readonly number[];
  /** By rising position. */
  readonly #watched: { position: number; hazard: Hazard | undefined }[];

  constructor(header: Header, origin: Origin, headerRow: number, bounds: { mostRows: number; onlyCounts: boolean }) {
    this.header = header;
    this.origin = origin;
    this.headerRow = headerRow;
    this.#mostRows = bounds.mostRows;
    this.#onlyCounts = bounds.onlyCounts;
    this.columns = [...header.positions].map(([field, [position]]) => ({ field, position, cells: new CellColumn() }));
    const find = (fields: readonly Field[]): number[] =>
      this.columns.filter(({ field }) => fields.includes(field)).map(({ position }) => position);
    this.#names = find(NAMES);
    this.#numbers = find(NUMBERS);
    this.#ends = find(["from", "to"]);
    this.#watched = findUnread(header)
      .map((position) => ({ position, hazard: findHazard(header.layout.kind, header.titles[position]) }))
      .filter(({ hazard }) => hazard !== undefined);
  }

  /** Whether a row has a number where this table has numbers, and so is no header. */
  hasNumbers(row: Row): boolean {
    for (const position of this.#numbers) if (row.isNumeric(position)) return true;
    return false;
  }

  /** Whether a row under the header only gives its amounts' units, as in ",,t,t,1000 t". */
  isUnitsRow(row: Row): boolean {
    const show = (position: number): string => showCell(row.cell(position));
    const units = this.#numbers.map(show).filter((text) => text !== "");
    const isUnit = (text: string): boolean =>
      /[\p{L}\p{Sc}%]|^-$/u.test(text) && !/^(?:unlimited|inf|[\d.]+e)/i.test(text);
    const isNameless = this.#names.every((position) => /^[([]?(?:units?:?|-)?[)\]]?$/i.test(show(position)));
    return isNameless && units.length > 0 && units.every(isUnit);
  }

  /** Says whether the row was kept. */
  add(row: Row, followsGap: boolean): boolean {
    if (this.#isBlank(row)) return false;
    const isKept = !this.#leaveOut(row, followsGap);
    if (isKept) this.length++;
    if (Math.max(this.length, this.noted.totals.length + this.noted.notes.length) > this.#mostRows) {
      const message = `the table ${describeExcess(this.#mostRows, "rows")}`;
      refuse(nameRow(this.origin, row.number), message);
    }
    if (!isKept || this.#onlyCounts) return isKept;
    this.rows.push(row.number);
    if (this.length <= PREVIEW_ROWS) this.firstRows.push(showRow(row));
    for (const { position, cells } of this.columns) row.copyCell(position, cells);
    if (this.length === 1) this.hiddenColumns = this.columns.filter(({ position }) => row.isColumnHidden(position));
    if (row.isHidden) this.noted.hidden.push(row.number);
    this.#noteStruck(row);
    this.#watch(row);
    return true;
  }

  #isBlank(row: Row): boolean {
    for (const { position } of this.columns) if (!row.isBlank(position)) return false;
    return true;
  }

  /** Leaves out a remark, and a row of totals that lacks one of a link's ends. */
  #leaveOut(row: Row, followsGap: boolean): boolean {
    const [from, to] = this.#ends;
    const lacksAnEnd = to !== undefined && (row.isBlank(from) || row.isBlank(to));
    if (!lacksAnEnd && this.hasNumbers(row)) return false;
    const { start, end, layout, positions } = this.header;
    const texts: string[] = [];
    for (let position = start; position < Math.min(end, row.width); position++) {
      if (!row.isBlank(position)) texts.push(showCell(row.cell(position)));
    }
    // A report may name a link or a node by its id alone, so its row needs no ends.
    const isNamed = layout.kind === "reports" && this.#names.some((position) => !row.isBlank(position));
    if (lacksAnEnd && !isNamed && isSubtotalLabel(texts[0])) {
      this.noted.totals.push(row.number);
      return true;
    }
    if (this.#numbers.some((position) => !row.isBlank(position))) return false;
    const isLong = texts[0].split(" ").length >= WORDS_IN_A_NOTE && !positions.has("node");
    const standsAlone = followsGap && texts.length === 1 && (holdsLinks(layout) || isLong);
    const isNote = standsAlone || (NOTE_OPENING.test(texts[0]) && (followsGap || texts.length === 1));
    if (isNote) this.noted.notes.push(row.number);
    return isNote;
  }

  /** A line through a row's name strikes the row. One through an amount alone leaves the row with no amount. */
  #noteStruck(row: Row): void {
    for (const position of this.#names) {
      if (!row.isStruck(position)) continue;
      this.noted.struck.push(row.number);
      return;
    }
    for (const { position, cells } of this.columns) {
      if (row.isStruck(position)) cells.others.set(this.length - 1, STRUCK);
    }
  }

  #watch(row: Row): void {
    for (const watch of this.#watched) {
      const { position, hazard } = watch;
      if (position >= row.width) return;
      if (hazard === undefined || row.isBlank(position) || !hazard.isIn(row.cell(position))) continue;
      this.findings.push({ hazard: hazard.kind, row: row.number, position, shown: showCell(row.cell(position)) });
      watch.hazard = undefined;
    }
  }
}
