// The arcs' flows as lines in the floor, in numbers of about 106 bits. Each is the sum of a double and a far smaller
// one, its low part (Dekker, 1971). Every operation takes constant time, and a single double settles most tests.
import { asDoubles, type Wholes } from "../../market/wholes.ts";
import {
  BOTH_WAYS,
  CAN_FALL,
  CAN_RISE,
  CAPACITY,
  CAPACITY_LOW,
  INTERCEPT,
  INTERCEPT_LOW,
  LINE_FIELDS,
  SLOPE,
  WATCHED_UNTIL,
  WEIGHT,
} from "../constants.ts";
import type { FlowGraph } from "../graph.ts";
import { scramble } from "./parametric-flows.ts";

/** A perturbation is at most 2^-94 of its amount: well above the rounding, and well below most true differences. */
const PERTURBATION_STEP = 2 ** -124;
/** More than the rounding of a few operations on single doubles. */
const MARGIN = 2 ** -48;
const SPLITTER = 2 ** 27 + 1;

/** What `sum`, the rounded `a + b`, lacks. */
function sumError(a: number, b: number, sum: number): number {
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

/** What `product`, the rounded `a * b`, lacks. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** What the nearest doubles lack. Pages of zeros that are never written take no memory. */
function findLowParts(amounts: Wholes, high: Float64Array): Float64Array {
  const low = new Float64Array(high.length);
  if (amounts instanceof Float64Array) return low;
  for (let arc = 0; arc < low.length; arc++) {
    if (high[arc] > Number.MAX_SAFE_INTEGER) low[arc] = Number(amounts[arc] - BigInt(high[arc]));
  }
  return low;
}

export class DoubleLines {
  /** The floor at the event that was last found, or Infinity if there was none. */
  time = Infinity;
  timeLow = 0;
  readonly weight: Float64Array;
  private readonly capacity: Float64Array;
  private readonly capacityLow: Float64Array;
  private readonly flow: Float64Array;
  private readonly flowLow: Float64Array;
  /** By slot. */
  private readonly lines: Float64Array;
  private floor = 0;
  private floorLow = 0;
  /** The change of slope that `tilt` makes, and that times the floor. */
  private change = 0;
  private shift = 0;
  private shiftLow = 0;

  constructor(graph: FlowGraph) {
    this.weight = asDoubles(graph.weight);
    this.capacity = asDoubles(graph.capacity);
    this.capacityLow = findLowParts(graph.capacity, this.capacity);
    this.flow = asDoubles(graph.flow);
    this.flowLow = findLowParts(graph.flow, this.flow);
    this.lines = new Float64Array(LINE_FIELDS * graph.nodeCount);
  }

  /** Gives a slot the line that an arc has outside the forest in this state. */
  fill(slot: number, arc: number, state: number): void {
    const { lines } = this;
    const line = LINE_FIELDS * slot;
    const capacityLow = this.perturbCapacity(arc);
    lines[line + INTERCEPT] = state === CAN_RISE ? 0 : state === CAN_FALL ? this.capacity[arc] : this.flow[arc];
    lines[line + INTERCEPT_LOW] = state === CAN_RISE ? 0 : state === CAN_FALL ? capacityLow : this.perturbFlow(arc);
    lines[line + SLOPE] = state === CAN_RISE ? this.weight[arc] : 0;
    lines[line + CAPACITY] = this.capacity[arc];
    lines[line + CAPACITY_LOW] = capacityLow;
    lines[line + WEIGHT] = this.weight[arc];
  }

  watchUntil(slot: number, time: number): void {
    this.lines[LINE_FIELDS * slot + WATCHED_UNTIL] = time;
  }

  getWatchedUntil(slot: number): number {
    return this.lines[LINE_FIELDS * slot + WATCHED_UNTIL];
  }

  /** Raises the floor to the event that was last found. Rounding may have put that just below it. */
  raiseFloor(): void {
    if (this.time < this.floor || (this.time === this.floor && this.timeLow < this.floorLow)) return;
    this.floor = this.time;
    this.floorLow = this.timeLow;
  }

  /** The part of a slot's slope that takes it past the bound that it has reached. */
  findOvershoot(slot: number, isFull: boolean): number {
    const slope = this.lines[LINE_FIELDS * slot + SLOPE];
    return isFull ? slope : this.lines[LINE_FIELDS * slot + WEIGHT] - slope;
  }

  prepareTilt(change: number): void {
    this.change = change;
    this.shift = change * this.floor;
    this.shiftLow = productError(change, this.floor, this.shift) + change * this.floorLow;
  }

  /** Sends more from one end of a slot's arc, from the present floor on. Tells whether it may now leave its bounds. */
  tilt(slotEnd: number): boolean {
    const { lines } = this;
    const line = LINE_FIELDS * (slotEnd >> 1);
    const sign = 1 - 2 * (slotEnd & 1);
    const before = lines[line + INTERCEPT];
    const shift = -sign * this.shift;
    const rough = before + shift;
    const rest = sumError(before, shift, rough) + (lines[line + INTERCEPT_LOW] - sign * this.shiftLow);
    const intercept = rough + rest;
    lines[line + INTERCEPT] = intercept;
    lines[line + INTERCEPT_LOW] = rest - (intercept - rough);
    lines[line + SLOPE] += sign * this.change;
    return this.mayLeaveBounds(slotEnd >> 1);
  }

  /** False only if a slot's arc surely has no event while it is watched. */
  mayLeaveBounds(slot: number): boolean {
    const { lines } = this;
    const line = LINE_FIELDS * slot;
    const until = lines[line + WATCHED_UNTIL];
    const rise = lines[line + SLOPE] * until;
    const flow = lines[line + INTERCEPT] + rise;
    const margin = MARGIN * (Math.abs(flow) + Math.abs(rise));
    return !(flow + margin < lines[line + CAPACITY] && flow - margin > lines[line + WEIGHT] * until);
  }

  /** False only if an arc outside the forest surely has no event until then. */
  mayMeetFloor(arc: number, state: number, until: number): boolean {
    return (state === BOTH_WAYS ? this.flow[arc] : this.capacity[arc]) <= this.weight[arc] * until * (1 + MARGIN);
  }

  /** For an arc outside the forest: finds when its lower bound reaches its initial flow, or else its capacity. */
  findOuterEvent(arc: number, state: number): void {
    if ((state & BOTH_WAYS) === 0 || this.weight[arc] === 0) this.time = Infinity;
    else if (state === BOTH_WAYS) this.divide(this.flow[arc], this.perturbFlow(arc), this.weight[arc]);
    else this.divide(this.capacity[arc], this.perturbCapacity(arc), this.weight[arc]);
  }

  /** Finds when a slot's arc reaches a bound, and tells whether that is its capacity. */
  findTreeEvent(slot: number): boolean {
    const { lines } = this;
    const line = LINE_FIELDS * slot;
    const slope = lines[line + SLOPE];
    const closing = lines[line + WEIGHT] - slope;
    this.time = Infinity;
    if (closing > 0) this.divide(lines[line + INTERCEPT], lines[line + INTERCEPT_LOW], closing);
    if (slope <= 0) return false;
    const { time, timeLow } = this;
    const left = lines[line + CAPACITY] - lines[line + INTERCEPT];
    const leftLow = lines[line + CAPACITY_LOW] - lines[line + INTERCEPT_LOW];
    this.divide(left, sumError(lines[line + CAPACITY], -lines[line + INTERCEPT], left) + leftLow, slope);
    if (this.time < time || (this.time === time && this.timeLow < timeLow)) return true;
    this.time = time;
    this.timeLow = timeLow;
    return false;
  }

  /** The low part of an arc's first flow, which puts it strictly between its bounds. */
  private perturbFlow(arc: number): number {
    return this.flowLow[arc] + Math.max(this.flow[arc], 1) * PERTURBATION_STEP * scramble(2 * arc);
  }

  private perturbCapacity(arc: number): number {
    return this.capacityLow[arc] + this.capacity[arc] * PERTURBATION_STEP * (scramble(2 * arc) + scramble(2 * arc + 1));
  }

  private divide(amount: number, amountLow: number, slope: number): void {
    const rough = (amount + amountLow) / slope;
    const product = rough * slope;
    const rest = (amount - product - productError(rough, slope, product) + amountLow) / slope;
    this.time = rough + rest;
    this.timeLow = rest - (this.time - rough);
  }
}
