// An exact maximum flow for amounts of any length, found in doubles by push-relabel.
//
// Amounts that are too long are taken some digits at a time. A round works in a unit that is a power of ten, on the
// residual capacities rounded down. It ends at a cut on whose every arc less than one unit is left, so all later rounds
// together move less than one unit for each arc of the graph. The next round can therefore cap every amount at that
// much and use a finer unit. The last unit is 1, so the last cut is a minimum cut. A million links take a round for
// every eight digits or so, and the later rounds have little to move.
import type { Wholes } from "../../market/wholes.ts";
import { getLinkArcs, type NetworkGraph } from "../network-graph.ts";
import { PushRelabel } from "./push-relabel.ts";

const EVEN_PASSES = 2;

export function findMaxFlow(graph: NetworkGraph): Wholes {
  const { capacity } = graph;
  const method = new PushRelabel(getLinkArcs(graph));
  if (!(capacity instanceof Float64Array)) return findFlowByDigits(graph, method, capacity);
  const flow = new Float64Array(capacity.length);
  spreadEvenly(graph, capacity, flow);
  augment(graph, method, capacity, flow);
  return flow;
}

/** The largest amount of which twice a node's worth still adds up exactly in a double. */
function findLargestSafeAmount({ nodeCount, tail, head, links }: NetworkGraph): number {
  const degree = new Int32Array(nodeCount);
  for (let arc = 0; arc < links.length; arc++) {
    degree[tail[arc]]++;
    degree[head[arc]]++;
  }
  return Math.floor(2 ** 52 / (degree.reduce((most, count) => Math.max(most, count), 0) + 2));
}

function findFlowByDigits(graph: NetworkGraph, method: PushRelabel, capacity: readonly bigint[]): bigint[] {
  const largest = findLargestSafeAmount(graph);
  const flow = capacity.map(() => 0n);
  const [before, width, after] = [0, 1, 2].map(() => new Float64Array(flow.length));
  let stillToMove = capacity.reduce((most, amount) => (amount > most ? amount : most), 0n);
  for (let unit = 0n; unit !== 1n; stillToMove = unit * BigInt(capacity.length)) {
    const isFirst = unit === 0n;
    unit = stillToMove <= largest ? 1n : 10n ** BigInt(`${stillToMove / BigInt(largest)}`.length);
    const ceiling = BigInt(largest) * unit;
    const inUnits = (amount: bigint): number => {
      if (amount < unit) return 0;
      return amount >= ceiling ? largest : Number(amount / unit);
    };
    for (let arc = 0; arc < flow.length; arc++) {
      before[arc] = inUnits(flow[arc]);
      width[arc] = before[arc] + inUnits(capacity[arc] - flow[arc]);
    }
    after.set(before);
    if (isFirst) spreadEvenly(graph, width, after);
    augment(graph, method, width, after);
    for (let arc = 0; arc < flow.length; arc++) {
      if (after[arc] !== before[arc]) flow[arc] += BigInt(after[arc] - before[arc]) * unit;
    }
  }
  return flow;
}

/** By node: the supply that it has not shipped, less the demand that it has not received. */
function findExcess(
  { nodeCount, tail, links, nodes }: NetworkGraph,
  capacity: Float64Array,
  flow: Float64Array,
): Float64Array {
  const excess = new Float64Array(nodeCount);
  for (let arc = links.length; arc < flow.length; arc++) {
    const node = nodes[arc - links.length];
    excess[node] += tail[arc] === node ? flow[arc] - capacity[arc] : capacity[arc] - flow[arc];
  }
  return excess;
}

/** Fills the nodes' own arcs, but for the excess that is left. */
function settleExcess(
  { tail, links, nodes }: NetworkGraph,
  capacity: Float64Array,
  flow: Float64Array,
  excess: Float64Array,
): void {
  for (let arc = links.length; arc < flow.length; arc++) {
    const node = nodes[arc - links.length];
    flow[arc] = capacity[arc] - Math.max(0, tail[arc] === node ? -excess[node] : excess[node]);
  }
}

/** Starts with even shares on the links from supply straight to demand. The sweep then has far less to move. */
function spreadEvenly(graph: NetworkGraph, capacity: Float64Array, flow: Float64Array): void {
  const { nodeCount, tail, head, links } = graph;
  const excess = findExcess(graph, capacity, flow);
  const share = new Float64Array(nodeCount);
  for (let pass = 0; pass < EVEN_PASSES; pass++) {
    share.fill(0);
    for (let arc = 0; arc < links.length; arc++) {
      if (flow[arc] === capacity[arc] || excess[tail[arc]] <= 0 || excess[head[arc]] >= 0) continue;
      share[tail[arc]]++;
      share[head[arc]]++;
    }
    for (let node = 0; node < nodeCount; node++) share[node] &&= Math.trunc(excess[node] / share[node]);
    for (let arc = 0; arc < links.length; arc++) {
      const amount = Math.min(capacity[arc] - flow[arc], share[tail[arc]], -share[head[arc]]);
      if (amount <= 0) continue;
      flow[arc] += amount;
      excess[tail[arc]] -= amount;
      excess[head[arc]] += amount;
    }
  }
  settleExcess(graph, capacity, flow, excess);
}

/** Adds all the flow that can still be added. No node's own arc ends with less than it had. */
function augment(graph: NetworkGraph, method: PushRelabel, capacity: Float64Array, flow: Float64Array): void {
  const excess = findExcess(graph, capacity, flow);
  method.moveExcess(capacity, flow.subarray(0, graph.links.length), excess);
  settleExcess(graph, capacity, flow, excess);
}
