// The sweep's only arithmetic: each arc's flow as a straight line in the floor, and the floor at which that line next
// meets a bound. Slopes are sums of weights, and exact. Everything else is rounded, and perturbed to break ties.
//
// An arc outside the forest keeps its initial flow, or sits at its lower bound, weight × λ, or is full. Its state says
// which. So only the lines of tree arcs are stored, each in a numbered slot that passes to the arc that replaces it.
import { mixBits } from "../../support/random.ts";

export interface ParametricFlows {
  /** Raises the floor to the next event and gives its arc, or NONE when none is left. */
  advance(): number;
  /** Whether the tree arc of that event has reached its capacity, not its floor. */
  readonly isFull: boolean;
  /** Notes the next event of an arc outside the forest, after its state has changed. */
  schedule(arc: number): void;
  /** Raises the slope along the forest's path by an arc's weight. */
  sendWeight(arc: number): void;
  /** Sends each arc's weight from its tail to its head, or back for a `sign` of -1, over the forest's joined paths. */
  sendWeights(arcs: readonly number[], sign: number): void;
  /**
   * Diverts what would take the tree arc of the last event out of bounds, along the forest's path and from the end
   * `enteringEnd` of an arc, which gets its slot. The caller then changes the two arcs' states.
   */
  divert(slot: number, enteringEnd: number): void;
}

/** A whole number from 1 to 2^30 that looks random, and is always the same for one `index`. */
export function scramble(index: number): number {
  return (mixBits(Math.imul(index + 1, 0x9e3779b9)) >>> 2) + 1;
}
