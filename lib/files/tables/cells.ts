// Rows and cells as a person sees them, whatever kind of file they come from.
import { limits } from "../../limits.ts";
import { printable, withCommas } from "../../support/text.ts";
import { TextColumnBuilder } from "../../support/text-column.ts";
import { NODES_FILE } from "../options.ts";

/** A workbook's number, which needs no decimal mark to be understood. */
export interface NumberCell {
  readonly kind: "number";
  readonly value: string;
  /** The number as the spreadsheet shows it. */
  readonly shown: string;
  /** What its format puts beside the digits, such as "kt". */
  readonly unit: string;
  /** Why a person may see another number than this, if there is a reason. */
  readonly doubt?: "rounded" | "stale";
}

/** A workbook's date or time. */
export interface DateCell {
  readonly kind: "date";
  readonly shown: string;
  /** As in "2027-05-03" or "2027-05-03T06:00:00". */
  readonly value: string;
}

/** An error or the like. It is a fault only in a column that is read. */
export interface UnusableCell {
  readonly kind: "unusable";
  readonly shown: string;
  readonly fault: string;
}

/** A blank cell is "". */
export type Cell = string | NumberCell | DateCell | UnusableCell;

export const TOO_LONG = unusable("...", `is longer than the limit of ${withCommas(limits.cellBytes)} bytes`);

export function unusable(shown: string, fault: string): UnusableCell {
  return { kind: "unusable", shown, fault };
}

export function showCell(cell: Cell): string {
  return typeof cell === "string" ? cell.trim() : cell.shown;
}

/** A reader may use one object for all its rows, so a row holds only until the next. Positions count from 0. */
export interface Row {
  /** Its number in the file, from 1. */
  readonly number: number;
  readonly width: number;
  readonly isHidden: boolean;
  isColumnHidden(position: number): boolean;
  cell(position: number): Cell;
  isBlank(position: number): boolean;
  /** Whether a cell starts with a digit, and so is neither a title nor a remark. */
  isNumeric(position: number): boolean;
  /** Whether a cell that holds something is struck through. */
  isStruck(position: number): boolean;
  copyCell(position: number, column: CellColumn): void;
}

export function showRow(row: Row): string[] {
  return Array.from({ length: row.width }, (_, position) => showCell(row.cell(position)));
}

export function isBlankRow(row: Row): boolean {
  for (let position = 0; position < row.width; position++) if (!row.isBlank(position)) return false;
  return true;
}

/** A rectangle of cells, by row numbers and positions, with both its ends. */
export interface CellRange {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  readonly right: number;
}

/** A column on its way from the file. Text stays in bytes. */
export class CellColumn {
  readonly texts = new TextColumnBuilder();
  /** By index, the cells that stand in place of their entry in `texts`. */
  readonly others = new Map<number, Cell>();

  push(cell: Cell): void {
    if (typeof cell === "string") this.texts.push(cell);
    else {
      this.others.set(this.texts.length, cell);
      this.texts.endEntry();
    }
  }
}

export function columnLetters(position: number): string {
  const before = position < 26 ? "" : columnLetters(Math.floor(position / 26) - 1);
  return before + String.fromCharCode(65 + (position % 26));
}

/** Where rows come from: the main file or the one of nodes, and the sheet if there are several. */
export interface Origin {
  readonly file: "links" | "nodes";
  readonly sheet: string | undefined;
  /** What a further file is called, such as that of a series. */
  readonly name?: string | undefined;
}

export function nameOrigin({ file, sheet, name = "" }: Origin): string {
  const parts = [file === "nodes" ? NODES_FILE : name, sheet === undefined ? "" : `sheet ${printable(sheet)}`];
  return parts.filter((part) => part !== "").join(", ");
}

/** As in "sheet May, row 5". */
export function nameRow(origin: Origin, row: number): string {
  const name = nameOrigin(origin);
  return `${name}${name === "" ? "" : ", "}row ${row}`;
}

/** As in "row 5, column D (capacity)". */
export function nameCell(origin: Origin, row: number, position: number, field?: string): string {
  return `${nameRow(origin, row)}, column ${columnLetters(position)}${field === undefined ? "" : ` (${field})`}`;
}
