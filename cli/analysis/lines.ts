import type { Move } from "../../lib/analysis/moves.ts";
import type { Group } from "../../lib/analysis/outcome.ts";
import { printable, withCommas } from "../../lib/support/text.ts";
import { type Column, tableLines } from "../terminal/table.ts";

const IDS_NAMED = 5;

/** A line that may hold users' text. */
export function line(text: string): string {
  return `${printable(text)}\n`;
}

/** A table of at most `most` rows, after a blank line, or nothing if there are no rows. */
export function* section<Row>(
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  most = rows.length,
): Generator<string> {
  if (rows.length === 0) return;
  yield "\n";
  yield* tableLines(columns, rows.slice(0, most));
  if (rows.length > most) yield `and ${withCommas(rows.length - most)} more, which --json lists\n`;
}

export function idColumn(group: Group): Column<{ id: string }> {
  return { title: group.slice(0, -1), cell: ({ id }) => id };
}

export function figureColumn<Row>(title: string, cell: (row: Row) => string): Column<Row> {
  return { title, cell, align: "right" };
}

/** The first few ids, and a count of the rest. */
export function listIds(ids: readonly string[]): string {
  const rest = ids.length > IDS_NAMED ? ` and ${withCommas(ids.length - IDS_NAMED)} more` : "";
  return ids.slice(0, IDS_NAMED).join(", ") + rest;
}

/** A change that rounds to 0 keeps its direction. */
export function signed(change: string, gains: boolean): string {
  return change.startsWith("-") ? change : `${gains ? "+" : "-"}${change}`;
}

/** A column that marks the links which turn round, if any does. */
export function turnsColumn(rows: readonly Pick<Move, "turns">[]): Column<Pick<Move, "turns">>[] {
  return rows.some(({ turns }) => turns) ? [{ title: "", cell: ({ turns }) => (turns ? "the other way" : "") }] : [];
}
