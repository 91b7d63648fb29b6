// A network as plain arcs between a source and a sink, built in linear time. Every capacity is finite: an unlimited
// link gets more than twice the supply that could cross it, so no cut that holds it is ever tight.
import type { Network } from "../market/network.ts";
import {
  asBigints,
  collectWholes,
  joinWholes,
  NO_LIMIT,
  pickWholes,
  sumWholes,
  type Wholes,
} from "../market/wholes.ts";
import { countUpTo, joinNumbers } from "../support/numbers.ts";
import type { Arcs } from "./graph.ts";

/** The last two nodes are the source and the sink. The links' arcs come first, then the source's, then the sink's. */
export interface NetworkGraph extends Arcs {
  /** In doubles only where the capacities at each node add up to less than 2^53. */
  readonly capacity: Wholes;
  /** By arc, for the links' arcs: its link. A two-way link has an arc each way. */
  readonly links: Int32Array;
  /** For the arcs after those: its node. */
  readonly nodes: Int32Array;
}

/** What a graph is made from. */
export type Amounts = Pick<Network, "nodeCount" | "from" | "to" | "twoWay" | "capacity" | "supply" | "demand">;

export function buildGraph(network: Amounts): NetworkGraph {
  const { nodeCount, from, to } = network;
  const twoWayLinks = findPositive(network.twoWay);
  const suppliers = findPositive(network.supply);
  const demanders = findPositive(network.demand);
  const links = joinNumbers(Int32Array, [countUpTo(from.length), twoWayLinks]);
  const nodes = joinNumbers(Int32Array, [suppliers, demanders]);

  const firstSinkArc = links.length + suppliers.length;
  const tail = new Int32Array(links.length + nodes.length).fill(nodeCount, links.length);
  const head = new Int32Array(tail.length).fill(nodeCount + 1, firstSinkArc);
  tail.set(from);
  head.set(to);
  for (let arc = from.length; arc < links.length; arc++) {
    tail[arc] = to[links[arc]];
    head[arc] = from[links[arc]];
  }
  head.set(suppliers, links.length);
  tail.set(demanders, firstSinkArc);

  const linkCapacity = limitCapacities(network);
  const capacity = joinWholes(
    linkCapacity,
    pickWholes(linkCapacity, twoWayLinks),
    pickWholes(network.supply, suppliers),
    pickWholes(network.demand, demanders),
  );
  const arcs = { nodeCount: nodeCount + 2, tail, head };
  return { ...arcs, links, nodes, capacity: sumsAreExact(arcs, capacity) ? capacity : asBigints(capacity) };
}

export function getLinkArcs({ nodeCount, tail, head, links }: NetworkGraph): Arcs {
  return { nodeCount, tail: tail.subarray(0, links.length), head: head.subarray(0, links.length) };
}

/** A column by link as a column by arc, with 0 for the nodes' arcs. */
export function spreadOverLinks({ links, nodes }: NetworkGraph, column: Wholes): Wholes {
  if (!(column instanceof Float64Array)) return joinWholes(pickWholes(column, links), new Float64Array(nodes.length));
  const byArc = new Float64Array(links.length + nodes.length);
  for (let arc = 0; arc < links.length; arc++) byArc[arc] = column[links[arc]];
  return byArc;
}

/** A column by node as a column by arc, with 0 for the links' arcs. */
export function spreadOverNodes({ links, nodes }: NetworkGraph, column: Wholes): Wholes {
  return joinWholes(new Float64Array(links.length), pickWholes(column, nodes));
}

function findPositive(column: Wholes | Uint8Array): Int32Array {
  const found = new Int32Array(column.length);
  let count = 0;
  for (let index = 0; index < column.length; index++) if (column[index] > 0) found[count++] = index;
  return found.subarray(0, count);
}

function limitCapacities({ nodeCount, from, to, twoWay, capacity, supply }: Amounts): Wholes {
  if (capacity instanceof Float64Array && !capacity.includes(Number(NO_LIMIT))) return capacity;
  const total = sumWholes(supply);
  const isEntered = new Uint8Array(nodeCount);
  for (let link = 0; link < to.length; link++) isEntered[to[link]] = 1;
  const hasTransit = twoWay.includes(1) || from.some((node) => isEntered[node]);
  if (capacity instanceof Float64Array && supply instanceof Float64Array && total < 2 ** 52) {
    const limited = capacity.slice();
    const allSupply = Number(total);
    for (let link = 0; link < limited.length; link++) {
      if (limited[link] < 0) limited[link] = 2 * (hasTransit ? allSupply : supply[from[link]]) + 1;
    }
    return limited;
  }
  return collectWholes(capacity.length, (link) => {
    const amount = BigInt(capacity[link]);
    return amount >= 0n ? amount : 2n * (hasTransit ? total : BigInt(supply[from[link]])) + 1n;
  });
}

function sumsAreExact({ nodeCount, tail, head }: Arcs, capacity: Wholes): boolean {
  if (!(capacity instanceof Float64Array)) return false;
  const sums = new Float64Array(nodeCount);
  for (let arc = 0; arc < capacity.length; arc++) {
    sums[tail[arc]] += capacity[arc];
    sums[head[arc]] += capacity[arc];
  }
  return sums.every((sum) => sum <= Number.MAX_SAFE_INTEGER);
}
