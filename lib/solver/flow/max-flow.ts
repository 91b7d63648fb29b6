// An exact maximum flow for amounts of any length, found in doubles.
//
// Amounts that are too long are taken a few digits at a time. A round works in a unit that is a power of ten, on the
// remaining residual rounded down. It ends at a cut on whose every arc less than one unit is left, so all later rounds
// together move less than one unit for each arc of the graph. The next round can therefore cap every amount at that
// much and use a finer unit. The last unit is 1, so the last cut is a minimum cut.
import type { Amounts, Arcs } from "../graph.ts";
import { asDoubles } from "../graph.ts";
import { moveExcess } from "./push-relabel.ts";

/** Links from suppliers, which have the lower node numbers, to demanders. Every capacity is finite. */
export interface Transport extends Arcs {
  readonly supplierCount: number;
  readonly peak: readonly bigint[];
  readonly capacity: readonly bigint[];
}

/** The amounts of the links, followed by those of the nodes' arcs from the source or to the sink. */
export interface MaxFlow {
  readonly capacity: Amounts;
  readonly flow: Amounts;
}

const EVEN_PASSES = 2;

export function maxFlow(transport: Transport): MaxFlow {
  const exact = transport.capacity.concat(transport.peak);
  const capacity = asDoubles(exact);
  const largest = largestSafeAmount(transport);
  if (capacity.some((amount) => amount > largest)) {
    return { capacity: exact, flow: flowByDigits(transport, exact, BigInt(largest)) };
  }
  const flow = new Float64Array(capacity.length);
  spreadEvenly(transport, capacity, flow);
  augment(transport, capacity, flow);
  return { capacity, flow };
}

/** The largest amount of which twice a node's worth still adds up exactly in a double. */
function largestSafeAmount({ nodeCount, tail, head }: Transport): number {
  const degree = new Int32Array(nodeCount);
  for (let link = 0; link < tail.length; link++) {
    degree[tail[link]]++;
    degree[head[link]]++;
  }
  return Math.floor(2 ** 52 / (degree.reduce((most, count) => Math.max(most, count), 0) + 1));
}

function flowByDigits(transport: Transport, capacity: readonly bigint[], largest: bigint): bigint[] {
  const flow = capacity.map(() => 0n);
  const inUnits = (amount: bigint, unit: bigint): number => Math.min(Number(amount / unit), Number(largest));
  let stillToMove = capacity.reduce((most, amount) => (amount > most ? amount : most), 0n);
  for (let unit = 0n; unit !== 1n; stillToMove = unit * BigInt(capacity.length)) {
    const isFirst = unit === 0n;
    unit = stillToMove <= largest ? 1n : 10n ** BigInt(`${stillToMove / largest}`.length);
    const before = new Float64Array(flow.length);
    const width = new Float64Array(flow.length);
    for (let arc = 0; arc < flow.length; arc++) {
      before[arc] = inUnits(flow[arc], unit);
      width[arc] = before[arc] + inUnits(capacity[arc] - flow[arc], unit);
    }
    const after = before.slice();
    if (isFirst) spreadEvenly(transport, width, after);
    augment(transport, width, after);
    for (let arc = 0; arc < flow.length; arc++) {
      if (after[arc] !== before[arc]) flow[arc] += BigInt(after[arc] - before[arc]) * unit;
    }
  }
  return flow;
}

/** Starts from a flow that is nearly even. The sweep then has far less to move, and so has the maximum flow. */
function spreadEvenly({ nodeCount, tail, head }: Transport, capacity: Float64Array, flow: Float64Array): void {
  const linkCount = tail.length;
  const left = capacity.slice(linkCount);
  const share = new Float64Array(nodeCount);
  for (let pass = 0; pass < EVEN_PASSES; pass++) {
    share.fill(0);
    for (let link = 0; link < linkCount; link++) {
      if (flow[link] === capacity[link] || left[tail[link]] === 0 || left[head[link]] === 0) continue;
      share[tail[link]]++;
      share[head[link]]++;
    }
    for (let node = 0; node < nodeCount; node++) share[node] = share[node] && Math.floor(left[node] / share[node]);
    for (let link = 0; link < linkCount; link++) {
      const amount = Math.min(capacity[link] - flow[link], share[tail[link]], share[head[link]]);
      flow[link] += amount;
      left[tail[link]] -= amount;
      left[head[link]] -= amount;
    }
  }
  for (let node = 0; node < nodeCount; node++) flow[linkCount + node] = capacity[linkCount + node] - left[node];
}

/** Adds all the flow that can still be added. No node's own arc ends with less than it had. */
function augment(transport: Transport, capacity: Float64Array, flow: Float64Array): void {
  const { nodeCount, supplierCount, tail, head } = transport;
  const linkCount = tail.length;
  const sign = (node: number): number => (node < supplierCount ? 1 : -1);
  const excess = new Float64Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    excess[node] = sign(node) * (capacity[linkCount + node] - flow[linkCount + node]);
  }
  const before = flow.slice(0, linkCount);
  moveExcess(transport, capacity, flow.subarray(0, linkCount), excess);
  // Excess that is stuck at a demander goes back along the links that brought it.
  for (let link = 0; link < linkCount; link++) {
    const amount = Math.min(excess[head[link]], flow[link] - before[link]);
    if (amount <= 0) continue;
    flow[link] -= amount;
    excess[head[link]] -= amount;
    excess[tail[link]] += amount;
  }
  for (let node = 0; node < nodeCount; node++) {
    flow[linkCount + node] = capacity[linkCount + node] - sign(node) * excess[node];
  }
}
