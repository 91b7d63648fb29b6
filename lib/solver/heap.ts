// Numbered items in the order of their times, in a 4-ary heap: no item is earlier than the one above it. Each change
// costs the logarithm of its size. A time is a pair of doubles.
import { NONE } from "./constants.ts";

const BRANCHES = 4;

export class Heap {
  /** Two numbers for each place. */
  private readonly times: Float64Array;
  private readonly items: Int32Array;
  /** By item: where it stands in the heap, or NONE. */
  private readonly place: Int32Array;
  private readonly isEarlier: (item: number, other: number) => boolean;
  private size = 0;

  /** `isEarlier` decides between two items whose times are the same. */
  constructor(itemCount: number, isEarlier: (item: number, other: number) => boolean) {
    this.times = new Float64Array(2 * itemCount);
    this.items = new Int32Array(itemCount);
    this.place = new Int32Array(itemCount).fill(NONE);
    this.isEarlier = isEarlier;
  }

  /** The item with the earliest time, or NONE. */
  first(): number {
    return this.size === 0 ? NONE : this.items[0];
  }

  isFirstBefore(time: number, low: number): boolean {
    return this.times[0] < time || (this.times[0] === time && this.times[1] < low);
  }

  /** Adds an item, or moves it if this time is earlier than its own. */
  bringForward(item: number, time: number, low: number): void {
    let at = this.place[item];
    if (at === NONE) at = this.size++;
    else if (this.isBefore(at, item, time, low)) return;
    while (at > 0) {
      const above = ((at - 1) / BRANCHES) | 0;
      if (this.isBefore(above, item, time, low)) break;
      this.put(at, this.items[above], this.times[2 * above], this.times[2 * above + 1]);
      at = above;
    }
    this.put(at, item, time, low);
  }

  postponeFirst(time: number, low: number): void {
    this.sink(this.items[0], time, low);
  }

  removeFirst(): void {
    this.place[this.items[0]] = NONE;
    const last = --this.size;
    if (last > 0) this.sink(this.items[last], this.times[2 * last], this.times[2 * last + 1]);
  }

  private sink(item: number, time: number, low: number): void {
    const { times, items, size } = this;
    let at = 0;
    for (let below = 1; below < size; below = BRANCHES * at + 1) {
      let soonest = below;
      for (let other = below + 1, end = Math.min(below + BRANCHES, size); other < end; other++) {
        if (this.isBefore(other, items[soonest], times[2 * soonest], times[2 * soonest + 1])) soonest = other;
      }
      if (!this.isBefore(soonest, item, time, low)) break;
      this.put(at, items[soonest], times[2 * soonest], times[2 * soonest + 1]);
      at = soonest;
    }
    this.put(at, item, time, low);
  }

  /** Whether the item at a place comes before the one given. */
  private isBefore(at: number, item: number, time: number, low: number): boolean {
    const { times } = this;
    if (times[2 * at] !== time) return times[2 * at] < time;
    return times[2 * at + 1] === low ? this.isEarlier(this.items[at], item) : times[2 * at + 1] < low;
  }

  private put(at: number, item: number, time: number, low: number): void {
    this.times[2 * at] = time;
    this.times[2 * at + 1] = low;
    this.items[at] = item;
    this.place[item] = at;
  }
}
