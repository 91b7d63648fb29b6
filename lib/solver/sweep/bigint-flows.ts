// Parametric flows in fixed point, for the batches that pairs of doubles cannot order. Each change of slope costs a
// long division, which makes a sweep several times slower.

import { asBigints, countBits, sumWholes } from "../../market/wholes.ts";
import { BOTH_WAYS, CAN_FALL, CAN_RISE, FIXED, IN_TREE, NONE } from "../constants.ts";
import type { FlowGraph } from "../graph.ts";
import { Heap } from "../heap.ts";
import type { Forest } from "./forest.ts";
import { type ParametricFlows, scramble } from "./parametric-flows.ts";

const DOUBLE_RANGE_BITS = 900;

export class BigintFlows implements ParametricFlows {
  isFull = false;
  private readonly graph: FlowGraph;
  private readonly forest: Forest;
  private readonly state: Uint8Array;
  private readonly capacity: bigint[];
  private readonly flow: bigint[];
  private readonly weight: readonly bigint[];
  /** By slot. */
  private readonly intercept: bigint[];
  private readonly slope: bigint[];
  private readonly toPassOn: bigint[];
  private readonly queuedAt: (bigint | undefined)[];
  private readonly heap: Heap;
  /** Brings a time within the range of a double, for the heap's first comparison. */
  private readonly excessBits: bigint;
  private floor = 0n;

  /** Times have at least `bits` binary places, of which the last 30 and an eighth are given over to perturbations. */
  constructor(graph: FlowGraph, forest: Forest, state: Uint8Array, bits: number) {
    const slopeBits = countBits(sumWholes(graph.weight));
    const places = BigInt(bits + 2 * slopeBits);
    const spare = BigInt((bits >> 3) + slopeBits);
    const perturb = (amount: bigint, steps: number): bigint => (amount << places) + (BigInt(steps) << spare);
    const queuedAt = new Array<bigint | undefined>(state.length).fill(undefined);
    this.graph = graph;
    this.forest = forest;
    this.state = state;
    this.flow = asBigints(graph.flow).map((amount, arc) => perturb(amount, scramble(2 * arc)));
    this.capacity = asBigints(graph.capacity).map((amount, arc) =>
      perturb(amount, scramble(2 * arc) + scramble(2 * arc + 1)),
    );
    this.weight = asBigints(graph.weight);
    this.intercept = Array.from(forest.arcIn, (arc) => (arc === NONE ? 0n : this.flow[arc]));
    this.slope = this.intercept.map(() => 0n);
    this.toPassOn = this.slope.slice();
    this.queuedAt = queuedAt;
    this.heap = new Heap(state.length, (arc, other) => (queuedAt[arc] as bigint) < (queuedAt[other] as bigint));
    const largest = this.capacity.reduce((most, amount) => (amount > most ? amount : most), 0n);
    this.excessBits = BigInt(Math.max(0, countBits(largest) - DOUBLE_RANGE_BITS));
    for (let arc = 0; arc < state.length; arc++) this.schedule(arc);
  }

  advance(): number {
    const { heap, queuedAt } = this;
    for (let arc = heap.first(); arc !== NONE; arc = heap.first()) {
      const time = this.findTime(arc);
      if (time !== undefined && time > (queuedAt[arc] as bigint)) {
        queuedAt[arc] = time;
        heap.postponeFirst(Number(time >> this.excessBits), 0);
        continue;
      }
      queuedAt[arc] = undefined;
      heap.removeFirst();
      if (time === undefined) continue;
      if (time > this.floor) this.floor = time;
      return arc;
    }
    return NONE;
  }

  schedule(arc: number): void {
    this.queue(arc, this.findTime(arc));
  }

  sendWeight(arc: number): void {
    this.send(this.weight[arc]);
  }

  sendWeights(arcs: readonly number[], sign: number): void {
    const { forest, toPassOn, weight } = this;
    const { tail, head } = this.graph;
    for (const arc of arcs) {
      const slope = BigInt(sign) * weight[arc];
      toPassOn[tail[arc]] += slope;
      toPassOn[head[arc]] -= slope;
    }
    for (let at = 0; at < forest.pathLength; at++) {
      const node = forest.path[at];
      const slope = toPassOn[node];
      if (slope === 0n) continue;
      toPassOn[node] = 0n;
      toPassOn[forest.getParent(node)] += slope;
      this.tilt(forest.getUpward(node), slope);
    }
  }

  divert(slot: number, enteringEnd: number): void {
    const diverted = this.isFull ? this.slope[slot] : this.weight[this.forest.arcIn[slot]] - this.slope[slot];
    this.send(diverted);
    const arc = enteringEnd >> 1;
    const state = this.state[arc];
    const change = enteringEnd & 1 ? -diverted : diverted;
    const intercept = state === CAN_RISE ? 0n : state === CAN_FALL ? this.capacity[arc] : this.flow[arc];
    this.intercept[slot] = intercept - change * this.floor;
    this.slope[slot] = state === CAN_RISE ? this.weight[arc] + change : change;
    this.queue(arc, this.findTreeTime(slot, arc));
  }

  private send(slope: bigint): void {
    const { path, pathLength } = this.forest;
    for (let at = 0; at < pathLength; at++) this.tilt(path[at], slope);
  }

  /** Sends `slope` more from one end of a slot's arc, from the present floor on. */
  private tilt(slotEnd: number, slope: bigint): void {
    const slot = slotEnd >> 1;
    const change = slotEnd & 1 ? -slope : slope;
    this.slope[slot] += change;
    this.intercept[slot] -= change * this.floor;
    const arc = this.forest.arcIn[slot];
    this.queue(arc, this.findTreeTime(slot, arc));
  }

  /** An event that has moved later keeps its old place, and is put right when it comes up. */
  private queue(arc: number, time: bigint | undefined): void {
    const queuedAt = this.queuedAt[arc];
    if (time === undefined || (queuedAt !== undefined && time >= queuedAt)) return;
    this.queuedAt[arc] = time;
    this.heap.bringForward(arc, Number(time >> this.excessBits), 0);
  }

  private findTime(arc: number): bigint | undefined {
    const state = this.state[arc];
    if (state === IN_TREE) return this.findTreeTime(this.forest.findSlot(arc), arc);
    if (state === FIXED || this.weight[arc] === 0n) return undefined;
    return (state === BOTH_WAYS ? this.flow[arc] : this.capacity[arc]) / this.weight[arc];
  }

  private findTreeTime(slot: number, arc: number): bigint | undefined {
    const weight = this.weight[arc];
    const [slope, intercept] = [this.slope[slot], this.intercept[slot]];
    const atFloor = slope < weight ? intercept / (weight - slope) : undefined;
    const atCapacity = slope > 0n ? (this.capacity[arc] - intercept) / slope : undefined;
    const isFull = atCapacity !== undefined && (atFloor === undefined || atCapacity < atFloor);
    this.isFull = isFull;
    return isFull ? atCapacity : atFloor;
  }
}
