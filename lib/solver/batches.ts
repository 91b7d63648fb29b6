import { groupBy } from "../support/group-by.ts";
import type { Blocks } from "./components.ts";
import { type FlowGraph, pickAmounts } from "./graph.ts";

/** Enough to spread the cost of setting up a sweep, and few enough to run again cheaply. */
const LEAST_ARCS = 4096;

/** Neighbouring blocks as a graph of their own. Its nodes are in the order of their blocks. */
export interface Batch {
  readonly graph: FlowGraph;
  /** By its own node numbers: the node in the whole graph, and its block, counting from 0. */
  readonly nodes: Int32Array;
  readonly blockOf: Int32Array;
}

/** Deals out the blocks in order, without the arcs between them or of no capacity: those can never move. */
export function* batchesOf(whole: FlowGraph, { count, blockOf }: Blocks): Generator<Batch> {
  const { tail, head, capacity, flow, isFair } = whole;
  const blockOfArc = new Int32Array(tail.length);
  for (let arc = 0; arc < tail.length; arc++) {
    const block = blockOf[tail[arc]];
    blockOfArc[arc] = block === blockOf[head[arc]] && capacity[arc] > 0 ? block : -1;
  }
  const arcsBy = groupBy(count, blockOfArc);
  const nodesBy = groupBy(count, blockOf);
  const place = new Int32Array(whole.nodeCount);
  for (let at = 0; at < place.length; at++) place[nodesBy.items[at]] = at;

  for (let start = 0, end = 0; start < count; start = end) {
    while (end < count && arcsBy.start[end] - arcsBy.start[start] < LEAST_ARCS) end++;
    const firstNode = nodesBy.start[start];
    const nodes = nodesBy.items.subarray(firstNode, nodesBy.start[end]);
    const arcs = arcsBy.items.subarray(arcsBy.start[start], arcsBy.start[end]);
    const graph = {
      nodeCount: nodes.length,
      tail: new Int32Array(arcs.length),
      head: new Int32Array(arcs.length),
      isFair: new Uint8Array(arcs.length),
      capacity: pickAmounts(capacity, arcs),
      flow: pickAmounts(flow, arcs),
    };
    for (let at = 0; at < arcs.length; at++) {
      graph.tail[at] = place[tail[arcs[at]]] - firstNode;
      graph.head[at] = place[head[arcs[at]]] - firstNode;
      graph.isFair[at] = isFair[arcs[at]];
    }
    yield { graph, nodes, blockOf: nodes.map((node) => blockOf[node] - start) };
  }
}
