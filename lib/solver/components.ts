// The strongly connected components of the residual graph, by Tarjan's method on an explicit stack, in linear time.
// Flow can be moved only round cycles, so an arc between two components carries the same in every flow.
import { CAN_FALL, CAN_RISE } from "./constants.ts";
import type { Arcs } from "./graph.ts";

export interface Components {
  readonly count: number;
  /** Numbered so that no flow can be sent from a component to a higher one. */
  readonly componentOf: Int32Array;
}

/** `directions` is the residual graph. The node `lowest` comes below every node that it cannot send flow to. */
export function findComponents(graph: Arcs, directions: Uint8Array, lowest = 0): Components {
  const { nodeCount } = graph;
  const { first, neighbour } = listExits(graph, directions);
  const CLOSED = nodeCount + 1;
  const visitOrder = new Int32Array(nodeCount);
  const earliestReached = new Int32Array(nodeCount);
  const nextToTry = first.slice();
  const componentOf = new Int32Array(nodeCount);
  const path = new Int32Array(nodeCount);
  const open = new Int32Array(nodeCount);
  let [count, visited, openCount] = [0, 0, 0];
  for (let turn = -1; turn < nodeCount; turn++) {
    const start = turn < 0 ? lowest : turn;
    if (start >= nodeCount || visitOrder[start] !== 0) continue;
    path[0] = start;
    for (let depth = 0; depth >= 0; ) {
      const node = path[depth];
      if (visitOrder[node] === 0) {
        visitOrder[node] = earliestReached[node] = ++visited;
        open[openCount++] = node;
      }
      let at = nextToTry[node];
      let earliest = earliestReached[node];
      const end = first[node + 1];
      for (; at < end; at++) {
        const reached = earliestReached[neighbour[at]];
        if (reached === 0) break;
        if (reached < earliest) earliest = reached;
      }
      nextToTry[node] = at;
      earliestReached[node] = earliest;
      if (at < end) {
        path[++depth] = neighbour[at];
        continue;
      }
      depth--;
      if (earliest < visitOrder[node]) continue;
      for (let member = -1; member !== node; ) {
        member = open[--openCount];
        componentOf[member] = count;
        earliestReached[member] = CLOSED;
      }
      count++;
    }
  }
  return { count, componentOf };
}

/** The neighbours that each node can send flow to, from `first[node]` up to `first[node + 1]`. */
function listExits(
  { nodeCount, tail, head }: Arcs,
  directions: Uint8Array,
): { first: Int32Array; neighbour: Int32Array } {
  const first = new Int32Array(nodeCount + 1);
  for (let arc = 0; arc < tail.length; arc++) {
    if (directions[arc] & CAN_RISE) first[tail[arc]]++;
    if (directions[arc] & CAN_FALL) first[head[arc]]++;
  }
  for (let node = 1; node <= nodeCount; node++) first[node] += first[node - 1];
  const neighbour = new Int32Array(first[nodeCount]);
  for (let arc = tail.length - 1; arc >= 0; arc--) {
    if (directions[arc] & CAN_RISE) neighbour[--first[tail[arc]]] = head[arc];
    if (directions[arc] & CAN_FALL) neighbour[--first[head[arc]]] = tail[arc];
  }
  return { first, neighbour };
}
