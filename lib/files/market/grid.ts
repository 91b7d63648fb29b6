// All the cells of a sheet that hold something, for a matrix or a time series. Cells are numbered row by row.

import { limits } from "../../limits.ts";
import { describeExcess, refuse } from "../../support/input-error.ts";
import type { TextColumn } from "../../support/text-column.ts";
import {
  type Cell,
  CellColumn,
  type CellRange,
  nameCell,
  nameRow,
  type Origin,
  type Row,
  showCell,
} from "../tables/cells.ts";
import { STRUCK } from "../tables/collector.ts";
import type { RowSink } from "../tables/sheet-reader.ts";
import { countBelow } from "../tables/table.ts";

export const NO_CELL = -1;

const ROWS_TO_JUDGE = 10;

export interface GridHeader {
  /** Counted among the rows that hold something. */
  readonly row: number;
  /** The position of the column that names the rows. */
  readonly namePosition: number;
  /** By position, the cell that names each further column. */
  readonly titles: ReadonlyMap<number, number>;
}

export class Grid implements RowSink {
  readonly origin: Origin;
  readonly hasHeader = false;
  readonly open = [];
  readonly noted = { totals: [] as number[], notes: [] as number[], hidden: [] as number[], struck: [] as number[] };

  readonly #onlyCounts: boolean;
  readonly #noun: string;
  readonly #cells = new CellColumn();
  readonly #positions: number[] = [];
  /** Each row's number in the file, and its first cell. */
  readonly #rowNumbers: number[] = [];
  readonly #rowStarts: number[] = [];
  readonly #merges: CellRange[] = [];
  #finished: TextColumn | undefined;

  constructor(origin: Origin, onlyCounts: boolean, noun = "the matrix") {
    this.#noun = noun;
    this.origin = origin;
    this.#onlyCounts = onlyCounts;
  }

  get rowCount(): number {
    return this.#rowStarts.length;
  }

  get isDone(): boolean {
    return this.#onlyCounts && this.rowCount > limits.rowsAboveHeader;
  }

  /** Under the right separator, a matrix's first rows are all wide. Decimal commas widen all but the header. */
  get fit(): number {
    const widths = this.#rowStarts.slice(0, ROWS_TO_JUDGE).map((_, row) => this.listCells(row).length);
    return widths.filter((width) => width > 1).length + Math.max(0, ...widths) / (limits.tableColumns + 1);
  }

  get #texts(): TextColumn {
    this.#finished ??= this.#cells.texts.finish();
    return this.#finished;
  }

  add(row: Row): boolean {
    const start = this.#positions.length;
    for (let position = 0; position < row.width; position++) {
      if (row.isBlank(position)) continue;
      if (row.isStruck(position)) this.#cells.push(STRUCK);
      else row.copyCell(position, this.#cells);
      this.#positions.push(position);
    }
    if (this.#positions.length > limits.matrixCells) {
      refuse(nameRow(this.origin, row.number), `${this.#noun} ${describeExcess(limits.matrixCells, "cells")}`);
    }
    if (this.#positions.length === start) return false;
    this.#rowStarts.push(start);
    this.#rowNumbers.push(row.number);
    if (row.isHidden) this.noted.hidden.push(row.number);
    return true;
  }

  merge(range: CellRange): void {
    this.#merges.push(range);
  }

  listCells(row: number): number[] {
    const start = this.#rowStarts[row];
    return Array.from({ length: (this.#rowStarts[row + 1] ?? this.#positions.length) - start }, (_, at) => start + at);
  }

  position(cell: number): number {
    return this.#positions[cell];
  }

  rowNumber(cell: number): number {
    return this.#rowNumbers[countBelow(this.#rowStarts, cell + 1) - 1];
  }

  place(cell: number): string {
    return nameCell(this.origin, this.rowNumber(cell), this.position(cell));
  }

  cell(cell: number): Cell {
    return this.#cells.others.get(cell) ?? this.#texts.at(cell);
  }

  show(cell: number): string {
    return showCell(this.cell(cell));
  }

  isNumeric(cell: number): boolean {
    const first = this.#texts.bytes[this.#texts.starts[cell]];
    return this.#texts.has(cell) ? first >= 0x30 && first <= 0x39 : true;
  }

  showRow(row: number): string[] {
    const texts: string[] = [];
    for (const cell of this.listCells(row)) texts[this.position(cell)] = this.show(cell);
    return Array.from(texts, (text) => text ?? "");
  }

  pick(cells: readonly number[]): { texts: TextColumn; others: Map<number, Cell> } {
    const others = new Map<number, Cell>();
    cells.forEach((cell, index) => {
      const other = this.#cells.others.get(cell);
      if (other !== undefined) others.set(index, other);
    });
    return { texts: this.#texts.pick(cells), others };
  }

  /** The first row that names every column in use below it. A name may also stand in the row above, as "Supply" may. */
  findHeader(): GridHeader | undefined {
    for (let row = 0; row < Math.min(this.rowCount - 1, limits.rowsAboveHeader); row++) {
      const count = Math.min(ROWS_TO_JUDGE, this.rowCount - row - 1);
      const below = Array.from({ length: count }, (_, at) => this.listCells(row + 1 + at)).filter(
        ({ length }) => length > 1,
      );
      const namePosition = Math.min(...below.map(([first]) => this.position(first)));
      const own = this.listCells(row).filter((cell) => this.position(cell) > namePosition);
      const above = row > 0 ? this.listCells(row - 1).filter((cell) => this.position(cell) > namePosition) : [];
      const titles = new Map([...above, ...own].map((cell) => [this.position(cell), cell]));
      const isNamed = (cell: number): boolean =>
        this.position(cell) === namePosition || titles.has(this.position(cell));
      if (own.length > 0 && below.flat().every(isNamed)) return { row, namePosition, titles };
    }
    return undefined;
  }

  /** An amount that is merged over several cells could be meant for each, or for all together. */
  refuseMerges(headerRow: number, namePosition: number): void {
    const top = this.rowNumber(this.#rowStarts[headerRow]);
    const range = this.#merges.find((range) => range.top > top && range.left > namePosition);
    if (range === undefined) return;
    refuse(nameCell(this.origin, range.top, range.left), "is merged over several cells; give each its own amount");
  }
}
