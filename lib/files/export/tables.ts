// The tables that are exported, whatever their format. Later columns may be added, but none is renamed or moved.
import { TextColumn } from "../../support/text-column.ts";

export interface ExportColumn {
  readonly title: string;
  readonly texts: TextColumn;
  /** By row, its entry in `texts`. Without this, row i has entry i. */
  readonly entries?: Int32Array | Uint8Array;
  readonly isAmount?: boolean;
  /** Whether its amounts are rounded down already, so that a spreadsheet may cut further decimals. */
  readonly isRounded?: boolean;
  /** Whether its entries, or its title, are periods' labels, which a spreadsheet should take as dates. */
  readonly isTime?: boolean;
  readonly hasTimeTitle?: boolean;
  /** Whether CSV leaves it out. */
  readonly isForWorkbook?: boolean;
}

export interface ExportTable {
  /** The name of its sheet. */
  readonly name: string;
  readonly length: number;
  readonly columns: readonly ExportColumn[];
  /** Whether its first column stays in view. */
  readonly isGrid?: boolean;
}

/** Which market and round an export comes from. */
export type About = Readonly<Partial<Record<(typeof ABOUT_FIELDS)[number], string | null>>>;

export const ABOUT_FIELDS = ["market", "round", "gate", "unit", "time zone", "period length"] as const;

interface RowColumn<Row> extends Omit<ExportColumn, "texts" | "entries"> {
  readonly cell: (row: Row) => string | null | undefined;
}

export const AMOUNT = { isAmount: true };
export const FIGURE = { isAmount: true, isRounded: true };

export function unlessBlank(column: ExportColumn): ExportColumn[] {
  return column.texts.isBlank ? [] : [column];
}

export function readCell({ texts, entries }: ExportColumn, row: number): string {
  return texts.at(entries === undefined ? row : entries[row]);
}

export function tabulate<Row>(name: string, rows: readonly Row[], columns: readonly RowColumn<Row>[]): ExportTable {
  const filled = columns.map(({ cell, ...column }) => ({ ...column, texts: TextColumn.from(rows.map(cell)) }));
  return { name, length: rows.length, columns: filled };
}

type Amount = string | null | undefined;

interface LinkRow {
  readonly id: string;
  readonly from: string;
  readonly to: string;
  readonly capacity: Amount;
}

/** A node's supply or demand as it stands. */
interface NodeAmountRow {
  readonly kind: "supplier" | "demander";
  readonly id: string;
  readonly amount: Amount;
}

/** Links and nodes as they stand, to edit and report. A workbook has empty columns for each row's dates. */
export function capacityTables(
  links: readonly LinkRow[],
  nodes: readonly NodeAmountRow[],
  { isNetwork = false } = {},
): ExportTable[] {
  const dates = ["valid from", "valid until"].map((title) => ({ title, cell: () => null, isForWorkbook: true }));
  const amountColumn = (side: NodeAmountRow["kind"], title: string): RowColumn<NodeAmountRow> => ({
    title,
    cell: ({ kind, amount }) => (kind === side ? amount : null),
    isAmount: true,
  });
  const idColumn = (side: NodeAmountRow["kind"]): RowColumn<NodeAmountRow> => ({
    title: side,
    cell: ({ kind, id }) => (kind === side ? id : null),
  });
  const [supply, demand] = [amountColumn("supplier", "supply"), amountColumn("demander", "demand")];
  const nodeColumns: RowColumn<NodeAmountRow>[] = isNetwork
    ? [{ title: "node", cell: ({ id }) => id }, supply, demand]
    : [idColumn("supplier"), supply, idColumn("demander"), demand];
  const linkTable = tabulate<LinkRow>("Links", links, [
    { title: "link", cell: ({ id }) => id },
    { title: "from", cell: ({ from }) => from },
    { title: "to", cell: ({ to }) => to },
    { title: "capacity", cell: ({ capacity }) => capacity, isAmount: true },
    ...dates,
  ]);
  const nodeTable = tabulate("Nodes", nodes, [...nodeColumns, ...dates]);
  if (nodes.length === 0) return [linkTable];
  return links.length === 0 ? [nodeTable] : [linkTable, nodeTable];
}
