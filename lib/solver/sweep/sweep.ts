// Raises a common lower bound under the fair arcs, and finds every cut that becomes tight on the way. Each arc must carry
// at least its weight × λ, and we call λ the floor. It is a parametric network simplex method, with a few events for
// each arc, each of which costs a path in a tree.
//
// The flow always balances at every node, and keeps each free arc within its bounds. Each component has a spanning tree.
// An arc outside it keeps a constant flow or sits at its lower bound, so the flow of a tree arc is linear in λ. The floor
// rises to the next event:
//
//   - the lower bound reaches an arc's constant flow, and from then on the arc rises with it;
//   - the lower bound reaches an arc's capacity, and the arc is fixed there;
//   - a tree arc reaches a bound, and an arc with residual capacity across its cut takes over. If there is none, the
//     cut is tight: its arcs are fixed, and the component is split in two with a gap of level λ.
//
// The method could cycle only where two events fall at the same λ. So every capacity and initial flow is perturbed by
// its own tiny amount. Splits that are right under small enough perturbations remain right without them, since each
// condition on them is a weak inequality. Should a sweep cycle all the same, it gives up after a fixed number of events
// for each arc, and the next has finer perturbations.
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
    const atLowerBound: number[] = [];
    for (let arc = 0; arc < state.length; arc++) if (state[arc] === CAN_RISE) atLowerBound.push(arc);
    this.flows.sendWeights(atLowerBound, -1);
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
    const atLowerBound: number[] = [];
    for (let index = 0; index < found; index++) {
      const node = nodes[index];
      splits.nodes.push(node);
      for (let at = first[node]; at < search.last[node]; at++) {
        const arc = arcEnd[at] >> 1;
        if (state[arc] === FIXED || arc === leaving || search.isInTightSide(neighbour[at])) continue;
        if (state[arc] === CAN_RISE && isFair[arc]) atLowerBound.push(arc);
        this.fix(arc, state[arc] === CAN_FALL ? AT_CAPACITY : isFair[arc] ? split : AT_ZERO);
      }
    }
    if (atLowerBound.length > 0) {
      forest.joinPaths(atLowerBound);
      this.flows.sendWeights(atLowerBound, 1);
    }
    // Last, since every slope that was taken out above passed through it.
    this.fix(leaving, isFull ? AT_CAPACITY : isFair[leaving] ? split : AT_ZERO);
    splits.first.push(splits.nodes.length);
    splits.goesBelow.push(sends);
    forest.makeRoot(top);
  }
}
