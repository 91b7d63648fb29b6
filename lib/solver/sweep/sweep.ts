// One sweep of a floor λ under the fair arcs, from 0 upwards, which finds every cut that goes tight on the way.
//
// The invariant is a flow that keeps each node's balance and gives each free fair arc at least λ. Each component has a
// spanning tree. An arc outside it rests at a constant flow or rides on the floor, so the flow of a tree arc is a
// straight line in λ. The floor rises to the next event:
//
//   - it reaches a resting arc, which starts to ride, or a capacity, where the arc is fixed;
//   - a tree arc reaches a bound, and an arc with residual across its cut takes over. If there is none the cut is tight:
//     its arcs are fixed, and the component is split in two with a gap of level λ.
//
// Ties cannot make it cycle. A tree keeps the invariant over one interval of λ, so it can come back only while λ stands
// still, which takes two events at the same λ. The flows perturbations every capacity and starting flow by its own tiny random
// amount, which parts such events; and splits that are right for small enough perturbations are right for none, since each
// condition on them is a weak inequality. That makes a cycle unlikely. What rules it out is the count: a sweep gives up
// after a fixed number of events for each arc, some sixteen times the usual, and the next has new and finer perturbations.
//
// Only the splits are kept. No rounded number leaves this folder.

import { AT_CAPACITY, AT_ZERO, CAN_FALL, CAN_RISE, FIXED, IN_TREE, NONE, STILL_FREE } from "../constants.ts";
import { type Adjacency, buildAdjacency, type FlowGraph, findDirections } from "../graph.ts";
import { BigintFlows } from "./bigint-flows.ts";
import { CutSearch } from "./cut-search.ts";
import { DoubleFlows, fitsDoubles } from "./double-flows.ts";
import { Forest } from "./forest.ts";
import type { ParametricFlows } from "./parametric-flows.ts";

const EVENTS_BETWEEN_REPORTS = 4096;
const EVENTS_AN_ARC = 16;

export interface Splits {
  /** The nodes that split s took off its component are `nodes[first[s]]` up to `nodes[first[s + 1]]`. */
  readonly first: number[];
  readonly nodes: number[];
  /** Whether they rank below the rest of the component. */
  readonly goesBelow: boolean[];
  /** By arc: the split at whose level it was fixed, or AT_CAPACITY, AT_ZERO or STILL_FREE. */
  readonly fixedAt: Int32Array;
}

/** Sweeps with `bits` binary places, or in doubles for 0. Undefined where it gives up. */
export function sweep(graph: FlowGraph, bits: number, progress: (done: number) => void): Splits | undefined {
  progress(0);
  if (bits === 0 && !fitsDoubles(graph)) return undefined;
  return new Sweep(graph, bits).run((EVENTS_AN_ARC + bits) * graph.tail.length, progress);
}

class Sweep {
  private readonly graph: FlowGraph;
  private readonly adjacency: Adjacency;
  private readonly state: Uint8Array;
  private readonly forest: Forest;
  private readonly search: CutSearch;
  private readonly flows: ParametricFlows;
  private readonly splits: Splits;
  private fixedCount = 0;

  constructor(graph: FlowGraph, bits: number) {
    this.graph = graph;
    this.adjacency = buildAdjacency(graph);
    this.state = findDirections(graph);
    // An empty fair arc is perturbed off the floor, so that all start by resting.
    for (let arc = 0; arc < this.state.length; arc++) if (graph.isFair[arc]) this.state[arc] |= CAN_FALL;
    this.forest = new Forest(this.adjacency, this.state);
    this.search = new CutSearch(this.adjacency, this.forest, this.state);
    this.flows = bits === 0 ? new DoubleFlows(graph, this.state) : new BigintFlows(graph, this.state, bits);
    this.splits = { first: [0], nodes: [], goesBelow: [], fixedAt: new Int32Array(graph.tail.length).fill(STILL_FREE) };
  }

  run(eventsAllowed: number, progress: (done: number) => void): Splits | undefined {
    const { flows, state, forest } = this;
    const { tail, head } = this.graph;
    let events = 0;
    for (let arc = flows.advance(); arc >= 0; arc = flows.advance()) {
      if (++events > eventsAllowed) return undefined;
      if (events % EVENTS_BETWEEN_REPORTS === 0) progress(this.fixedCount / state.length);
      if (state[arc] === IN_TREE) this.pivot(arc);
      else if (state[arc] === CAN_FALL) this.fix(arc, AT_CAPACITY);
      else if (state[arc] === CAN_RISE) {
        forest.send(tail[arc], head[arc], 1, flows);
        this.fix(arc, AT_CAPACITY);
      } else {
        forest.send(head[arc], tail[arc], 1, flows);
        state[arc] = CAN_RISE;
        flows.holdAtFloor(arc);
      }
    }
    return this.splits;
  }

  private fix(arc: number, at: number): void {
    this.state[arc] = FIXED;
    this.fixedCount++;
    this.splits.fixedAt[arc] = at;
    this.flows.retire(arc);
  }

  private pivot(arc: number): void {
    const { flows, state, forest } = this;
    const { tail, head, isFair } = this.graph;
    const slope = flows.slopeOf(arc);
    const isFull = slope > 0;
    const top = forest.hangsBy(tail[arc], 2 * arc) ? tail[arc] : head[arc];
    const outwards = isFull === (top === tail[arc]);
    const innerEnd = this.search.find(top, outwards);
    if (innerEnd === NONE) {
      state[arc] = isFull ? CAN_FALL : CAN_RISE;
      this.split(top, arc);
      return;
    }
    const entering = innerEnd >> 1;
    const inner = innerEnd & 1 ? head[entering] : tail[entering];
    const outer = innerEnd & 1 ? tail[entering] : head[entering];
    const diverted = isFull ? slope : isFair[arc] - slope;
    const outflow = outwards ? diverted : -diverted;
    const ancestor = forest.send(outer, inner, outflow, flows);
    flows.tilt(entering, innerEnd & 1 ? -outflow : outflow);
    forest.rehang(top, inner, outer, innerEnd, ancestor);
    state[entering] = IN_TREE;
    state[arc] = isFull ? CAN_FALL : CAN_RISE;
    if (isFull) flows.holdAtCapacity(arc);
    else flows.holdAtFloor(arc);
  }

  private split(top: number, leaving: number): void {
    const { flows, state, forest, search, splits } = this;
    const { first, neighbour, arcEnd } = this.adjacency;
    const { tail, head, isFair } = this.graph;
    const { nodes, found, sends } = search.tight;
    const split = splits.goesBelow.length;
    const fixInCut = (arc: number): void =>
      this.fix(arc, state[arc] === CAN_FALL ? AT_CAPACITY : isFair[arc] ? split : AT_ZERO);
    const riding: number[] = [];
    for (let index = 0; index < found; index++) {
      const node = nodes[index];
      splits.nodes.push(node);
      for (let at = first[node]; at < search.last[node]; at++) {
        const arc = arcEnd[at] >> 1;
        if (state[arc] === FIXED || arc === leaving || search.isInTightSide(neighbour[at])) continue;
        if (state[arc] === CAN_RISE && isFair[arc]) riding.push(tail[arc], head[arc]);
        fixInCut(arc);
      }
    }
    if (riding.length === 2) forest.send(riding[0], riding[1], 1, flows);
    else if (riding.length > 2) forest.sendAll(riding, flows);
    // Last, since every slope that was taken out above passed through it.
    fixInCut(leaving);
    splits.first.push(splits.nodes.length);
    splits.goesBelow.push(sends);
    forest.makeRoot(top);
  }
}
