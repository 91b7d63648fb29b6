// Tells on which side of a tree arc a node lies, and how far from it, by climbing. Each climb leaves marks, at which
// the later ones stop, so all the climbs for one arc together pass each node about once.
//
// A mark is `base + 2 × (distance + 1) + side`. Those below `base` are from earlier arcs. On each side, the nodes with
// a distance are connected, so the first that a climb meets is on the way to the arc.
import { ABOVE, BELOW, MARK, NODE_FIELDS, NONE, PARENT, SIZE } from "../constants.ts";

const UNKNOWN_DISTANCE = -1;
const LARGEST_BASE = 2 ** 29;

export class CutSides {
  private readonly nodes: Int32Array;
  private base = 0;
  private highestMark = 0;
  private topSize = 0;
  /** The highest of the arc's ancestors that a climb has had to mark, and its distance. */
  private ancestor = NONE;
  private ancestorDistance = 0;

  constructor(nodes: Int32Array) {
    this.nodes = nodes;
  }

  /** Turns to the arc from `top` to its parent. */
  begin(top: number): void {
    const { nodes } = this;
    if (this.highestMark > LARGEST_BASE) {
      for (let at = MARK; at < nodes.length; at += NODE_FIELDS) nodes[at] = 0;
      this.highestMark = 0;
    }
    this.base = (this.highestMark | 1) + 1;
    this.topSize = nodes[NODE_FIELDS * top + SIZE];
    this.ancestor = nodes[NODE_FIELDS * top + PARENT];
    this.ancestorDistance = 0;
    this.mark(top, BELOW, 0);
    this.mark(this.ancestor, ABOVE, 0);
  }

  mark(node: number, side: number, distance: number): void {
    const mark = this.base + 2 * (distance + 1) + side;
    this.nodes[NODE_FIELDS * node + MARK] = mark;
    if (mark > this.highestMark) this.highestMark = mark;
  }

  isKnownOn(node: number, side: number): boolean {
    const mark = this.nodes[NODE_FIELDS * node + MARK];
    return mark >= this.base && (mark & 1) === side;
  }

  /**
   * NONE for a node on `ownSide`, and otherwise its distance. Where that would pass `enough`, it may give just that.
   */
  measureAcross(start: number, ownSide: number, enough: number): number {
    if (ownSide === ABOVE && this.isAbove(start)) return NONE;
    const { nodes } = this;
    const leastMeasured = this.base + 2;
    let ancestorSize = nodes[NODE_FIELDS * this.ancestor + SIZE];
    let node = start;
    let steps = 0;
    while (nodes[NODE_FIELDS * node + MARK] < leastMeasured) {
      if (nodes[NODE_FIELDS * node + SIZE] < ancestorSize) {
        if (++steps >= enough) return enough;
        node = nodes[NODE_FIELDS * node + PARENT];
        continue;
      }
      if (steps + this.ancestorDistance >= enough) return enough;
      this.ancestor = nodes[NODE_FIELDS * this.ancestor + PARENT];
      this.mark(this.ancestor, ABOVE, ++this.ancestorDistance);
      ancestorSize = nodes[NODE_FIELDS * this.ancestor + SIZE];
    }
    const found = nodes[NODE_FIELDS * node + MARK] + 2 * steps;
    for (let passed = start, mark = found; passed !== node; mark -= 2) {
      nodes[NODE_FIELDS * passed + MARK] = mark;
      passed = nodes[NODE_FIELDS * passed + PARENT];
    }
    if (found > this.highestMark) this.highestMark = found;
    return (found & 1) === ownSide ? NONE : (found - leastMeasured) >> 1;
  }

  /** Needs no distance, and so stops at the first node that is too large to be below the arc. */
  private isAbove(start: number): boolean {
    const { nodes, base, topSize } = this;
    let node = start;
    while (nodes[NODE_FIELDS * node + MARK] < base && nodes[NODE_FIELDS * node + SIZE] < topSize) {
      node = nodes[NODE_FIELDS * node + PARENT];
    }
    if (this.isKnownOn(node, BELOW)) return false;
    for (let passed = start; passed !== node; passed = nodes[NODE_FIELDS * passed + PARENT]) {
      this.mark(passed, ABOVE, UNKNOWN_DISTANCE);
    }
    return true;
  }
}
