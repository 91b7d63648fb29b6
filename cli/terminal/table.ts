import stringWidth from "string-width";
import { printable } from "../../lib/support/text.ts";

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => string;
  readonly align?: "right";
}

/** The lines of a table for a terminal. Cells are made printable here. */
export function* tableLines<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): Generator<string> {
  const widths = columns.map(({ title, cell }) =>
    rows.reduce((widest, row) => Math.max(widest, stringWidth(printable(cell(row)))), title.length),
  );
  const line = (cells: string[]): string => {
    const padded = cells.map((text, index) => {
      const padding = " ".repeat(widths[index] - stringWidth(text));
      return columns[index].align === "right" ? padding + text : text + padding;
    });
    return `${padded.join("  ").trimEnd()}\n`;
  };
  yield line(columns.map(({ title }) => title));
  for (const row of rows) yield line(columns.map(({ cell }) => printable(cell(row))));
}

export function unlessEmpty<Row>(column: Column<Row>, rows: readonly Row[]): Column<Row>[] {
  return rows.some((row) => column.cell(row) !== "") ? [column] : [];
}

/** Cuts a figure to three decimal places or, below 1, to three significant digits. */
export function shorten(figure: string): string {
  return figure.replace(/^(-?0\.0*\d{3}|-?\d+\.\d{3})\d+$/, "$1").replace(/(\.\d*[1-9])0+$|\.0+$/, "$1");
}
