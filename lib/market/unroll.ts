// A market over time as one network. Each node has a copy for each period, and each link has one from its period of
// departure to that of arrival. Row r in period t is copy r * periodCount + t. After the copies come:
//
//   - for each opening amount that arrives in time, a node that supplies it, and a free link from there to its head;
//   - for each store's `closing`, a node that demands it, to which the store's last period leads;
//   - where some link has a delay, one dead end for everything else that would arrive after the last period.
//
// A market without periods is its own one period.
import type { TextColumn } from "../support/text-column.ts";
import { UNLIMITED } from "./amount.ts";
import { type Market, nameLink, nameNode } from "./market.ts";
import { toCalendar } from "./periods.ts";
import { readValues, spreadSeries } from "./series.ts";

/** A link's or a node's row in the market, and a period. */
export interface Copy {
  readonly row: number;
  readonly period: number;
}

/** Where a network's links and nodes come from. */
export interface Layout {
  readonly periodCount: number;
  /** How many of its links, and of its nodes, are copies of rows. */
  readonly linkCopies: number;
  readonly nodeCopies: number;
  /** Each opening amount's link and period of arrival, in the links' order. */
  readonly openings: readonly Copy[];
  /** The stores that have a `closing`. */
  readonly closings: readonly number[];
}

/** By the network's link or node, the market's amounts as text. An empty entry is a value that is not given. */
export type Given = Readonly<Record<"capacity" | "cost" | "weight" | "supply" | "demand" | "nodeWeight", TextColumn>>;

export interface Unrolled {
  readonly layout: Layout;
  readonly given: Given;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly twoWay: Uint8Array;
  /** By node, its class's place in the order, from 0 for the first. Missing where all are of one class. */
  readonly priority?: Int32Array | undefined;
}

const OPENING_CLASS = 0;
const NO_CLASS = Number.MAX_SAFE_INTEGER - 1;
const CLOSING_CLASS = NO_CLASS + 1;

export function unroll(market: Market): Unrolled {
  const { settings, nodes, links } = market;
  const periodCount = settings.periods?.count ?? 1;
  const [openings, closings, openingAmounts]: [Copy[], number[], string[]] = [[], [], []];
  for (let row = links.delay.isBlank ? links.id.length : 0; row < links.id.length; row++) {
    for (const [period, amount] of readValues(links.opening, row).slice(0, periodCount).entries()) {
      openings.push({ row, period });
      openingAmounts.push(amount);
    }
    if (links.closing.has(row)) closings.push(row);
  }
  const [linkCopies, nodeCopies] = [links.id.length * periodCount, nodes.id.length * periodCount];
  const layout = { periodCount, linkCopies, nodeCopies, openings, closings };

  const spread = (column: TextColumn, more: readonly string[]): TextColumn =>
    settings.periods === undefined ? column : spreadSeries(column, periodCount, more);
  const forOpenings = (text: string): string[] => openings.map(() => text);
  const forOtherNodes = (ofOpenings: string[], ofClosings = closings.map(() => "")): string[] =>
    ofOpenings.concat(ofClosings, links.delay.isBlank ? [] : [""]);
  const closingAmounts = closings.map((row) => links.closing.at(row));
  const given = {
    capacity: spread(links.capacity, forOpenings(UNLIMITED)),
    cost: spread(links.cost, forOpenings("0")),
    weight: spread(links.weight, forOpenings("")),
    supply: spread(nodes.supply, forOtherNodes(openingAmounts)),
    demand: spread(nodes.demand, forOtherNodes(forOpenings(""), closingAmounts)),
    nodeWeight: spread(nodes.weight, forOtherNodes(forOpenings(""))),
  };
  const priority = placeClasses(market, layout, given.supply.length);
  return { layout, given, priority, ...joinCopies(market, layout) };
}

function joinCopies({ settings, links }: Market, layout: Layout): Pick<Unrolled, "from" | "to" | "twoWay"> {
  if (settings.periods === undefined) return { from: links.from, to: links.to, twoWay: links.twoWay.toFlags() };
  const { periodCount, linkCopies, nodeCopies, openings, closings } = layout;
  const [from, to] = [0, 1].map(() => new Int32Array(linkCopies + openings.length));
  const twoWay = new Uint8Array(from.length);
  const deadEnd = closingNode(layout, closings.length);
  for (let row = 0, closing = 0; row < links.id.length; row++) {
    const delay = Number(links.delay.at(row));
    const afterEnd = links.closing.has(row) ? closingNode(layout, closing++) : deadEnd;
    const isTwoWay = links.twoWay.has(row) ? 1 : 0;
    for (let period = 0, link = row * periodCount; period < periodCount; period++, link++) {
      from[link] = links.from[row] * periodCount + period;
      to[link] = period + delay < periodCount ? links.to[row] * periodCount + period + delay : afterEnd;
      twoWay[link] = isTwoWay;
    }
  }
  for (const [opening, { row, period }] of openings.entries()) {
    from[linkCopies + opening] = nodeCopies + opening;
    to[linkCopies + opening] = links.to[row] * periodCount + period;
  }
  return { from, to, twoWay };
}

function placeClasses({ nodes, links }: Market, layout: Layout, nodeCount: number): Int32Array | undefined {
  const { periodCount, openings, closings } = layout;
  if (nodes.priority.isBlank && openings.length + closings.length === 0) return undefined;
  const ofRows = Array.from(nodes.priority, (text) => Number(text) || NO_CLASS);
  const ofClosings = closings.map((row) => Number(links.priority.at(row)) || CLOSING_CLASS);
  const classes = [...new Set(ofRows.concat(ofClosings, openings.length > 0 ? [OPENING_CLASS] : []))];
  if (classes.length === 1) return undefined;
  const placeOf = new Map(classes.sort((a, b) => a - b).map((own, place) => [own, place]));
  // That leaves place 0 to the openings, and to the dead end, which needs none.
  const places = new Int32Array(nodeCount);
  for (const [row, own] of ofRows.entries()) {
    places.fill(placeOf.get(own) as number, row * periodCount, (row + 1) * periodCount);
  }
  for (const [closing, own] of ofClosings.entries()) places[closingNode(layout, closing)] = placeOf.get(own) as number;
  return places;
}

/** The node that demands `layout.closings[closing]`. */
export function closingNode({ nodeCopies, openings }: Layout, closing: number): number {
  return nodeCopies + openings.length + closing;
}

/** An opening's link stands for its row in the period of arrival. */
export function locateLink(layout: Layout, link: number): Copy & { readonly role: "link" | "opening" } {
  const { periodCount, linkCopies, openings } = layout;
  if (link >= linkCopies) return { role: "opening", ...openings[link - linkCopies] };
  return { role: "link", row: Math.floor(link / periodCount), period: link % periodCount };
}

/** The row of an opening or a closing is a link's. The dead end has the row -1. */
export function locateNode(
  { periodCount, nodeCopies, openings, closings }: Layout,
  node: number,
): Copy & { readonly role: "node" | "opening" | "closing" | "end" } {
  if (node < nodeCopies) return { role: "node", row: Math.floor(node / periodCount), period: node % periodCount };
  if (node < nodeCopies + openings.length) return { role: "opening", ...openings[node - nodeCopies] };
  const row = closings[node - nodeCopies - openings.length];
  return { role: row === undefined ? "end" : "closing", row: row ?? -1, period: periodCount - 1 };
}

interface Named {
  readonly market: Market;
  readonly network: { readonly layout: Layout };
}

/** A row's copies in the network: those of every period, or of the one given. */
export function listCopies({ network: { layout } }: Named, row: number, period?: number): number[] {
  const first = row * layout.periodCount;
  return period === undefined ? Array.from({ length: layout.periodCount }, (_, at) => first + at) : [first + period];
}

/** For a message, as in ` on 2027-03-01`. Nothing without periods. */
export function namePeriod({ settings: { periods } }: Market, period: number): string {
  if (periods === undefined) return "";
  const label = toCalendar(periods).label(period);
  return ` ${label.includes(" ") ? "at" : "on"} ${label}`;
}

/** A network's link for a message, as in `link "canal" on 2027-03-01`. */
export function nameLinkCopy({ market, network }: Named, link: number): string {
  const { role, row, period } = locateLink(network.layout, link);
  return `${role === "opening" ? "the opening of " : ""}${nameLink(market, row)}${namePeriod(market, period)}`;
}

export function nameNodeCopy({ market, network }: Named, node: number): string {
  const { role, row, period } = locateNode(network.layout, node);
  if (role === "node") return nameNode(market, row) + namePeriod(market, period);
  if (role === "end") return "the time after the last period";
  return `the ${role} of ${nameLink(market, row)}${role === "opening" ? namePeriod(market, period) : ""}`;
}
