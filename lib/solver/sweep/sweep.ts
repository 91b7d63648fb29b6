// One sweep of a floor λ under the fair arcs, from 0 upwards, which finds every cut that goes tight on the way. It is a
// parametric network simplex method, with a few events for each arc, each of which costs a path in a tree.
//
// The invariant is a flow that keeps each node's balance and gives each free arc at least its weight times λ. Each
// component has a spanning tree. An arc outside it rests at a constant flow or rides on the floor, so the flow of a
// tree arc is a straight line in λ. The floor rises to the next event:
//
//   - it reaches a resting arc, which starts to ride, or a capacity, where the arc is fixed;
//   - a tree arc reaches a bound, and an arc with residual capacity across its cut takes over. If there is none, the
//     cut is tight: its arcs are fixed, and the component is split in two with a gap of level λ.
//
// Ties cannot make it cycle. A tree keeps the invariant over one interval of λ, so it can come back only while λ stands
// still, which takes two events at the same λ. Every capacity and first flow is perturbed by its own tiny amount, which
// parts such events. Splits that are right for small enough perturbations are right for none, since each condition on
// them is a weak inequality. That makes a cycle unlikely. What rules it out is the count: a sweep gives up after a
// fixed number of events for each arc, many times the usual, and the next has finer perturbations.
//
// Only the splits are kept. No rounded number leaves this folder.

import { markPositive } from "../../market/wholes.ts";
import { AT_CAPACITY, AT_ZERO, CAN_FALL, CAN_RISE, FIXED, IN_TREE, NONE, STILL_FREE } from "../constants.ts";
import { type Adjacency, buildAdjacency, type FlowGraph, findDirections } from "../graph.ts";
import { BigintFlows } from "./bigint-flows.ts";
import { CutSearch } from "./cut-search.ts";
import { DoubleFlows, fitsDoubles } from "./double-flows.ts";
import { Forest } from "./forest.ts";
import type { ParametricFlows } from "./parametric-flows.ts";

const EVENTS_BETWEEN_REPORTS = 4096;
const EVENTS_AN_ARC = 32;

export interface Splits {
  readonly adjacency: Adjacency;
  /** The nodes that split s took off its component are `nodes[first[s]]` up to `nodes[first[s + 1]]`. */
  readonly first: number[];
  readonly nodes: number[];
  /** Whether they rank below the rest of the component. */
  readonly goesBelow: boolean[];
  /** By arc: the split at whose level it was fixed, or AT_CAPACITY, AT_ZERO or STILL_FREE. */
  readonly fixedAt: Int32Array;
}

/** Sweeps with `bits` binary places, or in pairs of doubles for 0. Undefined where it gives up. */
export function sweep(graph: FlowGraph, bits: number, progress: (done: number) => void): Splits | undefined {
  progress(0);
  if (bits === 0 && !fitsDoubles(graph)) return undefined;
  return new Sweep(graph, bits).run((EVENTS_AN_ARC + bits) * graph.tail.length, progress);
}

class Sweep {
  private readonly graph: FlowGraph;
  private readonly state: Uint8Array;
  private readonly isFair: Uint8Array;
  private readonly forest: Forest;
  private readonly search: CutSearch;
  private readonly flows: ParametricFlows;
  private readonly splits: Splits;
  private fixedCount = 0;

  constructor(graph: FlowGraph, bits: number) {
    const adjacency = buildAdjacency(graph);
    const state = findDirections(graph.capacity, graph.flow);
    this.graph = graph;
    this.state = state;
    this.isFair = markPositive(graph.weight);
    this.forest = new Forest(graph, adjacency, state);
    this.search = new CutSearch(adjacency, this.forest, state);
    this.flows =
      bits === 0 ? new DoubleFlows(graph, this.forest, state) : new BigintFlows(graph, this.forest, state, bits);
    const riding: number[] = [];
    for (let arc = 0; arc < state.length; arc++) if (state[arc] === CAN_RISE) riding.push(arc);
    this.flows.sendWeights(riding, -1);
    const fixedAt = new Int32Array(state.length).fill(STILL_FREE);
    this.splits = { adjacency, first: [0], nodes: [], goesBelow: [], fixedAt };
  }

  run(eventsAllowed: number, progress: (done: number) => void): Splits | undefined {
    const { flows, state, forest } = this;
    const { tail, head } = this.graph;
    let events = 0;
    for (let arc = flows.advance(); arc !== NONE; arc = flows.advance()) {
      if (++events > eventsAllowed) return undefined;
      if (events % EVENTS_BETWEEN_REPORTS === 0) progress(this.fixedCount / state.length);
      if (state[arc] === IN_TREE) this.pivot(arc);
      else if (state[arc] === CAN_FALL) this.fix(arc, AT_CAPACITY);
      else if (state[arc] === CAN_RISE) {
        forest.findPath(tail[arc], head[arc]);
        flows.sendWeight(arc);
        this.fix(arc, AT_CAPACITY);
      } else {
        forest.findPath(head[arc], tail[arc]);
        flows.sendWeight(arc);
        state[arc] = CAN_RISE;
        flows.schedule(arc);
      }
    }
    return this.splits;
  }

  private fix(arc: number, at: number): void {
    this.state[arc] = FIXED;
    this.fixedCount++;
    this.splits.fixedAt[arc] = at;
  }

  private pivot(leaving: number): void {
    const { flows, state, forest } = this;
    const { tail, head } = this.graph;
    const { isFull } = flows;
    const top = forest.findChild(leaving);
    const outwards = isFull === (top === tail[leaving]);
    const innerEnd = this.search.find(top, leaving, outwards);
    if (innerEnd === NONE) {
      this.split(top, leaving, isFull);
      return;
    }
    const entering = innerEnd >> 1;
    const inner = innerEnd & 1 ? head[entering] : tail[entering];
    const outer = innerEnd & 1 ? tail[entering] : head[entering];
    const ancestor = outwards ? forest.findPath(outer, inner) : forest.findPath(inner, outer);
    flows.divert(forest.getUpward(top) >> 1, outwards ? innerEnd : innerEnd ^ 1);
    forest.rehang(top, inner, outer, innerEnd, ancestor);
    state[entering] = IN_TREE;
    state[leaving] = isFull ? CAN_FALL : CAN_RISE;
    flows.schedule(leaving);
  }

  private split(top: number, leaving: number, isFull: boolean): void {
    const { state, forest, search, splits, isFair } = this;
    const { first, neighbour, arcEnd } = splits.adjacency;
    const { nodes, found, sends } = search.tight;
    const split = splits.goesBelow.length;
    const riding: number[] = [];
    for (let index = 0; index < found; index++) {
      const node = nodes[index];
      splits.nodes.push(node);
      for (let at = first[node]; at < search.last[node]; at++) {
        const arc = arcEnd[at] >> 1;
        if (state[arc] === FIXED || arc === leaving || search.isInTightSide(neighbour[at])) continue;
        if (state[arc] === CAN_RISE && isFair[arc]) riding.push(arc);
        this.fix(arc, state[arc] === CAN_FALL ? AT_CAPACITY : isFair[arc] ? split : AT_ZERO);
      }
    }
    if (riding.length > 0) {
      forest.joinPaths(riding);
      this.flows.sendWeights(riding, 1);
    }
    // Last, since every slope that was taken out above passed through it.
    this.fix(leaving, isFull ? AT_CAPACITY : isFair[leaving] ? split : AT_ZERO);
    splits.first.push(splits.nodes.length);
    splits.goesBelow.push(sends);
    forest.makeRoot(top);
  }
}
