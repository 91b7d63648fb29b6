// The network simplex's spanning tree, as parents and lists of children. Each node knows its depth, so a cycle is found
// in its own length; moving a subtree costs its size.
import {
  BASIS_FIELDS,
  DEPTH,
  FIRST_CHILD,
  NEXT_SIBLING,
  NONE,
  PARENT,
  PARENT_ARC,
  PREVIOUS_SIBLING,
} from "../constants.ts";

export class BasisTree {
  private readonly nodes: Int32Array;
  /**
   * The arc ends from which the last cycle's flow is sent, in order from its apex. The entering arc is in the middle.
   */
  readonly cycle: Int32Array;
  readonly cycleMiddle: number;
  cycleStart = 0;
  cycleEnd = 0;
  /** The subtree that was last listed, parents first. */
  readonly moved: Int32Array;
  movedCount = 0;
  readonly root: number;

  /** The root is the last node, and each other hangs from the head of its `parentArc`. */
  constructor(head: Int32Array, parentArc: Int32Array) {
    const root = parentArc.length;
    this.nodes = new Int32Array(BASIS_FIELDS * (root + 1)).fill(NONE);
    this.cycle = new Int32Array(2 * root + 1);
    this.cycleMiddle = root;
    this.moved = new Int32Array(root + 1);
    this.root = root;
    for (let node = 0; node < root; node++) this.attach(node, head[parentArc[node]], 2 * parentArc[node]);
    this.listSubtree(root, 0);
  }

  /** The node's own end of the arc to its parent. */
  getParentArc(node: number): number {
    return this.nodes[BASIS_FIELDS * node + PARENT_ARC];
  }

  findCycle(sender: number, receiver: number, enteringEnd: number): void {
    const { nodes, cycle } = this;
    let start = this.cycleMiddle;
    let end = start + 1;
    cycle[start] = enteringEnd;
    for (let before = sender, after = receiver; before !== after; ) {
      if (nodes[BASIS_FIELDS * before + DEPTH] > nodes[BASIS_FIELDS * after + DEPTH]) {
        cycle[--start] = nodes[BASIS_FIELDS * before + PARENT_ARC] ^ 1;
        before = nodes[BASIS_FIELDS * before + PARENT];
      } else {
        cycle[end++] = nodes[BASIS_FIELDS * after + PARENT_ARC];
        after = nodes[BASIS_FIELDS * after + PARENT];
      }
    }
    this.cycleStart = start;
    this.cycleEnd = end;
  }

  /** Cuts off the subtree under `top`, hangs it by its node `inner` from `outer`, and lists it. */
  rehang(top: number, inner: number, outer: number, innerEnd: number): void {
    const { nodes } = this;
    for (let node = inner, above = outer, arcEnd = innerEnd; above !== top; ) {
      const oldParent = nodes[BASIS_FIELDS * node + PARENT];
      const oldEnd = nodes[BASIS_FIELDS * node + PARENT_ARC];
      this.detach(node);
      this.attach(node, above, arcEnd);
      above = node;
      node = oldParent;
      arcEnd = oldEnd ^ 1;
    }
    this.listSubtree(inner, nodes[BASIS_FIELDS * outer + DEPTH] + 1);
  }

  /** Lists a subtree in `moved`, and sets its depths. */
  listSubtree(top: number, depth: number): void {
    const { nodes, moved } = this;
    nodes[BASIS_FIELDS * top + DEPTH] = depth;
    moved[0] = top;
    let count = 1;
    for (let done = 0; done < count; done++) {
      const below = nodes[BASIS_FIELDS * moved[done] + DEPTH] + 1;
      let child = nodes[BASIS_FIELDS * moved[done] + FIRST_CHILD];
      for (; child !== NONE; child = nodes[BASIS_FIELDS * child + NEXT_SIBLING]) {
        nodes[BASIS_FIELDS * child + DEPTH] = below;
        moved[count++] = child;
      }
    }
    this.movedCount = count;
  }

  private detach(node: number): void {
    const { nodes } = this;
    const previous = nodes[BASIS_FIELDS * node + PREVIOUS_SIBLING];
    const next = nodes[BASIS_FIELDS * node + NEXT_SIBLING];
    if (previous === NONE) nodes[BASIS_FIELDS * nodes[BASIS_FIELDS * node + PARENT] + FIRST_CHILD] = next;
    else nodes[BASIS_FIELDS * previous + NEXT_SIBLING] = next;
    if (next !== NONE) nodes[BASIS_FIELDS * next + PREVIOUS_SIBLING] = previous;
  }

  private attach(node: number, parent: number, arcEnd: number): void {
    const { nodes } = this;
    const next = nodes[BASIS_FIELDS * parent + FIRST_CHILD];
    nodes[BASIS_FIELDS * node + PARENT] = parent;
    nodes[BASIS_FIELDS * node + PARENT_ARC] = arcEnd;
    nodes[BASIS_FIELDS * node + PREVIOUS_SIBLING] = NONE;
    nodes[BASIS_FIELDS * node + NEXT_SIBLING] = next;
    nodes[BASIS_FIELDS * parent + FIRST_CHILD] = node;
    if (next !== NONE) nodes[BASIS_FIELDS * next + PREVIOUS_SIBLING] = node;
  }
}
