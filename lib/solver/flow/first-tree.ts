// The network simplex's first tree: each node hangs by the first arc of its cheapest way to the root, found by
// Dijkstra's method in O(m log n). All arcs are empty and point at the root, so the tree is strongly feasible.
import { groupBy } from "../../support/group-by.ts";
import { NONE } from "../constants.ts";
import type { Arcs } from "../graph.ts";
import { Heap } from "../heap.ts";

/**
 * By node: its arc towards the root, which is the last node. The first `isOpen.length` arcs are the graph's, and a node
 * with no way over those gets its own among the rest.
 */
export function findFirstTree({ nodeCount, tail, head }: Arcs, cost: Float64Array, isOpen: Int8Array): Int32Array {
  const root = nodeCount - 1;
  const { start, items: arcsIn } = groupBy(nodeCount, head.subarray(0, isOpen.length));
  const parentArc = new Int32Array(root).map((_, node) => isOpen.length + node);
  const distance = new Float64Array(nodeCount).fill(Infinity);
  const heap = new Heap(nodeCount, () => false);
  distance[root] = 0;
  heap.bringForward(root, 0, 0);
  for (let node = root; node !== NONE; node = heap.first()) {
    heap.removeFirst();
    for (let at = start[node]; at < start[node + 1]; at++) {
      const arc = arcsIn[at];
      const through = distance[node] + cost[arc];
      if (!isOpen[arc] || through >= distance[tail[arc]]) continue;
      distance[tail[arc]] = through;
      parentArc[tail[arc]] = arc;
      // Equal distances go in the order of the nodes, which is kinder to the cache.
      heap.bringForward(tail[arc], through, tail[arc]);
    }
  }
  return parentArc;
}
