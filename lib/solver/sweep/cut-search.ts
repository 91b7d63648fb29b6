// Finds an arc to take over from a tree arc that has reached a bound. The two sides of that arc are walked in turn, so
// the cost follows the smaller one. Of the first few arcs found, the one that closes the shortest cycle is taken:
// every later event pays for long paths. A hub is scanned a random stretch at a time, taking turns with its neighbours,
// or every search would wade through the same spent arcs.

import { FIXED, IN_TREE, NODE_FIELDS, NONE, PARENT, SIDE, SIZE } from "../constants.ts";
import type { Adjacency } from "../graph.ts";
import type { Forest } from "./forest.ts";
import { scramble } from "./parametric-flows.ts";

/** The subtree is nearly always the smaller side, so it goes first and gets four arcs to the other's one. */
const HEAD_START = 64;
const CANDIDATES = 4;
const ARCS_A_VISIT = 32;
const NO_LENGTH = 2 ** 29;

/** A breadth-first walk over one side of a tree arc. */
class Side {
  readonly nodes: Int32Array;
  /** Beside each of `nodes`: the tree arc by which the walk came to it, its distance, and its next arc to scan. */
  readonly cameBy: Int32Array;
  readonly distance: Int32Array;
  readonly nextToScan: Int32Array;
  found = 0;
  /** A ring of the indexes into `nodes` that have arcs left to scan. */
  readonly waiting: Int32Array;
  waitingStart = 0;
  waitingEnd = 0;
  /** What the forest holds as SIDE for the nodes that are known to lie on this side. */
  mark = 0;
  /** Whether this is the side that has flow to get rid of. */
  sends = false;

  constructor(nodeCount: number) {
    this.nodes = new Int32Array(nodeCount);
    this.cameBy = new Int32Array(nodeCount);
    this.distance = new Int32Array(nodeCount);
    this.nextToScan = new Int32Array(nodeCount);
    this.waiting = new Int32Array(nodeCount + 1);
  }

  add(node: number, cameBy: number, distance: number): void {
    this.nodes[this.found] = node;
    this.cameBy[this.found] = cameBy;
    this.distance[this.found] = distance;
    this.nextToScan[this.found] = NONE;
    this.wait(this.found++);
  }

  wait(index: number): void {
    this.waiting[this.waitingEnd] = index;
    if (++this.waitingEnd === this.waiting.length) this.waitingEnd = 0;
  }

  next(): number {
    const index = this.waiting[this.waitingStart];
    if (++this.waitingStart === this.waiting.length) this.waitingStart = 0;
    return index;
  }
}

export class CutSearch {
  private readonly first: Int32Array;
  private readonly neighbour: Int32Array;
  private readonly arcEnd: Int32Array;
  /** By node: the end of its arcs that are not yet known to be fixed. The walks move fixed ones past it. */
  readonly last: Int32Array;
  private readonly tree: Int32Array;
  private readonly state: Uint8Array;
  private readonly below: Side;
  private readonly above: Side;
  private draws = 0;
  private top = NONE;
  private best = NONE;
  private bestLength = 0;
  private candidatesWanted = 0;
  /** After a search that finds no arc: the side that was walked whole. */
  tight: Side;

  constructor({ first, neighbour, arcEnd }: Adjacency, forest: Forest, state: Uint8Array) {
    this.first = first;
    this.neighbour = neighbour;
    this.arcEnd = arcEnd;
    this.last = first.slice(1);
    this.tree = forest.nodes;
    this.state = state;
    this.below = new Side(first.length - 1);
    this.above = new Side(first.length - 1);
    this.tight = this.below;
  }

  isInTightSide(node: number): boolean {
    return this.tree[NODE_FIELDS * node + SIDE] === this.tight.mark;
  }

  /** Looks for an arc that can send flow out of the subtree under `top`, or into it. Gives its end in the subtree. */
  find(top: number, leaving: number, outwards: boolean): number {
    const { below, above, tree } = this;
    this.top = top;
    this.best = NONE;
    this.bestLength = NO_LENGTH;
    this.candidatesWanted = CANDIDATES;
    this.begin(below, top, leaving, above.mark + 1, outwards);
    this.begin(above, tree[NODE_FIELDS * top + PARENT], leaving, above.mark + 2, !outwards);
    for (let turn = below, budget = HEAD_START; ; turn = turn === below ? above : below) {
      let left = turn === below ? budget : budget >> 2;
      while (left > 0 && this.candidatesWanted > 0 && turn.waitingStart !== turn.waitingEnd) left -= this.visit(turn);
      if (this.best !== NONE) return this.best;
      if (turn.waitingStart === turn.waitingEnd) {
        this.tight = turn;
        return NONE;
      }
      if (turn === above) budget *= 2;
    }
  }

  private begin(side: Side, start: number, leaving: number, mark: number, sends: boolean): void {
    side.found = side.waitingStart = side.waitingEnd = 0;
    side.add(start, leaving, 0);
    side.mark = mark;
    side.sends = sends;
    this.tree[NODE_FIELDS * start + SIDE] = mark;
  }

  /** Scans some arcs of the next node that waits, and tells how many. */
  private visit(side: Side): number {
    const { last, neighbour, arcEnd, state, tree } = this;
    const index = side.next();
    const node = side.nodes[index];
    const start = side.nextToScan[index] === NONE ? this.first[node] : side.nextToScan[index];
    const flip = side.sends ? 0 : 1;
    if (last[node] - start > 4 * ARCS_A_VISIT) this.bringRandomStretchTo(start, last[node]);
    let at = start;
    while (at < last[node] && at - start < ARCS_A_VISIT && this.candidatesWanted > 0) {
      const end = arcEnd[at];
      const other = neighbour[at];
      const arcState = state[end >> 1];
      if (arcState === FIXED) {
        const spare = --last[node];
        arcEnd[at] = arcEnd[spare];
        neighbour[at] = neighbour[spare];
        arcEnd[spare] = end;
        neighbour[spare] = other;
        continue;
      }
      at++;
      if (arcState === IN_TREE) {
        if (end >> 1 === side.cameBy[index]) continue;
        tree[NODE_FIELDS * other + SIDE] = side.mark;
        side.add(other, end >> 1, side.distance[index] + 1);
      } else if ((arcState >> ((end & 1) ^ flip)) & 1 && this.findSide(other) !== side.mark) {
        this.consider(side === this.below ? end : end ^ 1, other, side.distance[index]);
      }
    }
    side.nextToScan[index] = at;
    if (at < last[node]) side.wait(index);
    return at - start;
  }

  private bringRandomStretchTo(start: number, end: number): void {
    const { neighbour, arcEnd } = this;
    const shift = scramble(this.draws++) % (end - start - ARCS_A_VISIT + 1);
    for (let at = start; at < start + ARCS_A_VISIT; at++) {
      const keptNeighbour = neighbour[at];
      const keptEnd = arcEnd[at];
      neighbour[at] = neighbour[at + shift];
      arcEnd[at] = arcEnd[at + shift];
      neighbour[at + shift] = keptNeighbour;
      arcEnd[at + shift] = keptEnd;
    }
  }

  /** Weighs an arc that leads to the node `across`, from one that the walk found at `distance`. */
  private consider(innerEnd: number, across: number, distance: number): void {
    const { tree, bestLength } = this;
    this.candidatesWanted--;
    let length = distance;
    for (let one = across, other = this.top; one !== other && length < bestLength; length++) {
      if (tree[NODE_FIELDS * one + SIZE] < tree[NODE_FIELDS * other + SIZE]) one = tree[NODE_FIELDS * one + PARENT];
      else other = tree[NODE_FIELDS * other + PARENT];
    }
    if (length >= bestLength) return;
    this.bestLength = length;
    this.best = innerEnd;
  }

  /** Climbs until the side is plain, and marks the way so that no later climb repeats it. */
  private findSide(start: number): number {
    const { tree } = this;
    const topSize = tree[NODE_FIELDS * this.top + SIZE];
    const oldestMark = this.below.mark;
    let node = start;
    while (
      tree[NODE_FIELDS * node + SIDE] < oldestMark &&
      tree[NODE_FIELDS * node + SIZE] < topSize &&
      tree[NODE_FIELDS * node + PARENT] !== NONE
    ) {
      node = tree[NODE_FIELDS * node + PARENT];
    }
    const mark = tree[NODE_FIELDS * node + SIDE] < oldestMark ? this.above.mark : tree[NODE_FIELDS * node + SIDE];
    for (let passed = start; passed !== node; passed = tree[NODE_FIELDS * passed + PARENT]) {
      tree[NODE_FIELDS * passed + SIDE] = mark;
    }
    return mark;
  }
}
