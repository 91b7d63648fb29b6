// Finds an arc to take over from a tree arc that has reached a bound. The two sides of that arc are walked breadth
// first and in turn, so the cost follows the smaller one. Of the first few arcs found, the one that closes the shortest
// cycle is taken: every later event pays for long paths. A hub is scanned a random stretch at a time, taking turns with
// its neighbours, or every search would scan the same useless arcs first.
import { ABOVE, BELOW, FIXED, IN_TREE, NONE } from "../constants.ts";
import type { Adjacency } from "../graph.ts";
import { CutSides } from "./cut-sides.ts";
import type { Forest } from "./forest.ts";
import { scramble } from "./parametric-flows.ts";

/** The subtree is nearly always the smaller side, so it goes first and gets four arcs to the other's one. */
const HEAD_START = 64;
const CANDIDATES = 4;
const ARCS_A_VISIT = 32;
const NO_LENGTH = 2 ** 29;

/** A breadth-first walk over one side of a tree arc. */
class Walk {
  /** BELOW or ABOVE. */
  readonly side: number;
  readonly nodes: Int32Array;
  /** Beside each of `nodes`: the tree arc by which the walk came to it, its distance, and its next arc to scan. */
  readonly cameBy: Int32Array;
  readonly distance: Int32Array;
  readonly nextToScan: Int32Array;
  found = 0;
  /** A ring of the indexes into `nodes` that have arcs left to scan. */
  private readonly waiting: Int32Array;
  private waitingStart = 0;
  private waitingEnd = 0;
  /** Whether this is the side that has flow to get rid of. */
  sends = false;

  constructor(nodeCount: number, side: number) {
    this.side = side;
    this.nodes = new Int32Array(nodeCount);
    this.cameBy = new Int32Array(nodeCount);
    this.distance = new Int32Array(nodeCount);
    this.nextToScan = new Int32Array(nodeCount);
    this.waiting = new Int32Array(nodeCount + 1);
  }

  get isDone(): boolean {
    return this.waitingStart === this.waitingEnd;
  }

  begin(start: number, leaving: number, sends: boolean): void {
    this.found = this.waitingStart = this.waitingEnd = 0;
    this.sends = sends;
    this.add(start, leaving, 0);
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
  private readonly forest: Forest;
  private readonly sides: CutSides;
  private readonly state: Uint8Array;
  private readonly below: Walk;
  private readonly above: Walk;
  private draws = 0;
  private best = NONE;
  private bestLength = 0;
  private candidatesWanted = 0;
  /** After a search that finds no arc: the side that was walked whole. */
  tight: Walk;

  constructor({ first, neighbour, arcEnd }: Adjacency, forest: Forest, state: Uint8Array) {
    this.first = first;
    this.neighbour = neighbour;
    this.arcEnd = arcEnd;
    this.last = first.slice(1);
    this.forest = forest;
    this.sides = new CutSides(forest.nodes);
    this.state = state;
    this.below = new Walk(first.length - 1, BELOW);
    this.above = new Walk(first.length - 1, ABOVE);
    this.tight = this.below;
  }

  isInTightSide(node: number): boolean {
    return this.sides.isKnownOn(node, this.tight.side);
  }

  /** Looks for an arc that can send flow out of the subtree under `top`, or into it. Gives its end in the subtree. */
  find(top: number, leaving: number, outwards: boolean): number {
    const { below, above } = this;
    this.best = NONE;
    this.bestLength = NO_LENGTH;
    this.candidatesWanted = CANDIDATES;
    this.sides.begin(top);
    below.begin(top, leaving, outwards);
    above.begin(this.forest.getParent(top), leaving, !outwards);
    for (let walk = below, budget = HEAD_START; ; walk = walk === below ? above : below) {
      let left = walk === below ? budget : budget >> 2;
      while (left > 0 && this.candidatesWanted > 0 && !walk.isDone) left -= this.visit(walk);
      if (this.best !== NONE) return this.best;
      if (walk.isDone) {
        this.tight = walk;
        return NONE;
      }
      if (walk === above) budget *= 2;
    }
  }

  /** Scans some arcs of the next node that waits, and tells how many. */
  private visit(walk: Walk): number {
    const { last, neighbour, arcEnd, state, sides } = this;
    const index = walk.next();
    const node = walk.nodes[index];
    const distance = walk.distance[index];
    const start = walk.nextToScan[index] === NONE ? this.first[node] : walk.nextToScan[index];
    const flip = walk.sends ? 0 : 1;
    if (last[node] - start > 4 * ARCS_A_VISIT) this.bringRandomStretchTo(start, last[node]);
    let at = start;
    while (at < last[node] && at - start < ARCS_A_VISIT && this.candidatesWanted > 0) {
      const end = arcEnd[at];
      const other = neighbour[at];
      const arcState = state[end >> 1];
      if (arcState === FIXED) {
        this.swap(at, --last[node]);
        continue;
      }
      at++;
      if (arcState === IN_TREE) {
        if (end >> 1 === walk.cameBy[index]) continue;
        sides.mark(other, walk.side, distance + 1);
        walk.add(other, end >> 1, distance + 1);
      } else if ((arcState >> ((end & 1) ^ flip)) & 1) {
        const across = sides.measureAcross(other, walk.side, this.bestLength - distance);
        if (across !== NONE) this.consider(walk.side === BELOW ? end : end ^ 1, distance + across);
      }
    }
    walk.nextToScan[index] = at;
    if (at < last[node]) walk.wait(index);
    return at - start;
  }

  private bringRandomStretchTo(start: number, end: number): void {
    const shift = scramble(this.draws++) % (end - start - ARCS_A_VISIT + 1);
    for (let at = start; at < start + ARCS_A_VISIT; at++) this.swap(at, at + shift);
  }

  private swap(at: number, other: number): void {
    const { neighbour, arcEnd } = this;
    const keptNeighbour = neighbour[at];
    const keptEnd = arcEnd[at];
    neighbour[at] = neighbour[other];
    arcEnd[at] = arcEnd[other];
    neighbour[other] = keptNeighbour;
    arcEnd[other] = keptEnd;
  }

  private consider(innerEnd: number, cycleLength: number): void {
    this.candidatesWanted--;
    if (cycleLength >= this.bestLength) return;
    this.bestLength = cycleLength;
    this.best = innerEnd;
  }
}
