/**
 * The sweep's only arithmetic: each arc's flow as a straight line in the floor, and the floor at which that line next
 * meets a bound. Slopes are whole numbers and exact. Everything else is rounded, and perturbed to break ties.
 */
export interface ParametricFlows {
  /** Raises the floor to the next event and gives its arc, or -1 when none is left. */
  advance(): number;
  slopeOf(arc: number): number;
  /** Changes an arc's slope from the present floor on. */
  tilt(arc: number, change: number): void;
  /** Puts an arc exactly on its floor, to rise with it if the arc is fair. */
  holdAtFloor(arc: number): void;
  holdAtCapacity(arc: number): void;
  /** An arc has no more events. */
  retire(arc: number): void;
}

/** A repeatable stream of perturbations, each a whole number from 1 to 2^30. */
export function perturbations(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 2) + 1;
  };
}
