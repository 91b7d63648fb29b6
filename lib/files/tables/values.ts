import { quote } from "../../support/text.ts";
import { type DecimalMark, type ReadOptions, spellOption } from "../options.ts";
import { unguardText } from "../spreadsheet-text.ts";
import type { Layout } from "./header.ts";
import { MarkFinder, numberText } from "./numbers.ts";
import { type Cell, cellPlace, Faults, type Table } from "./table.ts";

/** A table's cells as JSON would have them, by field. A blank cell, or one of a missing column, is undefined. */
export type Values = Readonly<Record<string, readonly (string | undefined)[]>>;

const PLAIN = /^[!-&(-~](?:[ -~]*[!-~])?$/;
/** Spaces, and the invisible characters that copying and fixed-width exports leave behind. */
const PADDING = /^[\s\0\u200b\u200e\u200f]+|(?<![\s\0\u200b\u200e\u200f])[\s\0\u200b\u200e\u200f]+$/g;
/** It comes with text copied from a web page, and nobody can see it or type it again. */
const NO_BREAK = /\u00a0/g;

function tidy(text: string): string {
  return text === "" || PLAIN.test(text)
    ? text
    : unguardText(text.replace(PADDING, "").replace(NO_BREAK, " ").normalize());
}

export function valuesOf(table: Table, layout: Layout, isCommaSeparated: boolean, options: ReadOptions): Values {
  for (const { cells } of table.columns.values()) {
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index];
      if (typeof cell === "string") cells[index] = tidy(cell);
    }
  }
  const mark = options.decimal ?? findMark(table, layout).settle(isCommaSeparated, options);
  const faults = new Faults(table);
  const values: Record<string, (string | undefined)[]> = {};
  for (const field of Object.keys(layout.titles)) {
    const isAmount = layout.amounts.includes(field);
    values[field] = (table.columns.get(field)?.cells ?? []).map((cell, index) => {
      if (cell === "") return undefined;
      const value = isAmount ? amountIn(cell, mark, options) : textIn(cell);
      if (typeof value === "string") return value;
      faults.add(index, field, value.fault);
      return undefined;
    });
  }
  faults.throwAny();
  // The table lives on, to give later faults their places, and a million rows of cells need not.
  for (const { cells } of table.columns.values()) cells.length = 0;
  return values;
}

function findMark(table: Table, { amounts }: Layout): MarkFinder {
  const finder = new MarkFinder();
  for (const field of amounts) {
    table.columns.get(field)?.cells.forEach((cell, index) => {
      if (typeof cell === "string") finder.see(cell, () => cellPlace(table, index, field));
    });
  }
  return finder;
}

type Reading = string | { readonly fault: string };

function textIn(cell: Cell): Reading {
  if (typeof cell === "string" || "fault" in cell) return cell;
  const advice = "format the column as text, and type it again";
  return cell.shown ?? { fault: `${cell.value} is a number too long for a spreadsheet to keep; ${advice}` };
}

/** What is no number at all passes, for the amount's own schema to take ("unlimited", "4/3") or refuse. */
function amountIn(cell: Cell, mark: DecimalMark, options: ReadOptions): Reading {
  if (typeof cell !== "string") return "fault" in cell ? cell : cell.value;
  const number = numberText(cell, mark);
  if (number !== undefined) return number;
  if (numberText(cell, mark === "point" ? "comma" : "point") === undefined) return cell;
  return { fault: `${quote(cell)} is not a number under ${spellOption(options, "decimal", mark)}` };
}
