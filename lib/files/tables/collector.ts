import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import { quote, withCommas } from "../../support/text.ts";
import { checkHeader, type Layout, matchTitles, missingFields } from "./header.ts";
import { type Cell, rowPlace, type Table } from "./table.ts";

/** Rows with something in them that may stand above the header. */
const ROWS_ABOVE_HEADER = 100;

export const TOTAL = /^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|totaal|totale)\s*:?$/i;

function isBlank(cell: Cell | undefined): boolean {
  return cell === undefined || cell === "" || (typeof cell === "string" && cell.trim() === "");
}

/** Takes a file's rows one by one, finds the header, and keeps only the columns that the layout names. */
export class Collector {
  /** Undefined until the header is found. */
  table: Table | undefined;
  header: readonly Cell[] = [];
  readonly warnings: string[] = [];
  /** The row that came closest to being a header. */
  closest = { row: 0, found: 0, missing: [] as string[], cells: [] as readonly Cell[] };

  readonly #layout: Layout;
  readonly #sheet: string | undefined;
  #columns: { position: number; cells: Cell[] }[] = [];
  #rowsPassed = 0;

  constructor(layout: Layout, sheet?: string) {
    this.#layout = layout;
    this.#sheet = sheet;
  }

  get gaveUp(): boolean {
    return this.#rowsPassed > ROWS_ABOVE_HEADER;
  }

  /** Says whether the row was kept as data. */
  add(cells: readonly Cell[], row: number): boolean {
    if (cells.length > limits.tableColumns) {
      refuse(rowPlace(this.#sheet, row), `has more than the limit of ${withCommas(limits.tableColumns)} columns`);
    }
    if (this.table === undefined) {
      if (!this.gaveUp && !cells.every(isBlank)) this.#tryHeader(cells, row);
      return false;
    }
    if (this.#columns.every(({ position }) => isBlank(cells[position]))) return false;
    if (this.#isTotal(this.table, cells)) {
      this.warnings.push(`${rowPlace(this.#sheet, row)} is left out as a row of totals`);
      return false;
    }
    if (this.table.rows.push(row) > limits.links) {
      refuse(rowPlace(this.#sheet, row), `the table has more than the limit of ${withCommas(limits.links)} rows`);
    }
    for (const column of this.#columns) column.cells.push(cells[column.position] ?? "");
    return true;
  }

  /** Says what a header must hold, and what the likeliest row lacks. */
  refuseHeaderless(): never {
    const { row, found, missing, cells } = this.closest;
    const needed = `a table needs the columns ${this.#layout.required.map((fields) => fields.join(", ")).join("; or ")}`;
    if (found === 0) return refuse("", `is not JSON, and no row is a header; ${needed}`);
    const titles = cells.filter((cell) => typeof cell === "string" && cell !== "").slice(0, 12) as string[];
    const message = `the header has no column ${missing.map(quote).join(" or ")}, only ${titles.map(quote).join(", ")}`;
    return refuse(rowPlace(this.#sheet, row), `${message}; ${needed}`);
  }

  #tryHeader(cells: readonly Cell[], row: number): void {
    const matches = matchTitles(this.#layout, cells);
    const missing = missingFields(this.#layout, matches);
    if (missing.length > 0) {
      if (matches.size > this.closest.found) this.closest = { row, found: matches.size, missing, cells };
      this.#rowsPassed++;
      return;
    }
    checkHeader(this.#layout, cells, rowPlace(this.#sheet, row));
    const columns = new Map([...matches].map(([field, [position]]) => [field, { position, cells: [] as Cell[] }]));
    this.#columns = [...columns.values()];
    this.table = { sheet: this.#sheet, rows: [], columns };
    this.header = cells;
    const read = new Set(this.#columns.map(({ position }) => position));
    const unread = cells.filter((cell, position) => typeof cell === "string" && !isBlank(cell) && !read.has(position));
    if (unread.length > 0)
      this.warnings.push(`columns not read: ${(unread as string[]).slice(0, 12).map(quote).join(", ")}`);
  }

  /** A link has two ends, so a row that says "Total" and lacks one is no link. */
  #isTotal({ columns }: Table, cells: readonly Cell[]): boolean {
    const [from, to] = [columns.get("from"), columns.get("to")];
    if (from === undefined || to === undefined) return false;
    if (!isBlank(cells[from.position]) && !isBlank(cells[to.position])) return false;
    const label = cells.find((cell) => !isBlank(cell));
    return typeof label === "string" && TOTAL.test(label.trim());
  }
}
