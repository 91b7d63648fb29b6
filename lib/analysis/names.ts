// The analyses work on a network's node and link numbers. Only this file leads from those to the market's rows, for
// ids, operators and amounts as given, and from an id back to a number.

import { type AmountField, arcField, arcNode, demandArc, supplyArc } from "../market/arcs.ts";
import { type LinkField, linkIdSchema, type NodeField, ROW_FIELDS } from "../market/fields.ts";
import { hasTwoLists, type Market, nodeKind } from "../market/market.ts";
import type { Network } from "../market/network.ts";
import { listStarts, type Periods } from "../market/periods.ts";
import { locateLink, locateNode, namePeriod } from "../market/unroll.ts";
import { parseWith, refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { TextColumn } from "../support/text-column.ts";
import { NOT_FOUND, TextIndex } from "../support/text-index.ts";

const SUGGESTIONS = 5;

/** A network, and the market that it was made from. A Clearing is one. */
export interface NamedNetwork {
  readonly market: Market;
  readonly network: Network;
}

/** How an answer identifies a link or a node. */
export interface RowKey {
  readonly id: string;
  /** Where the market has periods, the start of one in UTC. An opening has that of its arrival, and a closing the last. */
  readonly period?: string;
  /** Present where it stands for the opening or the closing of the link `id`. */
  readonly stock?: "opening" | "closing";
}

/** Each period's start as an answer gives it, and the way back to its number. */
interface Starts {
  readonly list: readonly string[];
  readonly numbers: ReadonlyMap<string, number>;
}

const startsOf = new WeakMap<Periods, Starts>();

function indexStarts(periods: Periods): Starts {
  const known = startsOf.get(periods);
  if (known !== undefined) return known;
  const list = listStarts(periods);
  const starts = { list, numbers: new Map(list.map((start, period) => [start, period])) };
  startsOf.set(periods, starts);
  return starts;
}

/** To spread into an answer, which has the field only where the market has periods. */
export function periodField({ settings: { periods } }: Market, period: number): { period?: string } {
  return periods === undefined ? {} : { period: indexStarts(periods).list[period] };
}

export function linkKey({ market, network }: NamedNetwork, link: number): RowKey {
  const { role, row, period } = locateLink(network.layout, link);
  return { id: market.links.id.at(row), ...periodField(market, period), ...(role === "opening" && { stock: role }) };
}

/** Not for the dead end, which has no supply or demand and is no row of the user's. */
export function nodeKey(named: NamedNetwork, node: number): RowKey {
  const { role, period } = locateNode(named.network.layout, node);
  const isStock = role === "opening" || role === "closing";
  return { id: nodeText(named, node, "id"), ...periodField(named.market, period), ...(isStock && { stock: role }) };
}

/** For a list that has plain ids where the market has no periods. */
export function nodeName(named: NamedNetwork, node: number): string | RowKey {
  return named.market.settings.periods ? nodeKey(named, node) : nodeText(named, node, "id");
}

export function arcKey(named: NamedNetwork, arc: number): RowKey {
  const { network } = named;
  return arcField(network, arc) === "capacity" ? linkKey(named, arc) : nodeKey(named, arcNode(network, arc));
}

/** For a sentence, as in `canal on 2027-03-01` or `the closing of lake`. Without periods it is the id. */
export function nameKey(market: Market, { id, period, stock }: RowKey): string {
  if (stock === "closing") return `the closing of ${id}`;
  return `${stock ? "the opening of " : ""}${id}${period ? namePeriod(market, findStart(market, period)) : ""}`;
}

/** A node by its row alone: its id, or `the opening of lake`. */
export function nameNodeRow(named: NamedNetwork, node: number): string {
  const { role } = locateNode(named.network.layout, node);
  return `${role === "node" ? "" : `the ${role} of `}${nodeText(named, node, "id")}`;
}

/** The ids of the ends of a link's row. */
export function linkEnds(
  { market: { nodes, links }, network }: NamedNetwork,
  link: number,
): Record<"from" | "to", string> {
  const { row } = locateLink(network.layout, link);
  return { from: nodes.id.at(links.from[row]), to: nodes.id.at(links.to[row]) };
}

export function nameArc(named: NamedNetwork, arc: number): string {
  return nameKey(named.market, arcKey(named, arc));
}

/** The number of the period that a key's `period` stands for. */
export function findStart({ settings: { periods } }: Market, start: string): number {
  return (periods && indexStarts(periods).numbers.get(start)) ?? 0;
}

/** What the market gives in one field of a link, in its period, or "". */
export function linkText(
  { market, network }: NamedNetwork,
  link: number,
  field: Exclude<LinkField, "from" | "to">,
): string {
  if (field === "capacity" || field === "cost" || field === "weight") return network.given[field].at(link);
  return market.links[field].at(locateLink(network.layout, link).row);
}

/** The node of an opening or a closing has its link's id and priority, and nothing else but its amount. */
export function nodeText({ market, network }: NamedNetwork, node: number, field: NodeField): string {
  if (field === "supply" || field === "demand") return network.given[field].at(node);
  if (field === "weight") return network.given.nodeWeight.at(node);
  const { role, row } = locateNode(network.layout, node);
  if (role === "node") return market.nodes[field].at(row);
  return role !== "end" && (field === "id" || field === "priority") ? market.links[field].at(row) : "";
}

export function arcText(named: NamedNetwork, arc: number, field: "id" | "operator"): string {
  const { network } = named;
  return arc < network.linkCount ? linkText(named, arc, field) : nodeText(named, arcNode(network, arc), field);
}

/**
 * The arcs of one kind of amount: of every link, supplier or demander, or of the nodes that give that amount. Openings
 * count as supplies and closings as demands. The free link that brings an opening in is left out.
 */
export function listArcs({ market, network }: NamedNetwork, field: AmountField): number[] {
  if (field === "capacity") return [...network.from.subarray(0, network.layout.linkCopies).keys()];
  const toArc = field === "supply" ? supplyArc : demandArc;
  const arcs: number[] = [];
  for (let node = 0; node < network.nodeCount; node++) {
    if (hasTwoLists(market) ? field in ROW_FIELDS[nodeKind(market, node)] : network.given[field].has(node))
      arcs.push(toArc(network, node));
  }
  return arcs;
}

/** A market that has only the ids of these nodes and links, in this order, for the checker to name them by. */
export function pickIds(named: NamedNetwork, nodes: readonly number[], links: readonly number[]): Market {
  const { market, network } = named;
  const { periods, ...settings } = market.settings;
  const nodeIds = periods
    ? TextColumn.from(nodes.map((node) => nodeText(named, node, "id")))
    : market.nodes.id.pick(nodes);
  const linkRows = periods ? links.map((link) => locateLink(network.layout, link).row) : links;
  return {
    settings,
    nodeLists: [{ kind: "node", start: 0, end: nodes.length }],
    nodes: { ...market.nodes, id: nodeIds },
    links: { ...market.links, id: market.links.id.pick(linkRows) },
  };
}

/** The row of the link with an id that a user typed. Throws an InputError if there is none. */
export function findLink({ links }: Market, id: string): number {
  return indexIds(links.id, "link")(parseWith(linkIdSchema, id, ["link"]));
}

export function hasId(rows: Market["links" | "nodes"], id: string): boolean {
  return new TextIndex(rows.id).find(id) !== NOT_FOUND;
}

/** Returns a function that finds an id among the rows from `start` up to `end`, or throws an InputError with suggestions. */
export function indexIds(ids: TextColumn, noun: string, start = 0, end = ids.length): (id: string) => number {
  const index = new TextIndex(ids, start, end);
  return (id) => {
    const row = index.find(id);
    if (row !== NOT_FOUND) return row;
    const all = Array.from({ length: end - start }, (_, at) => ids.at(start + at));
    const typed = id.trim().toLowerCase();
    const alike = all.filter((other) => other.toLowerCase().includes(typed));
    const some = (alike.length > 0 ? alike : all).slice(0, SUGGESTIONS).map(quote);
    const hint =
      alike.length > 0 ? `; did you mean ${some.join(" or ")}?` : `; its ${noun}s include ${some.join(", ")}`;
    return refuse("", `the market has no ${noun} ${quote(id)}${all.length > 0 ? hint : ""}`);
  };
}
