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
  /** Whether CSV leaves it out. */
  readonly isForWorkbook?: boolean;
}

export interface ExportTable {
  /** The name of its sheet. */
  readonly name: string;
  readonly length: number;
  readonly columns: readonly ExportColumn[];
}

/** What an export says of itself. */
export type About = Readonly<Partial<Record<(typeof ABOUT_FIELDS)[number], string | null>>>;

export const ABOUT_FIELDS = ["market", "round", "gate", "unit"] as const;

export interface RowColumn<Row> extends Omit<ExportColumn, "texts" | "entries"> {
  readonly cell: (row: Row) => string | null | undefined;
  /** Whether it is left out where no row has a value. */
  readonly isOptional?: boolean;
}

export function tabulate<Row>(name: string, rows: readonly Row[], columns: readonly RowColumn<Row>[]): ExportTable {
  const filled = columns.flatMap(({ cell, isOptional, ...column }) => {
    const texts = TextColumn.from(rows.map((row) => cell(row)));
    return isOptional && texts.isBlank ? [] : [{ ...column, texts }];
  });
  return { name, length: rows.length, columns: filled };
}

type Amount = string | null | undefined;

interface LinkRow {
  readonly id: string;
  readonly from: string;
  readonly to: string;
  readonly capacity: Amount;
}

export interface AllocationRow extends LinkRow {
  readonly allocation: string;
  readonly reason: string;
  readonly scheduled?: string;
  readonly twoWay?: boolean;
  readonly reversed?: boolean;
  readonly cost?: string;
  readonly weight?: string;
}

/** Without a kind, it is one of a network's nodes. */
export interface NodeAllocationRow {
  readonly kind?: "supplier" | "demander" | "node";
  readonly id: string;
  readonly supply?: Amount;
  readonly demand?: Amount;
  readonly shipped?: Amount;
  readonly received?: Amount;
}

/** A node's supply or demand as it stands. */
export interface NodeAmountRow {
  readonly kind: "supplier" | "demander";
  readonly id: string;
  readonly amount: Amount;
}

export const REASON_WORDS: Readonly<Record<string, string>> = {
  full: "The link carries all of its capacity.",
  shared: "The link has room, but it shares a limited supply, demand or link with others.",
  unused: "The link has room, but using it would move no more, or would cost more.",
  unreported: "No capacity was reported, so the link carries nothing.",
};

/** How a link runs, where it could run either way. */
export const DIRECTIONS = ["forward", "reversed"] as const;

const LINK_COLUMNS: readonly RowColumn<LinkRow>[] = [
  { title: "from", cell: ({ from }) => from },
  { title: "to", cell: ({ to }) => to },
  { title: "capacity", cell: ({ capacity }) => capacity, isAmount: true },
];

/**
 * Links' rows of a result. It reads back as reports of the same capacities. `why` gives a row's reason in words; without
 * it, only a workbook has them.
 */
export function allocationTable<Row extends AllocationRow>(
  rows: readonly Row[],
  why?: (row: Row) => string | null | undefined,
): ExportTable {
  const hasTwoWay = rows.some(({ twoWay }) => twoWay);
  return tabulate<Row>("Links", rows, [
    { title: "id", cell: ({ id }) => id },
    ...LINK_COLUMNS,
    { title: "allocation", cell: ({ allocation }) => allocation, isAmount: true, isRounded: true },
    { title: "scheduled", cell: ({ scheduled }) => scheduled, isAmount: true, isOptional: true },
    { title: "reason", cell: ({ reason }) => reason },
    { title: "direction", cell: ({ reversed }) => (hasTwoWay ? DIRECTIONS[reversed ? 1 : 0] : null), isOptional: true },
    { title: "two way", cell: ({ twoWay }) => (twoWay ? "yes" : null), isOptional: true },
    { title: "cost", cell: ({ cost }) => cost, isAmount: true, isOptional: true },
    { title: "weight", cell: ({ weight }) => weight, isAmount: true, isOptional: true },
    { title: "why", cell: (row) => why?.(row) ?? REASON_WORDS[row.reason], isForWorkbook: why === undefined },
  ]);
}

/** Nodes' rows of a result. It reads back as reports of the same supplies and demands. */
export function nodeAllocationTable<Row extends NodeAllocationRow>(
  rows: readonly Row[],
  why?: (row: Row) => string | null | undefined,
): ExportTable {
  const reason: RowColumn<Row> = { title: "why", cell: (row) => why?.(row), isOptional: true };
  if (rows.some(({ kind = "node" }) => kind === "node")) {
    return tabulate<Row>("Nodes", rows, [
      { title: "node", cell: ({ id }) => id },
      { title: "supply", cell: ({ supply }) => supply, isAmount: true },
      { title: "demand", cell: ({ demand }) => demand, isAmount: true },
      { title: "shipped", cell: ({ shipped }) => shipped, isAmount: true, isRounded: true },
      { title: "received", cell: ({ received }) => received, isAmount: true, isRounded: true },
      reason,
    ]);
  }
  return tabulate<Row>("Nodes", rows, [
    { title: "supplier", cell: ({ kind, id }) => (kind === "supplier" ? id : null) },
    { title: "supply", cell: ({ supply }) => supply, isAmount: true },
    { title: "demander", cell: ({ kind, id }) => (kind === "demander" ? id : null) },
    { title: "demand", cell: ({ demand }) => demand, isAmount: true },
    {
      title: "allocation",
      cell: (row) => (row.kind === "supplier" ? row.shipped : row.received),
      isAmount: true,
      isRounded: true,
    },
    reason,
  ]);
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
    ...LINK_COLUMNS,
    ...dates,
  ]);
  const nodeTable = tabulate("Nodes", nodes, [...nodeColumns, ...dates]);
  if (nodes.length === 0) return [linkTable];
  return links.length === 0 ? [nodeTable] : [linkTable, nodeTable];
}
