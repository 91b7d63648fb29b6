import { groupBy } from "../support/group-by.ts";
import type { Components } from "./components.ts";
import { type FlowGraph, pickAmounts } from "./graph.ts";

/** Enough to spread the cost of setting up a sweep, and few enough to run again cheaply. */
const LEAST_ARCS = 4096;

/** Neighbouring components as a graph of their own. Its nodes are in the order of their components. */
export interface Batch {
  readonly graph: FlowGraph;
  /** By its own node numbers: the node in the whole graph, and its component, counting from 0. */
  readonly nodes: Int32Array;
  readonly componentOf: Int32Array;
}

/** Deals out the components in order, without the arcs between them or of no capacity: those can never move. */
export function* dealBatches(whole: FlowGraph, { count, componentOf }: Components): Generator<Batch> {
  const { tail, head, capacity, flow, isFair } = whole;
  const arcComponent = new Int32Array(tail.length);
  for (let arc = 0; arc < tail.length; arc++) {
    const component = componentOf[tail[arc]];
    arcComponent[arc] = component === componentOf[head[arc]] && capacity[arc] > 0 ? component : -1;
  }
  const arcsBy = groupBy(count, arcComponent);
  const nodesBy = groupBy(count, componentOf);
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
    yield { graph, nodes, componentOf: nodes.map((node) => componentOf[node] - start) };
  }
}
