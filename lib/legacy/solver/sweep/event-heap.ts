const BRANCHES = 4;
/** About one arc in this many is in the heap at a time, in a graph with more than `FEW_ARCS`. */
const INTAKES = 48;
const FEW_ARCS = 4096;
const SAMPLES = 16 * INTAKES;

/**
 * Arcs in the order of their next event. Only events up to a horizon are in the heap, which so stays small enough for
 * the processor's cache; later ones are parked, and taken in by one pass when the heap runs dry.
 */
export class EventHeap {
  private readonly times: Float64Array;
  private readonly arcs: Int32Array;
  /** By arc: where it stands in the heap, or -1. */
  private readonly place: Int32Array;
  /** By arc: its time if that is past the horizon, or Infinity. */
  private readonly parked: Float64Array;
  private readonly isEarlier: (arc: number, other: number) => boolean;
  private horizon = -Infinity;
  private size = 0;

  /** `isEarlier` decides between two arcs whose times are the same double. */
  constructor(arcCount: number, isEarlier: (arc: number, other: number) => boolean) {
    this.times = new Float64Array(arcCount);
    this.arcs = new Int32Array(arcCount);
    this.place = new Int32Array(arcCount).fill(-1);
    this.parked = new Float64Array(arcCount).fill(Infinity);
    this.isEarlier = isEarlier;
  }

  /** The arc with the earliest event, or -1. */
  first(): number {
    if (this.size === 0 && this.horizon < Number.MAX_VALUE) this.takeIn();
    return this.size === 0 ? -1 : this.arcs[0];
  }

  /** Adds an arc, or moves it to an earlier time. */
  bringForward(arc: number, time: number): void {
    const { times, arcs, place } = this;
    if (time > this.horizon) {
      this.parked[arc] = time;
      return;
    }
    this.parked[arc] = Infinity;
    let at = place[arc] < 0 ? this.size++ : place[arc];
    while (at > 0) {
      const above = ((at - 1) / BRANCHES) | 0;
      if (time > times[above] || (time === times[above] && !this.isEarlier(arc, arcs[above]))) break;
      times[at] = times[above];
      arcs[at] = arcs[above];
      place[arcs[at]] = at;
      at = above;
    }
    times[at] = time;
    arcs[at] = arc;
    place[arc] = at;
  }

  postponeFirst(time: number): void {
    if (time <= this.horizon) this.sink(this.arcs[0], time);
    else {
      this.parked[this.arcs[0]] = time;
      this.removeFirst();
    }
  }

  removeFirst(): void {
    this.place[this.arcs[0]] = -1;
    if (--this.size > 0) this.sink(this.arcs[this.size], this.times[this.size]);
  }

  private takeIn(): void {
    const { parked } = this;
    this.horizon = Number.MAX_VALUE;
    if (parked.length > FEW_ARCS) {
      const sample = new Float64Array(SAMPLES).map((_, at) => parked[Math.floor((at * parked.length) / SAMPLES)]);
      this.horizon = Math.min(this.horizon, sample.sort()[SAMPLES / INTAKES]);
    }
    const { horizon } = this;
    for (let arc = 0; arc < parked.length; arc++) if (parked[arc] <= horizon) this.bringForward(arc, parked[arc]);
  }

  private sink(arc: number, time: number): void {
    const { times, arcs, place, size } = this;
    let at = 0;
    for (let below = 1; below < size; below = BRANCHES * at + 1) {
      let soonest = below;
      for (let other = below + 1, end = Math.min(below + BRANCHES, size); other < end; other++) {
        if (times[other] > times[soonest]) continue;
        if (times[other] < times[soonest] || this.isEarlier(arcs[other], arcs[soonest])) soonest = other;
      }
      if (times[soonest] > time || (times[soonest] === time && !this.isEarlier(arcs[soonest], arc))) break;
      times[at] = times[soonest];
      arcs[at] = arcs[soonest];
      place[arcs[at]] = at;
      at = soonest;
    }
    times[at] = time;
    arcs[at] = arc;
    place[arc] = at;
  }
}
