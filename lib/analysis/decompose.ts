// The Gallai-Edmonds decomposition, read off the residual graph of one maximum flow. Any other maximum flow differs from
// it by cycles of that graph, so an arc at a bound stays there exactly when it lies on none.

import { arcNode } from "../market/arcs.ts";
import { exactText } from "../market/fraction.ts";
import { closingNode } from "../market/unroll.ts";
import { wholeAt } from "../market/wholes.ts";
import type { Clearing } from "../proof/clearing.ts";
import { DisjointSets } from "../support/disjoint-sets.ts";
import { labelCycles, ON_NO_CYCLE } from "./cycles.ts";
import { linkEnds, linkKey, linkText, listArcs, nodeKey, nodeName, type RowKey } from "./names.ts";
import { CARRIES, HAS_ROOM, toAmount } from "./outcome.ts";
import { sideArc } from "./reach.ts";
import { buildResidual, buildResidualWithinClasses, markAllUnreached, type Residual, search } from "./residual.ts";
import {
  type AnyDocument,
  clearExactly,
  type MarketOrResult,
  type NetworkOrResult,
  type PeriodsOrResult,
  parseSubject,
  type Subject,
  unitField,
} from "./subject.ts";

/** A part of the market with more supply than it can use, with less, or with just enough. */
type Part = "surplus" | "shortage" | "balanced";

export interface NodePart extends RowKey {
  readonly part: Part;
  /**
   * A rationed node falls short in some maximum flow that keeps to the priorities. A served one has its whole supply or
   * demand in all of them.
   */
  readonly status: "rationed" | "served";
}

/** What a link is in every maximum flow, or null if it is neither. A link without capacity is empty. */
export type Always = "full" | "empty" | null;

export interface LinkEnds extends RowKey {
  readonly from: string;
  readonly to: string;
}

/** A connected piece of the surplus or of the shortage, and the links that bound it. */
export interface Cut<Node = string> {
  readonly part: "surplus" | "shortage";
  /** The supply that is stuck there, or the demand that is short, exact. */
  readonly amount: string;
  /** The nodes whose supply or demand that is, but for those that the priorities always serve. */
  readonly nodes: Node[];
  /** The links out of a surplus or into a shortage, each in that direction. All are full, or have no capacity. */
  readonly links: (LinkEnds & { readonly capacity: string })[];
}

export interface Decomposition<Node = string> {
  /** The maximum flow, exact. It includes what stores keep for their closings. */
  readonly total: string;
  /** In a network, the nodes that have a supply, and those that have a demand. */
  readonly suppliers: readonly NodePart[];
  readonly demanders: readonly NodePart[];
  readonly links: readonly (LinkEnds & { readonly always: Always })[];
  /** These two are for markets with transit, costs or weights. Surpluses come before shortages, each largest first. */
  readonly unit?: string;
  readonly cuts?: readonly Cut<Node>[];
}

/** Each link and node stands once for each period. Openings count as supplies, and closings as demands. */
export type PeriodDecomposition = Decomposition<RowKey>;
export type AnyDecomposition = Decomposition<string | RowKey>;

/**
 * What all the maximum flows of a market have in common, whatever the rule. Lists keep the market's order.
 *
 * @example
 * decompose(network).cuts; // [{ part: "surplus", amount: "3", nodes: ["port"], links: [...] }, ...]
 */
export function decompose(document: MarketOrResult): Decomposition;
// Not first, because a document of type `any` takes the first signature that fits.
export function decompose(document: PeriodsOrResult): PeriodDecomposition;
export function decompose(document: MarketOrResult | NetworkOrResult): Decomposition;
export function decompose(document: AnyDocument): AnyDecomposition;
// Last, because `ReturnType<typeof decompose>` goes by the last signature.
export function decompose(document: MarketOrResult | NetworkOrResult): Decomposition;
export function decompose(document: AnyDocument): AnyDecomposition {
  return decomposeSubject(parseSubject(document));
}

export function decomposeSubject(subject: Subject): AnyDecomposition {
  const clearing = clearExactly(subject, subject.clearing?.rule ?? "edge-fair");
  const { market, network } = clearing;
  const residual = buildResidual(clearing);
  const parts = new Array<Part>(residual.nodeCount).fill("balanced");
  for (const node of search(residual.forwards, residual.source, markAllUnreached(residual))) parts[node] = "surplus";
  for (const node of search(residual.backwards, residual.sink, markAllUnreached(residual))) parts[node] = "shortage";
  const { states } = residual;
  const labels = network.priority && labelCycles(buildResidualWithinClasses(clearing, states));
  const mayFallShort = (arc: number): boolean =>
    states[arc] !== 0 && ((states[arc] & HAS_ROOM) !== 0 || labels?.[arc] !== ON_NO_CYCLE);
  const describeNodes = (field: "supply" | "demand", rationedIn: Part): NodePart[] =>
    listArcs(clearing, field).map((arc) => {
      const node = arcNode(network, arc);
      const status = parts[node] === rationedIn && mayFallShort(arc) ? "rationed" : "served";
      return Object.assign(nodeKey(clearing, node), { part: parts[node], status } as const);
    });
  const always = findFixedLinks(residual);
  const ids = Array.from(market.nodes.id);
  return {
    total: exactText(toAmount(network, clearing.flows.total)),
    ...(network.format > 1 && { ...unitField(market), cuts: findCuts(clearing, parts, mayFallShort) }),
    suppliers: describeNodes("supply", "surplus"),
    demanders: describeNodes("demand", "shortage"),
    links: Array.from({ length: network.layout.linkCopies }, (_, link) => {
      const row = Math.floor(link / network.layout.periodCount);
      const [from, to] = [ids[market.links.from[row]], ids[market.links.to[row]]];
      return Object.assign(linkKey(clearing, link), { from, to, always: always(link) });
    }),
  };
}

export function findFixedLinks(residual: Residual): (link: number) => Always {
  const labels = labelCycles(residual);
  return (link) => {
    if (labels[link] !== ON_NO_CYCLE) return null;
    const state = residual.states[link];
    return state === CARRIES ? "full" : state & CARRIES ? null : "empty";
  };
}

/** What is left in a piece is its own supply less its demand, less what the full links take out or bring in. */
function findCuts(
  clearing: Clearing,
  parts: readonly Part[],
  mayFallShort: (arc: number) => boolean,
): Cut<string | RowKey>[] {
  const { network } = clearing;
  const { nodeCount, from, to, twoWay, supply, demand, capacity } = network;
  const pieces = new DisjointSets(nodeCount);
  // What would arrive after the last period joins nothing, and bounds nothing.
  const deadEnd = closingNode(network.layout, network.layout.closings.length);
  for (let link = 0; link < from.length; link++) {
    if (to[link] === deadEnd) continue;
    if (parts[from[link]] === parts[to[link]] && Number(capacity[link]) !== 0) pieces.join(from[link], to[link]);
  }
  const cuts = new Map<number, Omit<Cut<string | RowKey>, "amount"> & { left: bigint }>();
  for (let node = 0; node < nodeCount; node++) {
    const part = parts[node];
    if (part === "balanced" || node === deadEnd) continue;
    const cut = cuts.get(pieces.find(node)) ?? { part, nodes: [], links: [], left: 0n };
    const [own, other] = part === "surplus" ? [supply, demand] : [demand, supply];
    cut.left += wholeAt(own, node) - wholeAt(other, node);
    if (mayFallShort(sideArc(network, part === "surplus" ? "supply" : "demand", node)))
      cut.nodes.push(nodeName(clearing, node));
    cuts.set(pieces.find(node), cut);
  }

  function bound(link: number, start: number, end: number): void {
    const bounded = [parts[start] === "surplus" ? start : -1, parts[end] === "shortage" ? end : -1];
    for (const node of bounded) {
      const cut = node < 0 ? undefined : cuts.get(pieces.find(node));
      if (cut === undefined) continue;
      const ends = linkEnds(clearing, link);
      const way = start === from[link] ? ends : { from: ends.to, to: ends.from };
      cut.links.push({ ...linkKey(clearing, link), ...way, capacity: linkText(clearing, link, "capacity") || "0" });
      cut.left -= wholeAt(capacity, link);
    }
  }
  for (let link = 0; link < from.length; link++) {
    if (parts[from[link]] === parts[to[link]] || to[link] === deadEnd) continue;
    bound(link, from[link], to[link]);
    if (twoWay[link]) bound(link, to[link], from[link]);
  }
  return [...cuts.values()]
    .sort((a, b) => (a.part === b.part ? Number(b.left - a.left) : a.part === "surplus" ? -1 : 1))
    .map(({ part, left, nodes, links }) => ({ part, amount: exactText(toAmount(network, left)), nodes, links }));
}
