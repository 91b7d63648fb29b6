// Parametric flows in pairs of doubles, which is enough for nearly every market. Only events up to a horizon are in the
// heap, which so stays small enough for the processor's cache. When it is empty, one pass over the arcs adds the
// next few percent. An event that has moved later keeps its old place, and is requeued when it comes up.

import { sumWholes } from "../../market/wholes.ts";
import { BOTH_WAYS, IN_TREE, NONE } from "../constants.ts";
import type { FlowGraph } from "../graph.ts";
import { Heap } from "../heap.ts";
import { DoubleLines } from "./double-lines.ts";
import type { Forest } from "./forest.ts";
import { type ParametricFlows, scramble } from "./parametric-flows.ts";

const LARGEST_AMOUNT = 2n ** 900n;
const INTAKES = 32;
const LEAST_INTAKE = 2048;
const SAMPLES = 16 * INTAKES;

export function fitsDoubles({ capacity, weight }: FlowGraph): boolean {
  if (sumWholes(weight) > Number.MAX_SAFE_INTEGER) return false;
  return capacity instanceof Float64Array || capacity.every((amount) => amount < LARGEST_AMOUNT);
}

export class DoubleFlows implements ParametricFlows {
  isFull = false;
  private readonly graph: FlowGraph;
  private readonly forest: Forest;
  private readonly state: Uint8Array;
  private readonly lines: DoubleLines;
  private readonly toPassOn: Float64Array;
  /** Its items are the slots, and after them the arcs, for their events outside the forest. */
  private readonly heap: Heap;
  private readonly slotCount: number;
  private horizon = -Infinity;

  constructor(graph: FlowGraph, forest: Forest, state: Uint8Array) {
    this.graph = graph;
    this.forest = forest;
    this.state = state;
    this.slotCount = forest.arcIn.length;
    this.lines = new DoubleLines(graph);
    this.toPassOn = new Float64Array(graph.nodeCount);
    this.heap = new Heap(this.slotCount + state.length, () => false);
    for (let slot = 0; slot < this.slotCount; slot++) {
      if (forest.arcIn[slot] === NONE) continue;
      this.lines.fill(slot, forest.arcIn[slot], BOTH_WAYS);
      this.lines.watchUntil(slot, this.horizon);
    }
  }

  advance(): number {
    const { heap, lines, slotCount } = this;
    for (;;) {
      const item = heap.first();
      if (item === NONE) {
        if (this.horizon === Number.MAX_VALUE) return NONE;
        this.takeIn();
        continue;
      }
      const arc = item < slotCount ? this.forest.arcIn[item] : item - slotCount;
      if (arc === NONE) {
        heap.removeFirst();
        continue;
      }
      if (item < slotCount) {
        this.isFull = lines.findTreeEvent(item);
        lines.watchUntil(item, Math.min(lines.time, this.horizon));
      } else lines.findOuterEvent(arc, this.state[arc]);
      if (lines.time > this.horizon) heap.removeFirst();
      else if (heap.isFirstBefore(lines.time, lines.timeLow)) heap.postponeFirst(lines.time, lines.timeLow);
      else {
        heap.removeFirst();
        lines.raiseFloor();
        return arc;
      }
    }
  }

  schedule(arc: number): void {
    const { lines } = this;
    lines.findOuterEvent(arc, this.state[arc]);
    if (lines.time <= this.horizon) this.heap.bringForward(this.slotCount + arc, lines.time, lines.timeLow);
  }

  sendWeight(arc: number): void {
    this.send(this.lines.weight[arc]);
  }

  sendWeights(arcs: readonly number[], sign: number): void {
    const { forest, toPassOn, lines } = this;
    const { tail, head } = this.graph;
    for (const arc of arcs) {
      toPassOn[tail[arc]] += sign * lines.weight[arc];
      toPassOn[head[arc]] -= sign * lines.weight[arc];
    }
    for (let at = 0; at < forest.pathLength; at++) {
      const node = forest.path[at];
      const slope = toPassOn[node];
      if (slope === 0) continue;
      toPassOn[node] = 0;
      toPassOn[forest.getParent(node)] += slope;
      lines.prepareTilt(slope);
      if (lines.tilt(forest.getUpward(node))) this.scheduleSlot(forest.getUpward(node) >> 1);
    }
  }

  divert(slot: number, enteringEnd: number): void {
    const { lines } = this;
    this.send(lines.findOvershoot(slot, this.isFull));
    lines.fill(slot, enteringEnd >> 1, this.state[enteringEnd >> 1]);
    lines.watchUntil(slot, this.horizon);
    if (lines.tilt(2 * slot + (enteringEnd & 1))) this.scheduleSlot(slot);
  }

  private send(slope: number): void {
    const { lines } = this;
    const { path, pathLength } = this.forest;
    lines.prepareTilt(slope);
    for (let at = 0; at < pathLength; at++) if (lines.tilt(path[at])) this.scheduleSlot(path[at] >> 1);
  }

  private scheduleSlot(slot: number): void {
    const { lines } = this;
    lines.findTreeEvent(slot);
    if (lines.time > lines.getWatchedUntil(slot)) return;
    lines.watchUntil(slot, lines.time);
    this.heap.bringForward(slot, lines.time, lines.timeLow);
  }

  private takeIn(): void {
    const { state, lines } = this;
    const { arcIn } = this.forest;
    const horizon = this.chooseHorizon();
    this.horizon = horizon;
    for (let arc = 0; arc < state.length; arc++) {
      if (state[arc] & BOTH_WAYS && lines.mayMeetFloor(arc, state[arc], horizon)) this.schedule(arc);
    }
    for (let slot = 0; slot < arcIn.length; slot++) {
      if (arcIn[slot] === NONE) continue;
      lines.watchUntil(slot, horizon);
      if (lines.mayLeaveBounds(slot)) this.scheduleSlot(slot);
    }
  }

  /** The time of a sampled event, so that the heap gets at least that one. */
  private chooseHorizon(): number {
    const { state, lines } = this;
    if (state.length <= LEAST_INTAKE) return Number.MAX_VALUE;
    const sample = new Float64Array(SAMPLES);
    for (let at = 0; at < SAMPLES; at++) {
      const arc = scramble(at) % state.length;
      if (state[arc] === IN_TREE) lines.findTreeEvent(this.forest.findSlot(arc));
      else lines.findOuterEvent(arc, state[arc]);
      sample[at] = lines.time;
    }
    const share = Math.max(1 / INTAKES, LEAST_INTAKE / state.length);
    return Math.min(Number.MAX_VALUE, sample.sort()[Math.floor(share * SAMPLES)]);
  }
}
