// The egalitarian rule, in two sweeps, so at about twice the cost of one.
//
// The first sweep treats the source's and the sink's arcs as the fair ones, and so fixes each node's total. Links between
// its ranks are full or empty. That leaves each rank as a network of its own, in which every node must send or receive
// a known amount, and the edge-fair rule routes those amounts. Within a rank all totals that are not whole share one
// level. So each rank is counted in a unit of its own, and no common denominator is ever formed.
import { type Fraction, inLowestTerms } from "../market/fraction.ts";
import type { Network } from "../market/network.ts";
import { collectWholes, pickWholes, type Wholes } from "../market/wholes.ts";
import type { Proof } from "../proof/proof.ts";
import { groupBy } from "../support/group-by.ts";
import { countUpTo } from "../support/numbers.ts";
import { type Components, findComponents } from "./components.ts";
import { CAN_RISE } from "./constants.ts";
import { sortLevels } from "./exact/level.ts";
import { evenOutTotals } from "./flow/even-totals.ts";
import { findLeastCostFlow } from "./flow/least-cost.ts";
import { findMaxFlow } from "./flow/max-flow.ts";
import { type FlowGraph, findDirections } from "./graph.ts";
import { type Amounts, buildGraph, type NetworkGraph, spreadOverLinks, spreadOverNodes } from "./network-graph.ts";
import { assembleProof, findLevelUnit, type Hierarchy, type Progress, splitComponents } from "./split-components.ts";

export function findEgalitarianProof(network: Network, progress: Progress): Proof {
  const arcs = buildGraph(network);
  const { capacity, flow, priorities } = network.priority
    ? servePriorities(network, arcs, progress)
    : { ...arcs, flow: findMaxFlow(arcs), priorities: undefined };
  const directions = findDirections(capacity, flow);
  const components = findComponents(arcs, directions, network.nodeCount);
  const graph = { ...arcs, capacity, flow, weight: spreadOverNodes(arcs, network.nodeWeight) };
  evenOutTotals(graph, components);
  const unit = findLevelUnit(network.scale, network.weightScale);
  const attempts = splitComponents({ graph, directions, components, unitAt: () => unit }, progress);
  for (;;) {
    const proof = routeTotals(network, arcs, attempts.next().value, priorities, progress);
    if (proof !== undefined) return { ...proof, priorities };
  }
}

/** A maximum flow that keeps the priorities. The arcs that those decide are closed, since no later step may move them. */
function servePriorities(
  network: Network,
  arcs: NetworkGraph,
  progress: Progress,
): Pick<FlowGraph, "capacity" | "flow"> & Pick<Proof, "priorities"> {
  const { flow, priorities } = findLeastCostFlow(arcs, network.cost, () => progress("maximum flow", 0), network);
  const isOpen = (arc: number): boolean => climbInPriority(network, arcs, priorities, arc) === 0;
  const close = (amounts: Wholes): Wholes =>
    amounts instanceof Float64Array
      ? amounts.map((amount, arc) => (isOpen(arc) ? amount : 0))
      : amounts.map((amount, arc) => (isOpen(arc) ? amount : 0n));
  return { capacity: close(arcs.capacity), flow: close(flow), priorities };
}

/** Above 0 for an arc that the priorities make full, and below 0 for one that they make empty. */
function climbInPriority(
  { nodeCount, priority }: Network,
  { tail, head }: NetworkGraph,
  priorities: Proof["priorities"],
  arc: number,
): number {
  if (priority === undefined || priorities === undefined) return 0;
  const { source, sink, node } = priorities;
  if (tail[arc] === nodeCount) return node[head[arc]] - source - priority[head[arc]];
  return (head[arc] > nodeCount ? sink - priority[tail[arc]] : node[head[arc]]) - node[tail[arc]];
}

/** Undefined if no flow meets the totals, which shows that rounding hid a cut from the first sweep. */
function routeTotals(
  network: Network,
  whole: NetworkGraph,
  totals: Hierarchy,
  priorities: Proof["priorities"],
  progress: Progress,
): Proof | undefined {
  const reportFlow = (): void => progress("maximum flow", 0);
  reportFlow();
  const rations = findRations(totals, network);
  const { amounts, inside } = separateRanks(network, whole, priorities, totals.rank, rations);
  const arcs = buildGraph(amounts);
  const optimum = findLeastCostFlow(arcs, pickWholes(network.cost, inside), reportFlow, { isBalanced: true });
  const { flow, directions, prices } = optimum;
  if (directions.subarray(arcs.links.length).some((ways) => ways & CAN_RISE)) return undefined;
  const graph = { ...arcs, flow, weight: spreadOverLinks(arcs, pickWholes(network.weight, inside)) };
  const components = orderByRank(optimum.components, totals);
  const units = rations.map((ration) =>
    findLevelUnit(network.scale * (ration?.denominator ?? 1n), network.weightScale),
  );
  const unitAt = (node: number): Fraction => units[totals.rank[node]];
  const [links] = splitComponents({ graph, directions, components, unitAt }, progress);
  return { ...assembleProof(links, totals), prices };
}

/**
 * By rank, its ration: the most that a node there ships (below the source) or receives (above the sink), in the
 * network's whole units for each whole unit of weight.
 */
function findRations({ rank, gaps, levels }: Hierarchy, { scale, weightScale }: Network): (Fraction | undefined)[] {
  const rations = new Array<Fraction | undefined>(gaps.length + 1).fill(undefined);
  const { levels: sorted, indexOf } = sortLevels(levels);
  const inUnits = sorted.map(({ numerator, denominator }) =>
    inLowestTerms({ numerator: numerator * scale, denominator: denominator * weightScale }),
  );
  for (let below = rank[rank.length - 2] - 1, lowest = sorted.length; below >= 0; below--) {
    lowest = Math.min(lowest, indexOf[gaps[below]]);
    rations[below] = inUnits[lowest];
  }
  for (let above = rank[rank.length - 1] + 1, lowest = sorted.length; above <= gaps.length; above++) {
    lowest = Math.min(lowest, indexOf[gaps[above - 1]]);
    rations[above] = inUnits[lowest];
  }
  return rations;
}

/** The links inside ranks, and what each node has left to send over them, in units as fine as its rank's ration. */
function separateRanks(
  network: Network,
  whole: NetworkGraph,
  priorities: Proof["priorities"],
  rank: Int32Array,
  rations: readonly (Fraction | undefined)[],
): { amounts: Amounts; inside: Int32Array } {
  const { nodeCount, from, to } = network;
  const { tail, head, capacity, links } = whole;
  const source = nodeCount;
  const widening = rations.map((ration) => ration?.denominator ?? 1n);
  const toSend = new Array<bigint>(nodeCount + 2).fill(0n);
  for (let arc = 0; arc < tail.length; arc++) {
    const [start, end] = [tail[arc], head[arc]];
    const climb = climbInPriority(network, whole, priorities, arc);
    if (climb < 0) continue;
    if (arc < links.length) {
      if (climb === 0 && rank[start] >= rank[end]) continue;
      toSend[start] -= BigInt(capacity[arc]) * widening[rank[start]];
      toSend[end] += BigInt(capacity[arc]) * widening[rank[end]];
      continue;
    }
    const node = start === source ? end : start;
    const ration = climb === 0 && rank[start] > rank[end] ? rations[rank[node]] : undefined;
    const amount = BigInt(capacity[arc]) * widening[rank[node]];
    const share = ration === undefined ? amount : ration.numerator * BigInt(network.nodeWeight[node]);
    const total = share < amount ? share : amount;
    toSend[node] += start === source ? total : -total;
  }
  const inside = countUpTo(from.length).filter(
    (link) => rank[from[link]] === rank[to[link]] && climbInPriority(network, whole, priorities, link) === 0,
  );
  const amounts = {
    nodeCount,
    from: inside.map((link) => from[link]),
    to: inside.map((link) => to[link]),
    twoWay: Uint8Array.from(inside, (link) => network.twoWay[link]),
    supply: collectWholes(nodeCount, (node) => (toSend[node] > 0n ? toSend[node] : 0n)),
    demand: collectWholes(nodeCount, (node) => (toSend[node] < 0n ? -toSend[node] : 0n)),
    capacity: collectWholes(inside.length, (at) => {
      const amount = BigInt(network.capacity[inside[at]]);
      return amount < 0n ? amount : amount * widening[rank[from[inside[at]]]];
    }),
  };
  return { amounts, inside };
}

/**
 * Puts the components in the order of the totals' ranks, and keeps their order within each. Every node has its whole
 * total, so the source goes below them all, and the sink above.
 */
function orderByRank({ count, componentOf }: Components, { rank, gaps }: Hierarchy): Components {
  const key = new Int32Array(count);
  for (let node = 0; node < componentOf.length; node++) key[componentOf[node]] = rank[node] + 1;
  key[componentOf[componentOf.length - 2]] = 0;
  key[componentOf[componentOf.length - 1]] = gaps.length + 2;
  const { items } = groupBy(gaps.length + 3, key);
  const place = new Int32Array(count);
  for (let at = 0; at < count; at++) place[items[at]] = at;
  return { count, componentOf: componentOf.map((component) => place[component]) };
}
