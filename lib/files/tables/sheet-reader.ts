// Finds the tables on a sheet, or in a CSV file, as its rows go by. They may stand side by side or below each other.
import { limits } from "../../limits.ts";
import { type CellRange, isBlankRow, type Origin, type Row, showRow } from "./cells.ts";
import { Collector, PREVIEW_ROWS } from "./collector.ts";
import type { Header, HeaderMatcher } from "./header.ts";

/** The cells of a sheet that are tried as titles. It bounds the work on wide rows, and on a table with few numbers. */
const CELLS_TRIED = 3 * limits.tableColumns;

/** What a file's reader hands its rows to. */
export interface RowSink {
  /** Whether more rows are of no use. */
  readonly isDone: boolean;
  /** Whether a header has been found. */
  readonly hasHeader: boolean;
  /** The tables that the last row went to. */
  readonly open: readonly Collector[];
  /** How well the rows fit, for choosing a separator where no header is found. */
  readonly fit: number;
  /** Says whether the row was kept as data. */
  add(row: Row): boolean;
  merge(range: CellRange): void;
}

/** A row as text, kept to advise the user and for the preview. */
export interface TopRow {
  readonly number: number;
  readonly texts: readonly string[];
}

export class SheetReader implements RowSink {
  readonly origin: Origin;
  readonly tables: Collector[] = [];
  open: readonly Collector[] = [];
  /** The rows above the first header, and that header. */
  readonly top: TopRow[] = [];

  readonly #matcher: HeaderMatcher;
  readonly #bounds: { mostRows: number; onlyCounts: boolean };
  #lastRow = 0;
  #cellsTried = 0;
  #previous: (TopRow & { readonly followsGap: boolean }) | undefined;

  constructor(matcher: HeaderMatcher, origin: Origin, bounds: { mostRows: number; onlyCounts: boolean }) {
    this.#matcher = matcher;
    this.origin = origin;
    this.#bounds = bounds;
  }

  get hasHeader(): boolean {
    return this.tables.length > 0;
  }

  get isDone(): boolean {
    return !this.hasHeader && (this.top.length > limits.rowsAboveHeader || this.#cellsTried > CELLS_TRIED);
  }

  get fit(): number {
    return Math.max(0, ...this.top.map((row) => this.#score(row)));
  }

  add(row: Row): boolean {
    if (this.isDone || isBlankRow(row)) return false;
    const followsGap = row.number > this.#lastRow + 1;
    this.#lastRow = row.number;
    if (this.#takeAsHeader(row, followsGap)) return false;
    let isKept = false;
    for (const table of this.open) isKept = table.add(row, followsGap) || isKept;
    return isKept;
  }

  merge(range: CellRange): void {
    for (const table of this.tables) if (range.top > table.headerRow) table.merges.push(range);
  }

  #takeAsHeader(row: Row, followsGap: boolean): boolean {
    const [first] = this.open;
    if (first?.headerRow === row.number - 1 && this.open.every((table) => table.isUnitsRow(row))) {
      const titles = this.#matcher.joinTitles(first.header.titles, showRow(row));
      for (const table of this.open) table.header = { ...table.header, titles };
      return true;
    }
    for (const table of this.open) if (table.hasNumbers(row)) return false;
    if (this.#cellsTried > CELLS_TRIED || this.tables.length >= limits.tablesInSheet) return false;
    this.#cellsTried += row.width;

    const texts = showRow(row);
    if (!this.hasHeader) this.top.push({ number: row.number, texts });
    const above = !followsGap && this.#previous?.number === row.number - 1 ? this.#previous.texts : undefined;
    const headers = this.#findHeaders(texts, above);
    const hasCaption = above?.filter((text) => text !== "").length === 1 && this.#previous?.followsGap;
    this.#previous = headers.length === 0 ? { number: row.number, texts, followsGap } : undefined;
    if (headers.length === 0) return false;
    // A header is repeated where pages or files were joined.
    if (headers.length === this.open.length && headers.every((header, at) => isSame(header, this.open[at].header))) {
      return true;
    }
    if (hasCaption) for (const table of this.open) table.endsInCaption = table.rows.at(-1) === row.number - 1;
    this.open = headers.map((header) => new Collector(header, this.origin, row.number, this.#bounds));
    this.tables.push(...this.open);
    return true;
  }

  /** A row is joined with the one above it only where that gives more fields. */
  #findHeaders(texts: readonly string[], above: readonly string[] | undefined): Header[] {
    const alone = this.#matcher.findHeaders(texts);
    if (above === undefined || this.hasHeader || alone[0]?.layout === this.#matcher.layouts[0]) return alone;
    const joined = this.#matcher.findHeaders(this.#matcher.joinTitles(above, texts));
    const countFields = (headers: Header[]): number => headers.reduce((sum, { positions }) => sum + positions.size, 0);
    const namesFields = texts.some((text) => this.#matcher.isKnownTitle(text));
    return namesFields && countFields(joined) > countFields(alone) ? joined : alone;
  }

  /** The row that is most like a header, with the rows below it. */
  guessHeader(): TopRow[] {
    const { fit } = this;
    const best = this.top.findIndex((row) => this.#score(row) === fit);
    return this.top.slice(best, best + 1 + PREVIEW_ROWS);
  }

  /** A header has many words, and known titles count threefold. */
  #score({ texts }: TopRow): number {
    const words = texts.filter((text) => /\p{L}/u.test(text));
    return words.length + 2 * words.filter((text) => this.#matcher.isKnownTitle(text)).length;
  }
}

function isSame(first: Header, second: Header): boolean {
  const describe = ({ positions }: Header): string => JSON.stringify([...positions]);
  return first.layout === second.layout && describe(first) === describe(second);
}
