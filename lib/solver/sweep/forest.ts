import { CAN_FALL, CAN_RISE, IN_TREE, NODE_FIELDS, NONE, PARENT, SIZE, UPWARD } from "../constants.ts";
import type { Adjacency } from "../graph.ts";
import type { ParametricFlows } from "./parametric-flows.ts";

/** A rooted spanning tree of each component. */
export class Forest {
  readonly nodes: Int32Array;
  /** Scratch for `sendAll`, by node: the slope to pass on, and 1 more than the children that have yet to pass theirs. */
  private readonly toPassOn: Int32Array;
  private readonly awaited: Int32Array;

  /** Grows shallow trees from the last nodes down, over arcs that can move both ways where there are any. */
  constructor({ first, neighbour, arcEnd }: Adjacency, state: Uint8Array) {
    const nodeCount = first.length - 1;
    const nodes = new Int32Array(NODE_FIELDS * nodeCount);
    const isReached = new Uint8Array(nodeCount);
    const order = new Int32Array(nodeCount);
    let reached = 0;
    const adopt = (node: number, parent: number, upward: number): void => {
      nodes[NODE_FIELDS * node + PARENT] = parent;
      nodes[NODE_FIELDS * node + UPWARD] = upward;
      isReached[node] = 1;
      order[reached++] = node;
    };
    const adoptNeighbours = (node: number, needed: number): void => {
      for (let at = first[node], end = first[node + 1]; at < end; at++) {
        if (isReached[neighbour[at]] || (state[arcEnd[at] >> 1] & needed) !== needed) continue;
        state[arcEnd[at] >> 1] = IN_TREE;
        adopt(neighbour[at], node, arcEnd[at] ^ 1);
      }
    };
    let grownFreely = 0;
    let grownAnyhow = 0;
    for (let root = nodeCount - 1; root >= 0; root--) {
      if (!isReached[root]) adopt(root, NONE, NONE);
      while (grownAnyhow < reached && reached < nodeCount) {
        if (grownFreely < reached) adoptNeighbours(order[grownFreely++], CAN_RISE | CAN_FALL);
        else adoptNeighbours(order[grownAnyhow++], 0);
      }
    }
    for (let at = nodeCount - 1; at >= 0; at--) {
      const size = ++nodes[NODE_FIELDS * order[at] + SIZE];
      const parent = nodes[NODE_FIELDS * order[at] + PARENT];
      if (parent !== NONE) nodes[NODE_FIELDS * parent + SIZE] += size;
    }
    this.nodes = nodes;
    this.toPassOn = new Int32Array(nodeCount);
    this.awaited = new Int32Array(nodeCount);
  }

  /** Whether a node hangs from its parent by this end of an arc. */
  hangsBy(node: number, arcEnd: number): boolean {
    return this.nodes[NODE_FIELDS * node + UPWARD] === arcEnd;
  }

  /** Sends `slope` more through the tree from one node to another, and gives their common ancestor. */
  send(sender: number, receiver: number, slope: number, flows: ParametricFlows): number {
    const { nodes } = this;
    let from = sender;
    let to = receiver;
    while (from !== to) {
      const isFromLower = nodes[NODE_FIELDS * from + SIZE] < nodes[NODE_FIELDS * to + SIZE];
      const lower = isFromLower ? from : to;
      const upward = nodes[NODE_FIELDS * lower + UPWARD];
      flows.tilt(upward >> 1, isFromLower === ((upward & 1) === 0) ? slope : -slope);
      if (isFromLower) from = nodes[NODE_FIELDS * lower + PARENT];
      else to = nodes[NODE_FIELDS * lower + PARENT];
    }
    return from;
  }

  /** Sends a slope of 1 from each even entry of `ends` to the next, walking the paths that they share only once. */
  sendAll(ends: readonly number[], flows: ParametricFlows): void {
    const { nodes, toPassOn, awaited } = this;
    const apex = this.joinPaths(ends);
    for (let at = 0; at < ends.length; at++) toPassOn[ends[at]] += at & 1 ? -1 : 1;
    for (const end of ends) {
      for (let node = end; awaited[node] === 1 && node !== apex; ) {
        const slope = toPassOn[node];
        const upward = nodes[NODE_FIELDS * node + UPWARD];
        if (slope !== 0) flows.tilt(upward >> 1, upward & 1 ? -slope : slope);
        awaited[node] = toPassOn[node] = 0;
        node = nodes[NODE_FIELDS * node + PARENT];
        toPassOn[node] += slope;
        awaited[node]--;
      }
    }
    awaited[apex] = 0;
  }

  /** Fills in `awaited` on the paths between some nodes, and gives their common ancestor. */
  private joinPaths(ends: readonly number[]): number {
    const { nodes, awaited } = this;
    let apex = ends[0];
    for (const end of ends) {
      if (awaited[end] !== 0) continue;
      awaited[end] = 1;
      for (let node = end; node !== apex; ) {
        const isNodeLower = nodes[NODE_FIELDS * node + SIZE] < nodes[NODE_FIELDS * apex + SIZE];
        const parent = nodes[NODE_FIELDS * (isNodeLower ? node : apex) + PARENT];
        const isJoined = awaited[parent] !== 0;
        awaited[parent] += isJoined ? 1 : 2;
        if (isJoined && isNodeLower) break;
        if (isNodeLower) node = parent;
        else apex = parent;
      }
    }
    return apex;
  }

  /** Cuts off the subtree under `top` and hangs it by its node `inner` from `outer`, over the arc with end `arcEnd`. */
  rehang(top: number, inner: number, outer: number, arcEnd: number, ancestor: number): void {
    const { nodes } = this;
    const moved = nodes[NODE_FIELDS * top + SIZE];
    this.addSize(nodes[NODE_FIELDS * top + PARENT], ancestor, -moved);
    this.addSize(outer, ancestor, moved);
    for (let node = inner, above = outer, upward = arcEnd, sizeAbove = 0; above !== top; ) {
      const oldParent = nodes[NODE_FIELDS * node + PARENT];
      const oldUpward = nodes[NODE_FIELDS * node + UPWARD];
      const oldSize = nodes[NODE_FIELDS * node + SIZE];
      nodes[NODE_FIELDS * node + PARENT] = above;
      nodes[NODE_FIELDS * node + UPWARD] = upward;
      nodes[NODE_FIELDS * node + SIZE] = moved - sizeAbove;
      above = node;
      node = oldParent;
      upward = oldUpward ^ 1;
      sizeAbove = oldSize;
    }
  }

  makeRoot(node: number): void {
    this.nodes[NODE_FIELDS * node + PARENT] = this.nodes[NODE_FIELDS * node + UPWARD] = NONE;
  }

  private addSize(start: number, ancestor: number, change: number): void {
    const { nodes } = this;
    for (let node = start; node !== ancestor; node = nodes[NODE_FIELDS * node + PARENT]) {
      nodes[NODE_FIELDS * node + SIZE] += change;
    }
  }
}
