// The egalitarian rule, in two sweeps. The first puts the floor under the source's and the sink's arcs, and so fixes
// each node's total. Links between its ranks are full or empty, so each rank is left as a small market of its own, in
// which the second sweep divides those totals among the links. A rank's totals are whole or stand at one level, so each
// rank is counted in a unit of its own, and no common denominator is ever formed.

import type { Network } from "../legacy/market/network.ts";
import { lowestGapOf } from "../legacy/proof/lowest-gap.ts";
import type { Proof } from "../legacy/proof/proof.ts";
import { type Fraction, gcd } from "../market/fraction.ts";
import { groupBy } from "../support/group-by.ts";
import { type Components, findComponents } from "./components.ts";
import { maxFlow, type Transport } from "./flow/max-flow.ts";
import { type FlowGraph, findDirections } from "./graph.ts";
import { assembleProof, type Hierarchy } from "./hierarchy.ts";
import { maximumFlowGraph, transportOf } from "./network-graph.ts";
import { type SweepOptions, splitComponents } from "./split-components.ts";

export function egalitarianProof(network: Network, options: SweepOptions): Proof | undefined {
  const transport = transportOf(network);
  const [graph, components] = maximumFlowGraph(transport, "nodes");
  for (let skipped = 0; skipped < options.precisions.length; skipped++) {
    const precisions = options.precisions.slice(skipped);
    const totals = splitComponents(graph, components, () => network.scale, { ...options, precisions });
    if (totals === undefined) return undefined;
    options.progress("maximum flow", 0);
    const { withinRanks, widening } = marketsOfRanks(transport, totals, network.scale);
    // Only a flow that meets these totals shows that rounding hid no cut from the first sweep.
    const linkGraph = flowMeetingPeaks(withinRanks);
    if (linkGraph === undefined) continue;
    const scales = widening.map((factor) => factor * network.scale);
    const linkComponents = orderedByRank(findComponents(linkGraph, findDirections(linkGraph)), totals);
    const links = splitComponents(linkGraph, linkComponents, (node) => scales[totals.rank[node]], options);
    return links && assembleProof(betweenSourceAndSink(links), totals);
  }
  return undefined;
}

/** The links inside ranks, and what is left of each total for them, in units `widening[rank]` times finer. */
function marketsOfRanks(
  transport: Transport,
  totals: Hierarchy,
  scale: bigint,
): { withinRanks: Transport; widening: bigint[] } {
  const { supplierCount, tail, head, capacity } = transport;
  const { rank } = totals;
  const levels = rationOfRanks(totals, scale);
  const widening = levels.map((level) => level?.denominator ?? 1n);
  const source = rank[rank.length - 2];
  const peak = transport.peak.map((amount, node) => {
    const level = levels[rank[node]];
    if (level === undefined) return amount;
    const widened = amount * level.denominator;
    const isRationed = node < supplierCount === rank[node] < source;
    return isRationed && level.numerator < widened ? level.numerator : widened;
  });
  const inside: number[] = [];
  for (let link = 0; link < tail.length; link++) {
    const climb = rank[head[link]] - rank[tail[link]];
    if (climb === 0) inside.push(link);
    if (climb <= 0) continue;
    peak[tail[link]] -= capacity[link] * widening[rank[tail[link]]];
    peak[head[link]] -= capacity[link] * widening[rank[head[link]]];
  }
  const links = new Int32Array(inside);
  const withinRanks = {
    ...transport,
    peak,
    tail: links.map((link) => tail[link]),
    head: links.map((link) => head[link]),
    capacity: inside.map((link) => capacity[link] * widening[rank[tail[link]]]),
  };
  return { withinRanks, widening };
}

/** By rank, in the network's units: the most for a supplier below the source, or for a demander above the sink. */
function rationOfRanks(totals: Hierarchy, scale: bigint): (Fraction | undefined)[] {
  const { levels, links } = assembleProof(totals);
  const { source, sink, gaps } = links;
  const lowestGap = lowestGapOf(gaps);
  const inUnits = levels.map(({ numerator, denominator }) => {
    const divisor = gcd(scale, denominator);
    return { numerator: numerator * (scale / divisor), denominator: denominator / divisor };
  });
  return Array.from({ length: gaps.length + 1 }, (_, rank) =>
    rank < source || rank > sink ? inUnits[lowestGap(rank, rank < source ? source : sink)] : undefined,
  );
}

function flowMeetingPeaks(transport: Transport): FlowGraph | undefined {
  const { nodeCount, tail, head } = transport;
  if (transport.peak.some((amount) => amount < 0n)) return undefined;
  const { capacity, flow } = maxFlow(transport);
  for (let arc = tail.length; arc < flow.length; arc++) if (flow[arc] !== capacity[arc]) return undefined;
  const isFair = new Uint8Array(tail.length).fill(1);
  return { nodeCount, tail, head, isFair, capacity: capacity.slice(0, tail.length), flow: flow.slice(0, tail.length) };
}

/** Keeps the components' order within each rank of the totals, and puts those ranks in their own order. */
function orderedByRank({ count, componentOf }: Components, { rank, gaps }: Hierarchy): Components {
  const rankOfComponent = new Int32Array(count);
  for (let node = 0; node < componentOf.length; node++) rankOfComponent[componentOf[node]] = rank[node];
  const { items } = groupBy(gaps.length + 1, rankOfComponent);
  const place = new Int32Array(count);
  for (let at = 0; at < count; at++) place[items[at]] = at;
  return { count, componentOf: componentOf.map((component) => place[component]) };
}

/** Every node has its whole total, so it ranks above the source and below the sink. */
function betweenSourceAndSink({ rank, gaps, levels }: Hierarchy): Hierarchy {
  const withEnds = new Int32Array(rank.length + 2);
  withEnds.set(rank.map((own) => own + 1));
  withEnds[rank.length + 1] = gaps.length + 2;
  const withEndGaps = new Int32Array(gaps.length + 2);
  withEndGaps.set(gaps, 1);
  return { rank: withEnds, gaps: withEndGaps, levels };
}
