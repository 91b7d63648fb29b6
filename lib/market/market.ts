// The one type that holds a market, from the reader to the store: a column for each field. Amounts stand as text in
// their one spelling (amount.ts), and an empty entry is a value that is not given. network.ts has them as numbers.
import { quote } from "../support/text.ts";
import type { TextColumn } from "../support/text-column.ts";
import type { Settings } from "./market-schema.ts";

export const NODE_FIELDS = ["id", "supply", "demand", "operator", "weight", "lon", "lat"] as const;
export type Nodes = Readonly<Record<(typeof NODE_FIELDS)[number], TextColumn>>;

export interface Links {
  readonly id: TextColumn;
  /** Node numbers. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly capacity: TextColumn;
  readonly operator: TextColumn;
  /** 1 or 0. */
  readonly twoWay: Uint8Array;
  readonly cost: TextColumn;
  readonly weight: TextColumn;
}

/** A valid market. Every link has an id. */
export interface Market {
  readonly settings: Settings;
  /**
   * In a market of suppliers and demanders, the suppliers are the first nodes and this is their number. It is undefined
   * in a market of `nodes`.
   */
  readonly supplierCount: number | undefined;
  readonly nodes: Nodes;
  readonly links: Links;
}

/** The format of a market's results: 2 where it has transit nodes, a cost or a weight. */
export function marketFormat({ supplierCount, nodes, links }: Market): 1 | 2 {
  return supplierCount !== undefined && nodes.weight.isBlank && links.cost.isBlank && links.weight.isBlank ? 1 : 2;
}

export function withoutLots(market: Market): Market {
  return { ...market, settings: { ...market.settings, lot: undefined } };
}

export type NodeKind = "supplier" | "demander" | "node";

export function nodeKind({ supplierCount }: Pick<Market, "supplierCount">, node: number): NodeKind {
  if (supplierCount === undefined) return "node";
  return node < supplierCount ? "supplier" : "demander";
}

/** For a message, as in `supplier "Antwerp"`. */
export function nameNode(market: Market, node: number): string {
  return `${nodeKind(market, node)} ${quote(market.nodes.id.at(node))}`;
}

export function nameLink({ links }: Market, link: number): string {
  return `link ${quote(links.id.at(link))}`;
}
