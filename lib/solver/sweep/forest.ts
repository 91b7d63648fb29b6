// A rooted spanning tree of each component, as parents. Sizes rise towards the root, so the path between two nodes is
// found by climbing from the smaller, and every operation costs the length of its path.
//
// Each tree arc has a slot, which the arc that replaces it takes over. What is stored by slot so stays compact.
import { BOTH_WAYS, IN_TREE, NODE_FIELDS, NONE, PARENT, SIZE, UPWARD } from "../constants.ts";
import type { Adjacency, Arcs } from "../graph.ts";

export class Forest {
  readonly nodes: Int32Array;
  /** By slot: its arc, or NONE. */
  readonly arcIn: Int32Array;
  /** What `findPath` or `joinPaths` last found. At first it is every node but the roots, children before parents. */
  readonly path: Int32Array;
  pathLength = 0;
  private readonly tail: Int32Array;
  private readonly head: Int32Array;
  /** Scratch for `joinPaths`, by node: 1 more than its children on the paths that are not yet listed. */
  private readonly awaited: Int32Array;

  /** Grows shallow trees from the last nodes down, over arcs that can move both ways where there are any. */
  constructor({ nodeCount, tail, head }: Arcs, { first, neighbour, arcEnd }: Adjacency, state: Uint8Array) {
    const nodes = new Int32Array(NODE_FIELDS * nodeCount);
    const arcIn = new Int32Array(nodeCount).fill(NONE);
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
        arcIn[neighbour[at]] = arcEnd[at] >> 1;
        adopt(neighbour[at], node, 2 * neighbour[at] + (~arcEnd[at] & 1));
      }
    };
    let grownFreely = 0;
    let grownAnyhow = 0;
    for (let root = nodeCount - 1; root >= 0; root--) {
      if (!isReached[root]) adopt(root, NONE, NONE);
      while (grownAnyhow < reached && reached < nodeCount) {
        if (grownFreely < reached) adoptNeighbours(order[grownFreely++], BOTH_WAYS);
        else adoptNeighbours(order[grownAnyhow++], 0);
      }
    }
    this.path = new Int32Array(nodeCount);
    for (let at = nodeCount - 1; at >= 0; at--) {
      const size = ++nodes[NODE_FIELDS * order[at] + SIZE];
      const parent = nodes[NODE_FIELDS * order[at] + PARENT];
      if (parent === NONE) continue;
      nodes[NODE_FIELDS * parent + SIZE] += size;
      this.path[this.pathLength++] = order[at];
    }
    this.nodes = nodes;
    this.arcIn = arcIn;
    this.tail = tail;
    this.head = head;
    this.awaited = new Int32Array(nodeCount);
  }

  getParent(node: number): number {
    return this.nodes[NODE_FIELDS * node + PARENT];
  }

  getUpward(node: number): number {
    return this.nodes[NODE_FIELDS * node + UPWARD];
  }

  /** The end of a tree arc that hangs from the other. */
  findChild(arc: number): number {
    return this.getParent(this.tail[arc]) === this.head[arc] ? this.tail[arc] : this.head[arc];
  }

  findSlot(arc: number): number {
    return this.getUpward(this.findChild(arc)) >> 1;
  }

  /** Lists the slots from one node to another, each with the end that sends. Gives the nodes' common ancestor. */
  findPath(sender: number, receiver: number): number {
    const { nodes, path } = this;
    let length = 0;
    let from = sender;
    let to = receiver;
    while (from !== to) {
      if (nodes[NODE_FIELDS * from + SIZE] < nodes[NODE_FIELDS * to + SIZE]) {
        path[length++] = nodes[NODE_FIELDS * from + UPWARD];
        from = nodes[NODE_FIELDS * from + PARENT];
      } else {
        path[length++] = nodes[NODE_FIELDS * to + UPWARD] ^ 1;
        to = nodes[NODE_FIELDS * to + PARENT];
      }
    }
    this.pathLength = length;
    return from;
  }

  /** Lists the nodes on the paths between the ends of some arcs, but for their apex, children before parents. */
  joinPaths(arcs: readonly number[]): void {
    const { awaited, tail, head } = this;
    let apex = tail[arcs[0]];
    for (const arc of arcs) apex = this.join(head[arc], this.join(tail[arc], apex));
    this.pathLength = 0;
    for (const arc of arcs) {
      this.listUpwards(tail[arc], apex);
      this.listUpwards(head[arc], apex);
    }
    awaited[apex] = 0;
  }

  /** Cuts off the subtree under `top` and hangs it by its node `inner` from `outer`, over the arc with end `arcEnd`. */
  rehang(top: number, inner: number, outer: number, arcEnd: number, ancestor: number): void {
    const { nodes } = this;
    const moved = nodes[NODE_FIELDS * top + SIZE];
    const slot = this.getUpward(top) >> 1;
    this.arcIn[slot] = arcEnd >> 1;
    this.addSize(this.getParent(top), ancestor, -moved);
    this.addSize(outer, ancestor, moved);
    for (let node = inner, above = outer, upward = 2 * slot + (arcEnd & 1), sizeAbove = 0; above !== top; ) {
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
    this.arcIn[this.getUpward(node) >> 1] = NONE;
    this.nodes[NODE_FIELDS * node + PARENT] = this.nodes[NODE_FIELDS * node + UPWARD] = NONE;
  }

  /** Fills in `awaited` from a node to the paths so far, and gives the new apex. */
  private join(start: number, oldApex: number): number {
    const { nodes, awaited } = this;
    if (awaited[start] !== 0) return oldApex;
    awaited[start] = 1;
    let apex = oldApex;
    for (let node = start; node !== apex; ) {
      const isNodeLower = nodes[NODE_FIELDS * node + SIZE] < nodes[NODE_FIELDS * apex + SIZE];
      const parent = nodes[NODE_FIELDS * (isNodeLower ? node : apex) + PARENT];
      const isJoined = awaited[parent] !== 0;
      awaited[parent] += isJoined ? 1 : 2;
      if (isJoined && isNodeLower) break;
      if (isNodeLower) node = parent;
      else apex = parent;
    }
    return apex;
  }

  private listUpwards(start: number, apex: number): void {
    const { awaited } = this;
    for (let node = start; awaited[node] === 1 && node !== apex; ) {
      this.path[this.pathLength++] = node;
      awaited[node] = 0;
      node = this.getParent(node);
      awaited[node]--;
    }
  }

  private addSize(start: number, ancestor: number, change: number): void {
    const { nodes } = this;
    for (let node = start; node !== ancestor; node = nodes[NODE_FIELDS * node + PARENT]) {
      nodes[NODE_FIELDS * node + SIZE] += change;
    }
  }
}
