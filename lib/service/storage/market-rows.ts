// A market as one list of rows: its links, and then its nodes. A row's place in that list is its row number.
//
// Each term in the field table has a column of its name, which links and nodes share. A flag is stored as 0 or 1.
import type * as z from "zod";
import { fieldNames, LINK_TERMS, NODE_TERMS, type RowKind } from "../../market/fields.ts";
import type { Market } from "../../market/market.ts";
import { TextColumn } from "../../support/text-column.ts";
import { sliceRows, widen } from "./columns.ts";

/** In the order in which they follow one another. Their indexes are stored. */
export const ROW_KINDS = ["link", "supplier", "demander", "node"] as const satisfies RowKind[];

const TERMS: typeof LINK_TERMS & typeof NODE_TERMS = { ...LINK_TERMS, ...NODE_TERMS };
type Term = keyof typeof TERMS;

/** What tells a row from others, and who holds it. */
export type RowKeys = {
  readonly kind: Uint8Array;
  readonly id: TextColumn;
  readonly operator: TextColumn;
};

/** `amount` is a link's capacity or a node's supply. */
export type RowAmounts = Readonly<Record<"amount" | "demand", TextColumn>>;

/** `fromNode` and `toNode` are node numbers. A file lacks the terms that are newer than it. */
export type RowColumns = RowKeys &
  RowAmounts &
  Readonly<Record<"fromNode" | "toNode", Int32Array> & Partial<Record<Term, TextColumn | Uint8Array>>>;

/** By row, the ids of a link's ends. */
export type EndIds = Readonly<Record<"from" | "to", TextColumn>>;

/** The columns that `joinMarket` reads. */
export const MARKET_COLUMNS = [
  "id",
  "operator",
  "amount",
  "demand",
  "fromNode",
  "toNode",
  ...fieldNames(TERMS),
] as const;

/** One row, for a page of the API. A node has no ends. */
export interface MarketRow {
  readonly kind: RowKind;
  readonly id: string;
  readonly operator: string | null;
  readonly amount: string | null;
  readonly demand: string | null;
  readonly from: string;
  readonly to: string;
  /** Those that the market gives. */
  readonly terms: { [Name in Term]?: z.output<(typeof TERMS)[Name]["inResult"]> };
}

export function toRowKeys({ links, nodes, nodeLists }: Market): RowKeys {
  const linkCount = links.id.length;
  const kinds = new Uint8Array(linkCount + nodes.id.length);
  for (const { kind, start, end } of nodeLists) kinds.fill(ROW_KINDS.indexOf(kind), linkCount + start, linkCount + end);
  return { kind: kinds, id: links.id.concat(nodes.id), operator: links.operator.concat(nodes.operator) };
}

export function packRowKeys(rows: readonly Pick<MarketRow, "kind" | "id" | "operator">[]): RowKeys {
  return {
    kind: Uint8Array.from(rows, ({ kind }) => ROW_KINDS.indexOf(kind)),
    id: TextColumn.from(rows.map(({ id }) => id)),
    operator: TextColumn.from(rows.map(({ operator }) => operator)),
  };
}

/** The links' column above the nodes'. Where either has none, its rows are blank. */
export function stack({ links, nodes }: Market, ofLinks?: TextColumn, ofNodes?: TextColumn): TextColumn {
  return (ofLinks ?? TextColumn.blank(links.id.length)).concat(ofNodes ?? TextColumn.blank(nodes.id.length));
}

export function toRowAmounts(market: Market): RowAmounts {
  const { links, nodes } = market;
  return { amount: stack(market, links.capacity, nodes.supply), demand: stack(market, undefined, nodes.demand) };
}

export function toRowColumns(market: Market): RowColumns & EndIds {
  const { links, nodes } = market;
  const [ofLinks, ofNodes]: Partial<Record<Term, TextColumn>>[] = [links, nodes];
  const terms = fieldNames(TERMS).flatMap((name) => {
    const column = stack(market, ofLinks[name], ofNodes[name]);
    if ("since" in TERMS[name] && column.isBlank) return [];
    return [[name, TERMS[name].type === "flag" ? column.toFlags() : column]];
  });
  const keys = toRowKeys(market);
  return {
    ...keys,
    ...toRowAmounts(market),
    fromNode: widen(links.from, keys.id.length),
    toNode: widen(links.to, keys.id.length),
    ...Object.fromEntries(terms),
    from: stack(market, nodes.id.pick(links.from)),
    to: stack(market, nodes.id.pick(links.to)),
  };
}

function readTerms<Table extends Partial<typeof TERMS>>(
  rows: RowColumns,
  table: Table,
): Record<keyof Table, TextColumn> {
  const terms = fieldNames(table).map((name) => {
    const column = rows[name as Term] ?? TextColumn.blank(rows.id.length);
    return [name, column instanceof TextColumn ? column : TextColumn.fromFlags(column)];
  });
  return Object.fromEntries(terms);
}

export function joinMarket(rows: RowColumns, linkCount: number): Pick<Market, "links" | "nodes"> {
  const { id, operator, amount, demand, fromNode: from, toNode: to } = rows;
  return {
    links: sliceRows({ id, from, to, capacity: amount, operator, ...readTerms(rows, LINK_TERMS) }, 0, linkCount),
    nodes: sliceRows({ id, supply: amount, demand, operator, ...readTerms(rows, NODE_TERMS) }, linkCount, id.length),
  };
}

export function listMarketRows(rows: RowColumns & EndIds): MarketRow[] {
  const columns = readTerms(rows, TERMS);
  const names = fieldNames(TERMS).filter((name) => !columns[name].isBlank);
  return Array.from(rows.kind, (kind, at) => {
    const given = names.filter((name) => columns[name].has(at));
    return {
      kind: ROW_KINDS[kind],
      id: rows.id.at(at),
      operator: textOrNull(rows.operator, at),
      amount: textOrNull(rows.amount, at),
      demand: textOrNull(rows.demand, at),
      from: rows.from.at(at),
      to: rows.to.at(at),
      terms: Object.fromEntries(given.map((name) => [name, TERMS[name].type === "flag" || columns[name].at(at)])),
    };
  });
}

export function textOrNull(column: TextColumn, index: number): string | null {
  return column.has(index) ? column.at(index) : null;
}
