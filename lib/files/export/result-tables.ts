// A result as tables, from a whole clearing's columns or from some of a round's rows.
import { listTerms, type RowKind } from "../../market/fields.ts";
import { hasTwoLists, nodeKind } from "../../market/market.ts";
import { REASONS, type Reason } from "../../market/result-schema.ts";
import type { Clearing } from "../../proof/clearing.ts";
import { listResultRows } from "../../proof/write-result.ts";
import { TextColumn } from "../../support/text-column.ts";
import type { ExportColumn, ExportTable } from "./tables.ts";

type Cells = Pick<ExportColumn, "texts" | "entries">;

/** Gives every row's value of the field with this name. */
type ReadField = (name: string) => Cells;

/** A row of a round, with the result's fields. `explanation` gives its reason in words. */
interface Row {
  readonly kind: RowKind;
  readonly reason?: Reason;
  readonly explanation?: string | undefined;
}

const AMOUNT = { isAmount: true };
const FIGURE = { isAmount: true, isRounded: true };

const REASON_WORDS: Readonly<Record<Reason, string>> = {
  full: "The link carries all of its capacity.",
  shared: "The link has room, but it shares a limited supply, demand or link with others.",
  unused: "The link has room, but using it would move no more, or would cost more.",
  unreported: "No capacity was reported, so the link carries nothing.",
};

function unlessBlank(column: ExportColumn): ExportColumn[] {
  return column.texts.isBlank ? [] : [column];
}

/** One word for the rows that lack a flag, and another for those that have it. */
function wordFlag({ texts, entries }: Cells, words: readonly [unset: string, set: string]): Cells {
  const flags = texts.toFlags();
  return { texts: TextColumn.from(words), entries: entries?.map((entry) => flags[entry]) ?? flags };
}

/** A column for each term that some row has. */
function termColumns(kind: RowKind, read: ReadField): ExportColumn[] {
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

/** One row a link. With suppliers and demanders it reads back as the market of those links. */
export function resultLinkTable(clearing: Clearing): ExportTable {
  const { market, reason } = clearing;
  const { nodes, links } = market;
  const fields = listResultRows(clearing).links.fields.map(({ name, texts, entries }) => [name, { texts, entries }]);
  const cells: Record<string, Cells> = Object.fromEntries(fields);
  const endAmounts = [
    { title: "supply", texts: nodes.supply, entries: links.from, ...AMOUNT },
    { title: "demand", texts: nodes.demand, entries: links.to, ...AMOUNT },
  ];
  const columns = [
    ...linkColumns((name) => cells[name], hasTwoLists(market) ? endAmounts : []),
    {
      title: "why",
      texts: TextColumn.from(REASONS.map((name) => REASON_WORDS[name])),
      entries: reason,
      isForWorkbook: true,
    },
  ];
  return { name: "Links", length: links.id.length, columns };
}

/** One row a node. */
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
