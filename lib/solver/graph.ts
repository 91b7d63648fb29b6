// Directed graphs in typed arrays. The arcs of each node are found by a counting sort, in linear time.
import type { Wholes } from "../market/wholes.ts";
import { CAN_FALL, CAN_RISE } from "./constants.ts";

export interface Arcs {
  readonly nodeCount: number;
  readonly tail: Int32Array;
  readonly head: Int32Array;
}

/** Arcs with a flow on them. Whatever else is changed, each node's net outflow is to stay as it is here. */
export interface FlowGraph extends Arcs {
  /** These two are doubles only where the capacities at each node add up to less than 2^53. */
  readonly capacity: Wholes;
  readonly flow: Wholes;
  /** Above 0 on the fair arcs, among which the flow is to be divided, and 0 on the others. */
  readonly weight: Wholes;
}

/** Each node's arcs, at the positions from `first[node]` up to `first[node + 1]`. */
export interface Adjacency {
  readonly first: Int32Array;
  readonly neighbour: Int32Array;
  /** Twice the arc's number, plus 1 where the node is its head. */
  readonly arcEnd: Int32Array;
}

/** By node: how many arc ends it and the nodes before it have. Counting down from there fills in its positions. */
export function countArcEnds({ nodeCount, tail, head }: Arcs): Int32Array {
  const counts = new Int32Array(nodeCount + 1);
  for (let arc = 0; arc < tail.length; arc++) {
    counts[tail[arc]]++;
    counts[head[arc]]++;
  }
  for (let node = 1; node <= nodeCount; node++) counts[node] += counts[node - 1];
  return counts;
}

export function buildAdjacency(arcs: Arcs): Adjacency {
  const { tail, head } = arcs;
  const first = countArcEnds(arcs);
  const neighbour = new Int32Array(2 * tail.length);
  const arcEnd = new Int32Array(2 * tail.length);
  for (let arc = tail.length - 1; arc >= 0; arc--) {
    const atTail = --first[tail[arc]];
    neighbour[atTail] = head[arc];
    arcEnd[atTail] = 2 * arc;
    const atHead = --first[head[arc]];
    neighbour[atHead] = tail[arc];
    arcEnd[atHead] = 2 * arc + 1;
  }
  return { first, neighbour, arcEnd };
}

/** For each arc, which ways its flow can move: the residual graph. */
export function findDirections(capacity: Wholes, flow: Wholes): Uint8Array {
  const directions = new Uint8Array(flow.length);
  if (flow instanceof Float64Array && capacity instanceof Float64Array) {
    for (let arc = 0; arc < flow.length; arc++) {
      directions[arc] = (flow[arc] < capacity[arc] ? CAN_RISE : 0) | (flow[arc] > 0 ? CAN_FALL : 0);
    }
    return directions;
  }
  // Apart from the loop above, so that the engine never has to box that one's doubles.
  return directions.map((_, arc) => (flow[arc] < capacity[arc] ? CAN_RISE : 0) | (flow[arc] > 0n ? CAN_FALL : 0));
}
