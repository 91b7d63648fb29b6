import { ARC_FIELDS, CAN_FALL, CAN_RISE, CAPACITY, INTERCEPT, QUEUED_AT, SLOPE } from "../constants.ts";
import { asDoubles, type FlowGraph } from "../graph.ts";
import { EventHeap } from "./event-heap.ts";
import { type ParametricFlows, perturbations } from "./parametric-flows.ts";

/** A perturbation is at most 2^-40 of its amount: well above the rounding, and well below most true differences. */
const PERTURBATION_STEP = 2 ** -70;

const LARGEST_AMOUNT = 2n ** 900n;

export function fitsDoubles({ capacity }: FlowGraph): boolean {
  return capacity instanceof Float64Array || capacity.every((amount) => amount < LARGEST_AMOUNT);
}

export class DoubleFlows implements ParametricFlows {
  private readonly lines: Float64Array;
  private readonly isFair: Uint8Array;
  private readonly heap: EventHeap;
  private floor = 0;

  /** `directions` tells which ways each arc is to be able to move once it is perturbed. */
  constructor(graph: FlowGraph, directions: Uint8Array) {
    const [flow, capacity] = [asDoubles(graph.flow), asDoubles(graph.capacity)];
    const lines = new Float64Array(ARC_FIELDS * flow.length);
    this.lines = lines;
    this.isFair = graph.isFair;
    this.heap = new EventHeap(flow.length, () => false);
    const perturbation = perturbations(0);
    for (let arc = 0; arc < flow.length; arc++) {
      const top = capacity[arc] * (1 + PERTURBATION_STEP * (perturbation() + perturbation()));
      const raised = flow[arc] + Math.max(flow[arc], 1) * PERTURBATION_STEP * perturbation();
      const inside = raised < top ? raised : capacity[arc];
      lines[ARC_FIELDS * arc + CAPACITY] = top;
      lines[ARC_FIELDS * arc + INTERCEPT] =
        directions[arc] === CAN_FALL ? top : directions[arc] === CAN_RISE ? 0 : inside;
      lines[ARC_FIELDS * arc + QUEUED_AT] = Infinity;
      this.queue(arc);
    }
  }

  advance(): number {
    const { heap, lines } = this;
    for (let arc = heap.first(); arc >= 0; arc = heap.first()) {
      const time = this.nextEvent(arc);
      const queuedAt = lines[ARC_FIELDS * arc + QUEUED_AT];
      if (time > queuedAt && time < Infinity) {
        lines[ARC_FIELDS * arc + QUEUED_AT] = time;
        heap.postponeFirst(time);
        continue;
      }
      lines[ARC_FIELDS * arc + QUEUED_AT] = Infinity;
      heap.removeFirst();
      if (time === Infinity) continue;
      this.floor = Math.max(this.floor, time);
      return arc;
    }
    return -1;
  }

  slopeOf(arc: number): number {
    return this.lines[ARC_FIELDS * arc + SLOPE];
  }

  tilt(arc: number, change: number): void {
    this.lines[ARC_FIELDS * arc + SLOPE] += change;
    this.lines[ARC_FIELDS * arc + INTERCEPT] -= change * this.floor;
    this.queue(arc);
  }

  holdAtFloor(arc: number): void {
    this.setLine(arc, 0, this.isFair[arc]);
  }

  holdAtCapacity(arc: number): void {
    this.setLine(arc, this.lines[ARC_FIELDS * arc + CAPACITY], 0);
  }

  retire(arc: number): void {
    this.setLine(arc, Infinity, 0);
  }

  private setLine(arc: number, intercept: number, slope: number): void {
    this.lines[ARC_FIELDS * arc + INTERCEPT] = intercept;
    this.lines[ARC_FIELDS * arc + SLOPE] = slope;
    this.queue(arc);
  }

  private nextEvent(arc: number): number {
    const intercept = this.lines[ARC_FIELDS * arc + INTERCEPT];
    const slope = this.lines[ARC_FIELDS * arc + SLOPE];
    if (slope > 0) return (this.lines[ARC_FIELDS * arc + CAPACITY] - intercept) / slope;
    const closing = this.isFair[arc] - slope;
    return closing > 0 ? intercept / closing : Infinity;
  }

  /** An event that has moved later keeps its old place, and is put right when it comes up. */
  private queue(arc: number): void {
    const time = this.nextEvent(arc);
    if (time >= this.lines[ARC_FIELDS * arc + QUEUED_AT]) return;
    this.lines[ARC_FIELDS * arc + QUEUED_AT] = time;
    this.heap.bringForward(arc, time);
  }
}
