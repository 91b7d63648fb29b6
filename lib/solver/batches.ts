// Deals the components out into batches, in order and in linear time. No flow can move between components, so each
// batch is swept by itself, and a batch that needs more precision costs only its own time again.

import { pickWholes } from "../market/wholes.ts";
import { groupBy } from "../support/group-by.ts";
import type { Components } from "./components.ts";
import { FIXED, NONE } from "./constants.ts";
import type { FlowGraph } from "./graph.ts";

/** Enough to spread the cost of setting up a sweep, and few enough to run again cheaply. */
const LEAST_ARCS = 4096;

/** Neighbouring components as a graph of their own. Its nodes are in the order of their components. */
export interface Batch {
  readonly graph: FlowGraph;
  /** By its own node numbers: the node in the whole graph, and its component, counting from 0. */
  readonly nodes: Int32Array;
  readonly componentOf: Int32Array;
}

/** Leaves out the arcs that can never move: those between components, and those with no direction. */
export function* dealBatches(whole: FlowGraph, directions: Uint8Array, components: Components): Generator<Batch> {
  const { count, componentOf } = components;
  const nodesBy = groupBy(count, componentOf);
  const place = new Int32Array(whole.nodeCount);
  for (let at = 0; at < place.length; at++) place[nodesBy.items[at]] = at;
  // Arcs go in the order of their tails, which keeps half of a node's arcs side by side in memory.
  const arcsBy = groupBy(whole.nodeCount, placeFreeArcs(whole, directions, componentOf, place));
  const firstArc = (component: number): number => arcsBy.start[nodesBy.start[component]];

  for (let start = 0, end = 0; start < count; start = end) {
    while (end < count && firstArc(end) - firstArc(start) < LEAST_ARCS) end++;
    const firstNode = nodesBy.start[start];
    const nodes = nodesBy.items.subarray(firstNode, nodesBy.start[end]);
    const arcs = arcsBy.items.subarray(firstArc(start), firstArc(end));
    const graph = {
      nodeCount: nodes.length,
      tail: renumber(whole.tail, arcs, place, firstNode),
      head: renumber(whole.head, arcs, place, firstNode),
      capacity: pickWholes(whole.capacity, arcs),
      flow: pickWholes(whole.flow, arcs),
      weight: pickWholes(whole.weight, arcs),
    };
    yield { graph, nodes, componentOf: nodes.map((node) => componentOf[node] - start) };
  }
}

/** By arc: the place of its tail, or NONE if it can never move. */
function placeFreeArcs(
  { tail, head }: FlowGraph,
  directions: Uint8Array,
  componentOf: Int32Array,
  place: Int32Array,
): Int32Array {
  const places = new Int32Array(tail.length);
  for (let arc = 0; arc < tail.length; arc++) {
    const isFree = directions[arc] !== FIXED && componentOf[tail[arc]] === componentOf[head[arc]];
    places[arc] = isFree ? place[tail[arc]] : NONE;
  }
  return places;
}

function renumber(ends: Int32Array, arcs: Int32Array, place: Int32Array, firstNode: number): Int32Array {
  const renumbered = new Int32Array(arcs.length);
  for (let at = 0; at < arcs.length; at++) renumbered[at] = place[ends[arcs[at]]] - firstNode;
  return renumbered;
}
