import type { CurrentLink, CurrentNode } from "../api/current.ts";
import type { Allocation, Result } from "../legacy/market/result.ts";
import type { DecimalMark } from "./options.ts";
import { guardText } from "./spreadsheet-text.ts";

export interface WriteOptions {
  /** With "comma" the separator is a semicolon, as Excel expects wherever it writes 7,5. */
  readonly decimal?: DecimalMark;
}

/** A supplier's or a demander's row of a result. */
export type NodeRow =
  | (Result["suppliers"][number] & { readonly kind: "supplier" })
  | (Result["demanders"][number] & { readonly kind: "demander" });

interface CsvColumn<Row> {
  readonly title: string;
  readonly cell: (row: Row) => string | null | undefined;
  readonly isAmount?: boolean;
}

/** Without it Excel reads the file in the machine's code page. */
const BYTE_ORDER_MARK = "\uFEFF";
const NEEDS_QUOTES = /[",;\t\r\n]/;
const DECIMAL = /^[\d.]+$/;

/** A table as CSV for Excel, a line at a time. */
function* csvLines<Row>(
  columns: readonly CsvColumn<Row>[],
  rows: Iterable<Row>,
  { decimal = "point" }: WriteOptions = {},
): Generator<string> {
  const separator = decimal === "comma" ? ";" : ",";
  const field = (value: string, isAmount = false): string => {
    if (isAmount && DECIMAL.test(value)) return decimal === "comma" ? value.replace(".", ",") : value;
    const text = guardText(value);
    return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  yield `${BYTE_ORDER_MARK}${columns.map(({ title }) => title).join(separator)}\r\n`;
  for (const row of rows) {
    yield `${columns.map(({ cell, isAmount }) => field(cell(row) ?? "", isAmount)).join(separator)}\r\n`;
  }
}

function allocationColumns(rows: readonly Allocation[]): CsvColumn<Allocation>[] {
  const scheduled: CsvColumn<Allocation> = { title: "scheduled", cell: (row) => row.scheduled, isAmount: true };
  return [
    { title: "id", cell: ({ id }) => id },
    { title: "from", cell: ({ from }) => from },
    { title: "to", cell: ({ to }) => to },
    { title: "capacity", cell: ({ capacity }) => capacity, isAmount: true },
    { title: "allocation", cell: ({ allocation }) => allocation, isAmount: true },
    ...(rows[0]?.scheduled === undefined ? [] : [scheduled]),
    { title: "reason", cell: ({ reason }) => reason },
  ];
}

/** Links' rows of a result. The file reads back as reports of the same capacities. */
export function allocationsCsv(rows: readonly Allocation[], options?: WriteOptions): Generator<string> {
  return csvLines(allocationColumns(rows), rows, options);
}

/** A result, one row a link. The file reads back as the market of those links. */
export function resultCsv({ links, suppliers, demanders }: Result, options?: WriteOptions): Generator<string> {
  const supplies = new Map(suppliers.map(({ id, supply }) => [id, supply]));
  const demands = new Map(demanders.map(({ id, demand }) => [id, demand]));
  const nodeColumns: CsvColumn<Allocation>[] = [
    { title: "supply", cell: ({ from }) => supplies.get(from), isAmount: true },
    { title: "demand", cell: ({ to }) => demands.get(to), isAmount: true },
  ];
  return csvLines([...allocationColumns(links), ...nodeColumns], links, options);
}

/** Links as they stand, to edit and report. */
export function linksCsv(links: readonly CurrentLink[], options?: WriteOptions): Generator<string> {
  const columns: CsvColumn<CurrentLink>[] = [
    { title: "link", cell: ({ id }) => id },
    { title: "from", cell: ({ from }) => from },
    { title: "to", cell: ({ to }) => to },
    { title: "capacity", cell: ({ capacity }) => capacity, isAmount: true },
  ];
  return csvLines(columns, links, options);
}

/** Suppliers and demanders as they stand, to edit and report. */
export function nodesCsv(nodes: readonly CurrentNode[], options?: WriteOptions): Generator<string> {
  const sides = [
    ["supplier", "supply"],
    ["demander", "demand"],
  ];
  const columns = sides.flatMap(([side, title]): CsvColumn<CurrentNode>[] => [
    { title: side, cell: ({ kind, id }) => (kind === side ? id : null) },
    { title, cell: ({ kind, amount }) => (kind === side ? amount : null), isAmount: true },
  ]);
  return csvLines(columns, nodes, options);
}

/** Nodes' rows of a result. The file reads back as reports of the same supplies and demands. */
export function nodeAllocationsCsv(rows: readonly NodeRow[], options?: WriteOptions): Generator<string> {
  const columns: CsvColumn<NodeRow>[] = [
    { title: "supplier", cell: (row) => (row.kind === "supplier" ? row.id : null) },
    { title: "supply", cell: (row) => (row.kind === "supplier" ? row.supply : null), isAmount: true },
    { title: "demander", cell: (row) => (row.kind === "demander" ? row.id : null) },
    { title: "demand", cell: (row) => (row.kind === "demander" ? row.demand : null), isAmount: true },
    { title: "allocation", cell: (row) => (row.kind === "supplier" ? row.shipped : row.received), isAmount: true },
  ];
  return csvLines(columns, rows, options);
}
