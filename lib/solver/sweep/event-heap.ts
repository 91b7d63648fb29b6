// Arcs in the order of their next event, in a 4-ary heap: no arc is earlier than the one above it. Each change costs
// the logarithm of its size. A time is a pair of doubles.
import { NONE } from "../constants.ts";

const BRANCHES = 4;

export class EventHeap {
  /** Two numbers for each place. */
  private readonly times: Float64Array;
  private readonly arcs: Int32Array;
  /** By arc: where it stands in the heap, or NONE. */
  private readonly place: Int32Array;
  private readonly isEarlier: (arc: number, other: number) => boolean;
  private size = 0;

  /** `isEarlier` decides between two arcs whose times are the same. */
  constructor(arcCount: number, isEarlier: (arc: number, other: number) => boolean) {
    this.times = new Float64Array(2 * arcCount);
    this.arcs = new Int32Array(arcCount);
    this.place = new Int32Array(arcCount).fill(NONE);
    this.isEarlier = isEarlier;
  }

  /** The arc with the earliest event, or NONE. */
  first(): number {
    return this.size === 0 ? NONE : this.arcs[0];
  }

  isFirstBefore(time: number, low: number): boolean {
    return this.times[0] < time || (this.times[0] === time && this.times[1] < low);
  }

  /** Adds an arc, or moves it if this time is earlier than its own. */
  bringForward(arc: number, time: number, low: number): void {
    let at = this.place[arc];
    if (at === NONE) at = this.size++;
    else if (this.isBefore(at, arc, time, low)) return;
    while (at > 0) {
      const above = ((at - 1) / BRANCHES) | 0;
      if (this.isBefore(above, arc, time, low)) break;
      this.put(at, this.arcs[above], this.times[2 * above], this.times[2 * above + 1]);
      at = above;
    }
    this.put(at, arc, time, low);
  }

  postponeFirst(time: number, low: number): void {
    this.sink(this.arcs[0], time, low);
  }

  removeFirst(): void {
    this.place[this.arcs[0]] = NONE;
    const last = --this.size;
    if (last > 0) this.sink(this.arcs[last], this.times[2 * last], this.times[2 * last + 1]);
  }

  private sink(arc: number, time: number, low: number): void {
    const { times, arcs, size } = this;
    let at = 0;
    for (let below = 1; below < size; below = BRANCHES * at + 1) {
      let soonest = below;
      for (let other = below + 1, end = Math.min(below + BRANCHES, size); other < end; other++) {
        if (this.isBefore(other, arcs[soonest], times[2 * soonest], times[2 * soonest + 1])) soonest = other;
      }
      if (!this.isBefore(soonest, arc, time, low)) break;
      this.put(at, arcs[soonest], times[2 * soonest], times[2 * soonest + 1]);
      at = soonest;
    }
    this.put(at, arc, time, low);
  }

  /** Whether the arc at a place comes before the one given. */
  private isBefore(at: number, arc: number, time: number, low: number): boolean {
    const { times } = this;
    if (times[2 * at] !== time) return times[2 * at] < time;
    return times[2 * at + 1] === low ? this.isEarlier(this.arcs[at], arc) : times[2 * at + 1] < low;
  }

  private put(at: number, arc: number, time: number, low: number): void {
    this.times[2 * at] = time;
    this.times[2 * at + 1] = low;
    this.arcs[at] = arc;
    this.place[arc] = at;
  }
}
