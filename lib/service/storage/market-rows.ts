// A market as one list of rows: its links, and then its nodes. A row's place in that list is its row number.

import type { NodeKind } from "../../market/fields.ts";
import { layOutNodeLists, type Market, nodeKind } from "../../market/market.ts";
import type { Settings } from "../../market/market-schema.ts";
import { TextColumn } from "../../support/text-column.ts";
import { joinRows, pickRows, sliceRows } from "./columns.ts";

export type RowKind = "link" | NodeKind;
/** In the order in which they follow one another. Their indexes are stored. */
export const ROW_KINDS = ["link", "supplier", "demander", "node"] as const satisfies RowKind[];

/** What tells a row from others, and who holds it. */
export type RowKeys = {
  readonly kind: Uint8Array;
  readonly id: TextColumn;
  readonly operator: TextColumn;
};

/** `amount` is a link's capacity or a node's supply. */
export type RowAmounts = Readonly<Record<"amount" | "demand", TextColumn>>;

/** All that it takes to put the market together again. `fromNode` and `toNode` are node numbers. */
export type RowColumns = RowKeys &
  RowAmounts &
  Readonly<Record<"cost" | "weight" | "lon" | "lat", TextColumn>> & {
    readonly fromNode: Int32Array;
    readonly toNode: Int32Array;
    readonly twoWay: Uint8Array;
  };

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
  readonly terms: { twoWay?: true; cost?: string; weight?: string; lon?: string; lat?: string };
}

export function toRowKeys(market: Market): RowKeys {
  const { links, nodes } = market;
  const linkCount = links.id.length;
  const kind = new Uint8Array(linkCount + nodes.id.length);
  for (let node = 0; node < nodes.id.length; node++) kind[linkCount + node] = ROW_KINDS.indexOf(nodeKind(market, node));
  return { kind, id: links.id.concat(nodes.id), operator: links.operator.concat(nodes.operator) };
}

export function packRowKeys(rows: readonly Pick<MarketRow, "kind" | "id" | "operator">[]): RowKeys {
  return {
    kind: Uint8Array.from(rows, ({ kind }) => ROW_KINDS.indexOf(kind)),
    id: TextColumn.from(rows.map(({ id }) => id)),
    operator: TextColumn.from(rows.map(({ operator }) => operator)),
  };
}

export function toRowAmounts({ links, nodes }: Market): RowAmounts {
  const demand = TextColumn.blank(links.id.length).concat(nodes.demand);
  return { amount: links.capacity.concat(nodes.supply), demand };
}

export function withRowAmounts(market: Market, amounts: RowAmounts): Market {
  const linkCount = market.links.id.length;
  const { amount: capacity } = sliceRows({ amount: amounts.amount }, 0, linkCount);
  const { amount: supply, demand } = sliceRows(amounts, linkCount, amounts.amount.length);
  return { ...market, links: { ...market.links, capacity }, nodes: { ...market.nodes, supply, demand } };
}

export function toRowColumns(market: Market): RowColumns {
  const { links, nodes } = market;
  const [noLinks, nodeCount] = [TextColumn.blank(links.id.length), nodes.id.length];
  const { from: fromNode, to: toNode, twoWay, cost, weight } = links;
  const terms = joinRows([
    { fromNode, toNode, twoWay: twoWay.toFlags(), cost, weight, lon: noLinks, lat: noLinks },
    {
      fromNode: new Int32Array(nodeCount),
      toNode: new Int32Array(nodeCount),
      twoWay: new Uint8Array(nodeCount),
      cost: TextColumn.blank(nodeCount),
      weight: nodes.weight,
      lon: nodes.lon,
      lat: nodes.lat,
    },
  ]);
  return { ...toRowKeys(market), ...toRowAmounts(market), ...terms };
}

/** By row, the ids of a link's ends. */
export function listEndIds({ links, nodes }: Market): Record<"from" | "to", TextColumn> {
  const listIds = (ends: Int32Array) => pickRows({ id: nodes.id }, ends).id.concat(TextColumn.blank(nodes.id.length));
  return { from: listIds(links.from), to: listIds(links.to) };
}

export function joinMarket(rows: RowColumns, settings: Settings, linkCount: number, supplierCount?: number): Market {
  const { id, amount, operator, fromNode, toNode, twoWay, cost, weight, demand, lon, lat } = rows;
  const links = {
    id,
    capacity: amount,
    operator,
    from: fromNode,
    to: toNode,
    twoWay: TextColumn.fromFlags(twoWay),
    cost,
    weight,
  };
  const nodes = { id, supply: amount, demand, operator, weight, lon, lat };
  return {
    settings,
    nodeLists: layOutNodeLists(
      supplierCount === undefined
        ? [["node", id.length - linkCount]]
        : [
            ["supplier", supplierCount],
            ["demander", id.length - linkCount - supplierCount],
          ],
    ),
    links: sliceRows(links, 0, linkCount),
    nodes: sliceRows(nodes, linkCount, id.length),
  };
}

export function textOrNull(column: TextColumn, index: number): string | null {
  return column.has(index) ? column.at(index) : null;
}
