// The one type that holds a market, from the reader to the store: a column for each field. Amounts stand as text in
// their one spelling (amount.ts), and an empty entry is a value that is not given. An entry may also be a series
// (series.ts). network.ts has them as numbers.
import { quote } from "../support/text.ts";
import type { TextColumn } from "../support/text-column.ts";
import type { LinkField, NodeField, NodeKind } from "./fields.ts";
import type { Settings } from "./market-schema.ts";

export type Nodes = Readonly<Record<NodeField, TextColumn>>;

/** `from` and `to` are node numbers. */
export type Links = Readonly<Record<Exclude<LinkField, "from" | "to">, TextColumn> & Record<"from" | "to", Int32Array>>;

/** The nodes from `start` up to `end`, which documents list under the plural of `kind`. */
export interface NodeList {
  readonly kind: NodeKind;
  readonly start: number;
  readonly end: number;
}

/** A valid market. Every link has an id. */
export interface Market {
  readonly settings: Settings;
  /** One list of nodes, or the suppliers and then the demanders. Either way, they are all in `nodes`. */
  readonly nodeLists: readonly NodeList[];
  readonly nodes: Nodes;
  readonly links: Links;
}

/** Lists of these sizes, one after the other. */
export function layOutNodeLists(sizes: readonly (readonly [kind: NodeKind, size: number])[]): NodeList[] {
  let end = 0;
  return sizes.map(([kind, size]) => {
    end += size;
    return { kind, start: end - size, end };
  });
}

/** Whether it is a market of suppliers and demanders, so that no goods pass through a node. */
export function hasTwoLists({ nodeLists }: Pick<Market, "nodeLists">): boolean {
  return nodeLists.length === 2;
}

export function findNodeList({ nodeLists }: Pick<Market, "nodeLists">, node: number): NodeList {
  return nodeLists[node < nodeLists[0].end ? 0 : 1];
}

export function nodeKind(market: Pick<Market, "nodeLists">, node: number): NodeKind {
  return findNodeList(market, node).kind;
}

/** The format of a market's results: 3 with periods or a priority, and else 2 with transit nodes, a cost or a weight. */
export function marketFormat(market: Market): 1 | 2 | 3 {
  const { settings, nodes, links } = market;
  if (settings.periods !== undefined || !nodes.priority.isBlank) return 3;
  return hasTwoLists(market) && nodes.weight.isBlank && links.cost.isBlank && links.weight.isBlank ? 1 : 2;
}

export function isStore({ links }: Market, row: number): boolean {
  return links.from[row] === links.to[row] && links.delay.at(row) === "1";
}

export function withoutLots(market: Market): Market {
  return { ...market, settings: { ...market.settings, lot: undefined } };
}

/** For a message, as in `supplier "Antwerp"`. */
export function nameNode(market: Market, node: number): string {
  return `${nodeKind(market, node)} ${quote(market.nodes.id.at(node))}`;
}

export function nameLink({ links }: Market, link: number): string {
  return `link ${quote(links.id.at(link))}`;
}
