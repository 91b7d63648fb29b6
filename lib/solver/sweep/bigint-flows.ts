import { CAN_FALL, CAN_RISE } from "../constants.ts";
import type { FlowGraph } from "../graph.ts";
import { EventHeap } from "./event-heap.ts";
import { type ParametricFlows, perturbations } from "./parametric-flows.ts";

const DOUBLE_RANGE_BITS = 900;
/** Stands in for the slope of an arc that has no more events. */
const RETIRED = 2 ** 30;

/** Fixed point with `bits` binary places, of which the last 30 and an eighth are given over to the perturbations. */
export class BigintFlows implements ParametricFlows {
  private readonly intercept: bigint[] = [];
  private readonly capacity: bigint[] = [];
  private readonly slope: Int32Array;
  private readonly queuedAt: (bigint | undefined)[] = [];
  private readonly isFair: Uint8Array;
  private readonly heap: EventHeap;
  /** Brings a time within the range of a double, for the heap's first comparison. */
  private readonly excessBits: bigint;
  private floor = 0n;

  constructor({ flow, capacity, isFair }: FlowGraph, directions: Uint8Array, bits: number) {
    const { queuedAt } = this;
    this.slope = new Int32Array(flow.length);
    this.isFair = isFair;
    this.heap = new EventHeap(flow.length, (arc, other) => (queuedAt[arc] as bigint) < (queuedAt[other] as bigint));
    const [places, spare] = [BigInt(bits), BigInt(bits >> 3)];
    const perturbation = perturbations(bits);
    let largest = 0n;
    for (let arc = 0; arc < flow.length; arc++) {
      const rise = perturbation();
      const top = (BigInt(capacity[arc]) << places) + (BigInt(rise + perturbation()) << spare);
      const inside = (): bigint => (BigInt(flow[arc]) << places) + (BigInt(rise) << spare);
      this.capacity.push(top);
      this.intercept.push(directions[arc] === CAN_FALL ? top : directions[arc] === CAN_RISE ? 0n : inside());
      queuedAt.push(undefined);
      if (top > largest) largest = top;
    }
    this.excessBits = BigInt(Math.max(0, 4 * largest.toString(16).length - DOUBLE_RANGE_BITS));
    for (let arc = 0; arc < flow.length; arc++) this.queue(arc);
  }

  advance(): number {
    const { heap, queuedAt } = this;
    for (let arc = heap.first(); arc >= 0; arc = heap.first()) {
      const time = this.nextEvent(arc);
      if (time !== undefined && time > (queuedAt[arc] as bigint)) {
        queuedAt[arc] = time;
        heap.postponeFirst(Number(time >> this.excessBits));
        continue;
      }
      queuedAt[arc] = undefined;
      heap.removeFirst();
      if (time === undefined) continue;
      if (time > this.floor) this.floor = time;
      return arc;
    }
    return -1;
  }

  slopeOf(arc: number): number {
    return this.slope[arc];
  }

  tilt(arc: number, change: number): void {
    this.slope[arc] += change;
    this.intercept[arc] -= BigInt(change) * this.floor;
    this.queue(arc);
  }

  holdAtFloor(arc: number): void {
    this.setLine(arc, 0n, this.isFair[arc]);
  }

  holdAtCapacity(arc: number): void {
    this.setLine(arc, this.capacity[arc], 0);
  }

  retire(arc: number): void {
    this.slope[arc] = RETIRED;
  }

  private setLine(arc: number, intercept: bigint, slope: number): void {
    this.intercept[arc] = intercept;
    this.slope[arc] = slope;
    this.queue(arc);
  }

  private nextEvent(arc: number): bigint | undefined {
    const slope = this.slope[arc];
    if (slope === RETIRED) return undefined;
    if (slope > 0) return (this.capacity[arc] - this.intercept[arc]) / BigInt(slope);
    const closing = this.isFair[arc] - slope;
    return closing > 0 ? this.intercept[arc] / BigInt(closing) : undefined;
  }

  private queue(arc: number): void {
    const time = this.nextEvent(arc);
    const queuedAt = this.queuedAt[arc];
    if (time === undefined || (queuedAt !== undefined && time >= queuedAt)) return;
    this.queuedAt[arc] = time;
    this.heap.bringForward(arc, Number(time >> this.excessBits));
  }
}
