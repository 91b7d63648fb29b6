// A result as tables, from a whole clearing's columns or from some of a round's rows.
import { listTerms, type RowKind } from "../../market/fields.ts";
import { hasTwoLists, nodeKind } from "../../market/market.ts";
import { type Periods, toCalendar } from "../../market/periods.ts";
import { REASONS, type Reason } from "../../market/result-schema.ts";
import type { Clearing } from "../../proof/clearing.ts";
import { TextColumn } from "../../support/text-column.ts";
import { AMOUNT, type ExportColumn, type ExportTable, FIGURE, unlessBlank } from "./tables.ts";

type Cells = Pick<ExportColumn, "texts" | "entries">;

/** Gives every row's value of the field with this name. */
type ReadField = (name: string) => Cells;

/** A row of a round, with the result's fields. `explanation` gives its reason in words. */
interface Row {
  readonly kind: RowKind;
  readonly reason?: Reason;
  readonly explanation?: string | undefined;
}

const REASON_WORDS: Readonly<Record<Reason, string>> = {
  full: "The link carries all of its capacity.",
  shared: "The link has room, but it shares a limited supply, demand or link with others.",
  unused: "The link has room, but using it would move no more, or would cost more.",
  unreported: "No capacity was reported, so the link carries nothing.",
};

/** One word for the rows that lack a flag, and another for those that have it. */
function wordFlag({ texts, entries }: Cells, words: readonly [unset: string, set: string]): Cells {
  const flags = texts.toFlags();
  return { texts: TextColumn.from(words), entries: entries?.map((entry) => flags[entry]) ?? flags };
}

/** A column for each term that some row has. */
export function termColumns(kind: RowKind, read: ReadField): ExportColumn[] {
  return listTerms(kind).flatMap(({ name, title, type }) => {
    const cells = read(name);
    if (cells.texts.isBlank) return [];
    return { title, ...(type === "flag" ? wordFlag(cells, ["", "yes"]) : cells), isAmount: type === "number" };
  });
}

function linkColumns(read: ReadField, endAmounts: readonly ExportColumn[] = []): ExportColumn[] {
  const column = (title: string, style = {}): ExportColumn => ({ title, ...read(title), ...style });
  const hasDirections = !read("twoWay").texts.isBlank;
  return [
    column("id"),
    column("from"),
    column("to"),
    column("capacity", AMOUNT),
    column("allocation", FIGURE),
    ...unlessBlank(column("scheduled", AMOUNT)),
    column("reason"),
    ...endAmounts,
    ...(hasDirections ? [{ title: "direction", ...wordFlag(read("reversed"), ["forward", "reversed"]) }] : []),
    ...termColumns("link", read),
  ];
}

function nodeColumns(read: ReadField): ExportColumn[] {
  return [
    { title: "node", ...read("id") },
    ...["supply", "demand"].map((title) => ({ title, ...read(title), ...AMOUNT })),
    ...["shipped", "received"].map((title) => ({ title, ...read(title), ...FIGURE })),
  ];
}

/** One row for each link and period. With suppliers and demanders it reads back as the market of those links. */
export function resultLinkTable(clearing: Clearing): ExportTable {
  const { market, network, flows, allocation, reason, lots } = clearing;
  const { nodes, links, settings } = market;
  const { given, layout } = network;
  const { linkCopies: length, periodCount } = layout;
  const byCopy = (find: (copy: number) => number): Int32Array => new Int32Array(length).map((_, copy) => find(copy));
  const rows = settings.periods && byCopy((copy) => Math.floor(copy / periodCount));
  const end = (ends: Int32Array): Cells => ({ texts: nodes.id, entries: rows?.map((row) => ends[row]) ?? ends });
  const cells: Record<string, Cells> = {
    from: end(links.from),
    to: end(links.to),
    capacity: { texts: given.capacity.slice(0, length) },
    weight: { texts: given.weight },
    opening: { texts: spreadOpenings(clearing) },
    allocation: { texts: allocation },
    scheduled: { texts: lots?.scheduled ?? TextColumn.blank(length) },
    reason: { texts: TextColumn.from(REASONS), entries: reason },
    reversed: { texts: TextColumn.fromFlags(flows.reversed) },
  };
  if (!links.closing.isBlank) {
    const isLast = (copy: number): boolean => (copy + 1) % periodCount === 0;
    cells.closing = {
      texts: links.closing.pick(byCopy((copy) => (isLast(copy) ? Math.floor(copy / periodCount) : -1))),
    };
  }
  const read: ReadField = (name) => cells[name] ?? { texts: Reflect.get(links, name), entries: rows };
  const endAmounts = [
    { title: "supply", texts: nodes.supply, entries: links.from, ...AMOUNT },
    { title: "demand", texts: nodes.demand, entries: links.to, ...AMOUNT },
  ];
  const columns: ExportColumn[] = [
    ...linkColumns(read, hasTwoLists(market) ? endAmounts : []),
    {
      title: "why",
      texts: TextColumn.from(REASONS.map((name) => REASON_WORDS[name])),
      entries: reason,
      isForWorkbook: true,
    },
  ];
  if (settings.periods !== undefined) {
    columns.unshift({ ...periodColumn(settings.periods), entries: byCopy((copy) => copy % periodCount) });
  }
  return { name: "Links", length, columns };
}

export function periodColumn(periods: Periods): ExportColumn {
  const { label } = toCalendar(periods);
  const texts = TextColumn.from(Array.from({ length: periods.count }, (_, period) => label(period)));
  return { title: "period", texts, isTime: true };
}

/** Each opening amount in its period of arrival, so that a sum over the rows counts it once. */
function spreadOpenings({ market: { links }, network: { layout, given } }: Clearing): TextColumn {
  if (links.opening.isBlank) return links.opening;
  const nodes = new Int32Array(layout.linkCopies).fill(-1);
  for (const [opening, { row, period }] of layout.openings.entries()) {
    nodes[row * layout.periodCount + period] = layout.nodeCopies + opening;
  }
  return given.supply.pick(nodes);
}

/** One row a node, for a market without periods. */
export function resultNodeTable({ market, shipped, received }: Clearing): ExportTable {
  const { length } = market.nodes.id;
  const blankFor = (kind: RowKind, texts: TextColumn): TextColumn =>
    texts.pick(Int32Array.from({ length }, (_, node) => (nodeKind(market, node) === kind ? -1 : node)));
  const texts: Record<string, TextColumn> = {
    ...market.nodes,
    shipped: blankFor("demander", shipped),
    received: blankFor("supplier", received),
  };
  const read: ReadField = (name) => ({ texts: texts[name] });
  return { name: "Nodes", length, columns: [...nodeColumns(read), ...termColumns("node", read)] };
}

/** A table of the links among the rows, and one of the nodes. They read back as reports of the same amounts. */
export function roundTables(rows: readonly Row[]): ExportTable[] {
  const links = rows.filter(({ kind }) => kind === "link");
  const nodes = rows.filter(({ kind }) => kind !== "link");
  const readOwnSide = (ofSupplier: string, ofDemander: string): Cells =>
    readCells(nodes, ({ kind }) => (kind === "supplier" ? ofSupplier : ofDemander));
  const readNodes: ReadField = (name) => readCells(nodes, () => name);
  const columnsOfNodes = nodes.some(({ kind }) => kind === "node")
    ? nodeColumns(readNodes)
    : [
        { title: "supplier", ...readOwnSide("id", "") },
        { title: "supply", ...readNodes("supply"), ...AMOUNT },
        { title: "demander", ...readOwnSide("", "id") },
        { title: "demand", ...readNodes("demand"), ...AMOUNT },
        { title: "allocation", ...readOwnSide("shipped", "received"), ...FIGURE },
      ];
  const tables = [
    {
      name: "Links",
      length: links.length,
      columns: [...linkColumns((name) => readCells(links, () => name)), whyColumn(links)],
    },
    { name: "Nodes", length: nodes.length, columns: [...columnsOfNodes, ...unlessBlank(whyColumn(nodes))] },
  ];
  return rows.length === 0 ? [tables[0]] : tables.filter(({ length }) => length > 0);
}

function readCells(rows: readonly Row[], fieldOf: (row: Row) => string): Cells {
  return { texts: TextColumn.from(rows.map((row) => Reflect.get(row, fieldOf(row))?.toString())) };
}

function whyColumn(rows: readonly Row[]): ExportColumn {
  const words = rows.map(({ explanation, reason }) => explanation ?? (reason && REASON_WORDS[reason]));
  return { title: "why", texts: TextColumn.from(words) };
}
