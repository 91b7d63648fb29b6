// Parametric flows in pairs of doubles, which is enough for nearly every market. A change of slope costs a few
// operations. Only events up to a horizon are in the heap, which so stays small enough for the processor's cache. When
// it runs dry, one pass over the arcs takes in the next few percent.
import type { Wholes } from "../../market/network.ts";
import {
  BOTH_WAYS,
  CAN_FALL,
  CAN_RISE,
  CAPACITY,
  FIXED,
  IN_TREE,
  INTERCEPT,
  INTERCEPT_LOW,
  LINE_FIELDS,
  NONE,
  SLOPE,
  WATCHED_UNTIL,
  WEIGHT,
} from "../constants.ts";
import type { FlowGraph } from "../graph.ts";
import { Heap } from "../heap.ts";
import { asDoubles, sumWholes } from "../wholes.ts";
import { productError, sumError } from "./double-double.ts";
import type { Forest } from "./forest.ts";
import { type ParametricFlows, scramble } from "./parametric-flows.ts";

/** A perturbation is at most 2^-94 of its amount: well above the rounding, and well below most true differences. */
const PERTURBATION_STEP = 2 ** -124;
/** More than the rounding of a few operations on single doubles. */
const MARGIN = 2 ** -48;
const LARGEST_AMOUNT = 2n ** 900n;
const INTAKES = 32;
const LEAST_INTAKE = 2048;
const SAMPLES = 16 * INTAKES;

export function fitsDoubles({ capacity, weight }: FlowGraph): boolean {
  if (sumWholes(weight) > Number.MAX_SAFE_INTEGER) return false;
  return capacity instanceof Float64Array || capacity.every((amount) => amount < LARGEST_AMOUNT);
}

/** What the nearest doubles lack. */
function findLowParts(amounts: Wholes, high: Float64Array): Float64Array {
  const low = new Float64Array(high.length);
  if (amounts instanceof Float64Array) return low;
  for (let arc = 0; arc < low.length; arc++) {
    if (high[arc] > Number.MAX_SAFE_INTEGER) low[arc] = Number(amounts[arc] - BigInt(high[arc]));
  }
  return low;
}

export class DoubleFlows implements ParametricFlows {
  isFull = false;
  private readonly graph: FlowGraph;
  private readonly forest: Forest;
  private readonly state: Uint8Array;
  private readonly capacity: Float64Array;
  private readonly capacityLow: Float64Array;
  private readonly flow: Float64Array;
  private readonly flowLow: Float64Array;
  private readonly weight: Float64Array;
  private readonly lines: Float64Array;
  private readonly toPassOn: Float64Array;
  private readonly heap: Heap;
  private horizon = -Infinity;
  private floor = 0;
  private floorLow = 0;
  /** The last time that was worked out. */
  private time = Infinity;
  private timeLow = Infinity;

  constructor(graph: FlowGraph, forest: Forest, state: Uint8Array) {
    this.graph = graph;
    this.forest = forest;
    this.state = state;
    this.capacity = asDoubles(graph.capacity);
    this.capacityLow = findLowParts(graph.capacity, this.capacity);
    this.flow = asDoubles(graph.flow);
    this.flowLow = findLowParts(graph.flow, this.flow);
    this.weight = asDoubles(graph.weight);
    this.lines = new Float64Array(LINE_FIELDS * graph.nodeCount);
    this.toPassOn = new Float64Array(graph.nodeCount);
    this.heap = new Heap(state.length, () => false);
    for (const [slot, arc] of forest.arcIn.entries()) if (arc !== NONE) this.fillSlot(slot, arc, BOTH_WAYS);
  }

  advance(): number {
    const { heap } = this;
    for (;;) {
      const arc = heap.first();
      if (arc === NONE) {
        if (this.horizon === Number.MAX_VALUE) return NONE;
        this.takeIn();
        continue;
      }
      // An event that has moved later keeps its old place, and is put right when it comes up.
      const slot = this.findTime(arc);
      const { time, timeLow } = this;
      if (slot !== NONE) this.lines[LINE_FIELDS * slot + WATCHED_UNTIL] = Math.min(time, this.horizon);
      if (time > this.horizon) heap.removeFirst();
      else if (heap.isFirstBefore(time, timeLow)) heap.postponeFirst(time, timeLow);
      else {
        heap.removeFirst();
        if (time < this.floor || (time === this.floor && timeLow < this.floorLow)) return arc;
        this.floor = time;
        this.floorLow = timeLow;
        return arc;
      }
    }
  }

  schedule(arc: number): void {
    this.findTime(arc);
    if (this.time <= this.horizon) this.heap.bringForward(arc, this.time, this.timeLow);
  }

  sendWeight(arc: number): void {
    this.send(this.weight[arc]);
  }

  sendWeights(arcs: ArrayLike<number>, sign: number): void {
    const { forest, toPassOn, weight } = this;
    const { tail, head } = this.graph;
    for (let at = 0; at < arcs.length; at++) {
      toPassOn[tail[arcs[at]]] += sign * weight[arcs[at]];
      toPassOn[head[arcs[at]]] -= sign * weight[arcs[at]];
    }
    for (let at = 0; at < forest.pathLength; at++) {
      const node = forest.path[at];
      const slope = toPassOn[node];
      if (slope === 0) continue;
      toPassOn[node] = 0;
      toPassOn[forest.getParent(node)] += slope;
      const upward = forest.getUpward(node);
      const change = upward & 1 ? -slope : slope;
      const shift = change * this.floor;
      this.tilt(upward >> 1, change, shift, productError(change, this.floor, shift) + change * this.floorLow);
    }
  }

  divert(slot: number, enteringEnd: number): void {
    const slope = this.lines[LINE_FIELDS * slot + SLOPE];
    const diverted = this.isFull ? slope : this.lines[LINE_FIELDS * slot + WEIGHT] - slope;
    this.send(diverted);
    this.fillSlot(slot, enteringEnd >> 1, this.state[enteringEnd >> 1]);
    const change = enteringEnd & 1 ? -diverted : diverted;
    const shift = change * this.floor;
    this.shiftLine(slot, change, shift, productError(change, this.floor, shift) + change * this.floorLow);
  }

  private send(slope: number): void {
    const { path, pathLength } = this.forest;
    const shift = slope * this.floor;
    const shiftLow = productError(slope, this.floor, shift) + slope * this.floorLow;
    for (let at = 0; at < pathLength; at++) {
      const sign = 1 - 2 * (path[at] & 1);
      this.tilt(path[at] >> 1, sign * slope, sign * shift, sign * shiftLow);
    }
  }

  private tilt(slot: number, change: number, shift: number, shiftLow: number): void {
    this.shiftLine(slot, change, shift, shiftLow);
    if (!this.staysInBounds(slot)) this.scheduleSlot(slot);
  }

  /** Changes a slope from the present floor on. `shift` is the change times the floor. */
  private shiftLine(slot: number, change: number, shift: number, shiftLow: number): void {
    const { lines } = this;
    const line = LINE_FIELDS * slot;
    const rough = lines[line + INTERCEPT] - shift;
    const rest = sumError(lines[line + INTERCEPT], -shift, rough) + (lines[line + INTERCEPT_LOW] - shiftLow);
    const intercept = rough + rest;
    lines[line + INTERCEPT] = intercept;
    lines[line + INTERCEPT_LOW] = rest - (intercept - rough);
    lines[line + SLOPE] += change;
  }

  private staysInBounds(slot: number): boolean {
    const { lines } = this;
    const line = LINE_FIELDS * slot;
    const until = lines[line + WATCHED_UNTIL];
    const rise = lines[line + SLOPE] * until;
    const flow = lines[line + INTERCEPT] + rise;
    const margin = MARGIN * (Math.abs(flow) + Math.abs(rise));
    return flow + margin < lines[line + CAPACITY] && flow - margin > lines[line + WEIGHT] * until;
  }

  private scheduleSlot(slot: number): void {
    this.findTreeTime(slot);
    if (this.time > this.lines[LINE_FIELDS * slot + WATCHED_UNTIL]) return;
    this.lines[LINE_FIELDS * slot + WATCHED_UNTIL] = this.time;
    this.heap.bringForward(this.forest.arcIn[slot], this.time, this.timeLow);
  }

  private fillSlot(slot: number, arc: number, state: number): void {
    const { lines } = this;
    const line = LINE_FIELDS * slot;
    lines[line + INTERCEPT] = state === CAN_RISE ? 0 : state === CAN_FALL ? this.capacity[arc] : this.flow[arc];
    lines[line + INTERCEPT_LOW] =
      state === CAN_RISE ? 0 : state === CAN_FALL ? this.perturbCapacity(arc) : this.perturbFlow(arc);
    lines[line + SLOPE] = state === CAN_RISE ? this.weight[arc] : 0;
    lines[line + CAPACITY] = this.capacity[arc];
    lines[line + WEIGHT] = this.weight[arc];
    lines[line + WATCHED_UNTIL] = this.horizon;
  }

  /** The low part of an arc's first flow, which puts it strictly between its bounds. */
  private perturbFlow(arc: number): number {
    return this.flowLow[arc] + Math.max(this.flow[arc], 1) * PERTURBATION_STEP * scramble(2 * arc);
  }

  private perturbCapacity(arc: number): number {
    return this.capacityLow[arc] + this.capacity[arc] * PERTURBATION_STEP * (scramble(2 * arc) + scramble(2 * arc + 1));
  }

  /** Works out an arc's next event, and gives its slot if it has one. */
  private findTime(arc: number): number {
    const state = this.state[arc];
    const slot = state === IN_TREE ? this.forest.findSlot(arc) : NONE;
    if (slot !== NONE) this.findTreeTime(slot);
    else if (state === FIXED || this.weight[arc] === 0) this.time = Infinity;
    else if (state === BOTH_WAYS) this.divide(this.flow[arc], this.perturbFlow(arc), this.weight[arc]);
    else this.divide(this.capacity[arc], this.perturbCapacity(arc), this.weight[arc]);
    return slot;
  }

  private findTreeTime(slot: number): void {
    const { lines } = this;
    const line = LINE_FIELDS * slot;
    const slope = lines[line + SLOPE];
    const closing = lines[line + WEIGHT] - slope;
    this.isFull = false;
    this.time = Infinity;
    if (closing > 0) this.divide(lines[line + INTERCEPT], lines[line + INTERCEPT_LOW], closing);
    if (slope <= 0) return;
    const { time, timeLow } = this;
    const left = lines[line + CAPACITY] - lines[line + INTERCEPT];
    const leftLow = this.perturbCapacity(this.forest.arcIn[slot]) - lines[line + INTERCEPT_LOW];
    this.divide(left, sumError(lines[line + CAPACITY], -lines[line + INTERCEPT], left) + leftLow, slope);
    this.isFull = this.time < time || (this.time === time && this.timeLow < timeLow);
    if (this.isFull) return;
    this.time = time;
    this.timeLow = timeLow;
  }

  private divide(amount: number, amountLow: number, slope: number): void {
    const rough = (amount + amountLow) / slope;
    const product = rough * slope;
    const rest = (amount - product - productError(rough, slope, product) + amountLow) / slope;
    this.time = rough + rest;
    this.timeLow = rest - (this.time - rough);
  }

  private takeIn(): void {
    const { state, capacity, flow, weight } = this;
    const { arcIn } = this.forest;
    const horizon = this.chooseHorizon();
    this.horizon = horizon;
    const beyond = horizon * (1 + MARGIN);
    for (let arc = 0; arc < state.length; arc++) {
      if ((state[arc] & BOTH_WAYS) === 0) continue;
      if ((state[arc] === BOTH_WAYS ? flow[arc] : capacity[arc]) <= weight[arc] * beyond) this.schedule(arc);
    }
    for (let slot = 0; slot < arcIn.length; slot++) {
      if (arcIn[slot] === NONE) continue;
      this.lines[LINE_FIELDS * slot + WATCHED_UNTIL] = horizon;
      if (!this.staysInBounds(slot)) this.scheduleSlot(slot);
    }
  }

  /** The time of a sampled event, so that the heap gets at least that one. */
  private chooseHorizon(): number {
    const arcCount = this.state.length;
    if (arcCount <= LEAST_INTAKE) return Number.MAX_VALUE;
    const sample = new Float64Array(SAMPLES);
    for (let at = 0; at < SAMPLES; at++) {
      this.findTime(scramble(at) % arcCount);
      sample[at] = this.time;
    }
    const share = Math.max(1 / INTAKES, LEAST_INTAKE / arcCount);
    return Math.min(Number.MAX_VALUE, sample.sort()[Math.floor(share * SAMPLES)]);
  }
}
