import { limits } from "../../limits.ts";
import { type Fault, InputError } from "../../support/input-error.ts";
import { printable } from "../../support/text.ts";

/** A workbook's number, which needs no decimal mark to be understood. */
interface NumberCell {
  readonly value: string;
  /** As it is shown, for use as an id. Missing where a spreadsheet may have cut its digits. */
  readonly shown: string | undefined;
}

/** A workbook's date, error or the like. It is a fault only in a column that is read. */
interface UnusableCell {
  readonly fault: string;
}

export type Cell = string | NumberCell | UnusableCell;

/** The columns that were asked for, of the rows that hold something. A blank cell is "". */
export interface Table {
  readonly sheet: string | undefined;
  /** Each row's number in the file. */
  readonly rows: number[];
  /** By field. `position` counts from 0. */
  readonly columns: ReadonlyMap<string, { readonly position: number; readonly cells: Cell[] }>;
}

export function columnLetters(position: number): string {
  return (
    (position < 26 ? "" : columnLetters(Math.floor(position / 26) - 1)) + String.fromCharCode(65 + (position % 26))
  );
}

export function rowPlace(sheet: string | undefined, row: number): string {
  return `${sheet === undefined ? "" : `sheet ${printable(sheet)}, `}row ${row}`;
}

/** As in "row 5, column D (capacity)". */
export function cellPlace({ sheet, rows, columns }: Table, index: number, field?: string): string {
  const column = field === undefined ? undefined : columns.get(field);
  const row = rowPlace(sheet, rows[index]);
  return column === undefined ? row : `${row}, column ${columnLetters(column.position)} (${field})`;
}

/** Gathers a table's faults, and stops the reading once there are more than an error would show. */
export class Faults {
  readonly #table: Table;
  readonly #found: Fault[] = [];

  constructor(table: Table) {
    this.#table = table;
  }

  add(index: number, field: string, message: string): void {
    this.#found.push({ place: cellPlace(this.#table, index, field), message });
    if (this.#found.length > limits.faultsShown) this.throwAny();
  }

  throwAny(): void {
    if (this.#found.length > 0) throw new InputError(this.#found);
  }
}
