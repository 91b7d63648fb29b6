// The Gallai-Edmonds decomposition, read off the residual graph of one maximum flow. Any other maximum flow differs from
// it by cycles of that graph, so an arc at a bound stays there exactly when it lies on none.

import { arcNode } from "../market/arcs.ts";
import { exactText } from "../market/fraction.ts";
import { wholeAt } from "../market/wholes.ts";
import type { Clearing } from "../proof/clearing.ts";
import { DisjointSets } from "../support/disjoint-sets.ts";
import { labelCycles, ON_NO_CYCLE } from "./cycles.ts";
import { arcText, linkText, listArcs, nodeText } from "./names.ts";
import { CARRIES, toAmount } from "./outcome.ts";
import { buildResidual, markAllUnreached, type Residual, search } from "./residual.ts";
import { type AnyDocument, clearExactly, parseSubject, type Subject, unitField } from "./subject.ts";

/** A part of the market with more supply than it can use, with less, or with just enough. */
type Part = "surplus" | "shortage" | "balanced";

export interface NodePart {
  readonly id: string;
  readonly part: Part;
  /** A rationed node falls short in some maximum flow. A served one has its whole supply or demand in all of them. */
  readonly status: "rationed" | "served";
}

/** What a link is in every maximum flow, or null if it is neither. A link without capacity is empty. */
export type Always = "full" | "empty" | null;

/** A connected piece of the surplus or of the shortage, and the links that bound it. */
export interface Cut {
  readonly part: "surplus" | "shortage";
  /** The supply that is stuck there, or the demand that is short, exact. */
  readonly amount: string;
  /** The nodes whose supply or demand that is. */
  readonly nodes: string[];
  /** The links out of a surplus or into a shortage, each in that direction. All are full, or have no capacity. */
  readonly links: { readonly id: string; readonly from: string; readonly to: string; readonly capacity: string }[];
}

export interface Decomposition {
  /** The maximum flow, exact. */
  readonly total: string;
  /** In a network, the nodes that have a supply, and those that have a demand. */
  readonly suppliers: readonly NodePart[];
  readonly demanders: readonly NodePart[];
  readonly links: readonly {
    readonly id: string;
    readonly from: string;
    readonly to: string;
    readonly always: Always;
  }[];
  /** These two are for markets with transit, costs or weights. Surpluses come before shortages, each largest first. */
  readonly unit?: string;
  readonly cuts?: readonly Cut[];
}

/**
 * What all the maximum flows of a market have in common, whatever the rule. Lists keep the market's order.
 *
 * @example
 * decompose(network).cuts; // [{ part: "surplus", amount: "3", nodes: ["port"], links: [...] }, ...]
 */
export function decompose(document: AnyDocument): Decomposition {
  return decomposeSubject(parseSubject(document));
}

export function decomposeSubject(subject: Subject): Decomposition {
  const clearing = clearExactly(subject, subject.clearing?.rule ?? "edge-fair");
  const { market, network } = clearing;
  const residual = buildResidual(clearing);
  const parts = new Array<Part>(residual.nodeCount).fill("balanced");
  for (const node of search(residual.forwards, residual.source, markAllUnreached(residual))) parts[node] = "surplus";
  for (const node of search(residual.backwards, residual.sink, markAllUnreached(residual))) parts[node] = "shortage";
  const describeNodes = (field: "supply" | "demand", rationedIn: Part): NodePart[] =>
    listArcs(clearing, field).map((arc) => {
      const part = parts[arcNode(network, arc)];
      const isRationed = part === rationedIn && residual.states[arc] !== 0;
      return { id: arcText(clearing, arc, "id"), part, status: isRationed ? "rationed" : "served" };
    });
  const always = findFixedLinks(residual);
  const nodeIds = Array.from({ length: network.nodeCount }, (_, node) => nodeText(clearing, node, "id"));
  return {
    total: exactText(toAmount(network, clearing.flows.total)),
    ...(network.format > 1 && { ...unitField(market), cuts: findCuts(clearing, parts, nodeIds) }),
    suppliers: describeNodes("supply", "surplus"),
    demanders: describeNodes("demand", "shortage"),
    links: Array.from(network.from, (from, link) => {
      return {
        id: linkText(clearing, link, "id"),
        from: nodeIds[from],
        to: nodeIds[network.to[link]],
        always: always(link),
      };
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
function findCuts(clearing: Clearing, parts: readonly Part[], nodeIds: readonly string[]): Cut[] {
  const { network } = clearing;
  const { nodeCount, from, to, twoWay, supply, demand, capacity } = network;
  const pieces = new DisjointSets(nodeCount);
  for (let link = 0; link < from.length; link++) {
    if (parts[from[link]] === parts[to[link]] && Number(capacity[link]) !== 0) pieces.join(from[link], to[link]);
  }
  const cuts = new Map<number, Omit<Cut, "amount"> & { left: bigint }>();
  for (let node = 0; node < nodeCount; node++) {
    const part = parts[node];
    if (part === "balanced") continue;
    const cut = cuts.get(pieces.find(node)) ?? { part, nodes: [], links: [], left: 0n };
    const [own, other] = part === "surplus" ? [supply, demand] : [demand, supply];
    cut.left += wholeAt(own, node) - wholeAt(other, node);
    if (own[node] > 0) cut.nodes.push(nodeIds[node]);
    cuts.set(pieces.find(node), cut);
  }

  function bound(link: number, start: number, end: number): void {
    const bounded = [parts[start] === "surplus" ? start : -1, parts[end] === "shortage" ? end : -1];
    for (const node of bounded) {
      const cut = node < 0 ? undefined : cuts.get(pieces.find(node));
      if (cut === undefined) continue;
      const [id, limit] = [linkText(clearing, link, "id"), linkText(clearing, link, "capacity") || "0"];
      cut.links.push({ id, from: nodeIds[start], to: nodeIds[end], capacity: limit });
      cut.left -= wholeAt(capacity, link);
    }
  }
  for (let link = 0; link < from.length; link++) {
    if (parts[from[link]] === parts[to[link]]) continue;
    bound(link, from[link], to[link]);
    if (twoWay[link]) bound(link, to[link], from[link]);
  }
  return [...cuts.values()]
    .sort((a, b) => (a.part === b.part ? Number(b.left - a.left) : a.part === "surplus" ? -1 : 1))
    .map(({ part, left, nodes, links }) => ({ part, amount: exactText(toAmount(network, left)), nodes, links }));
}
