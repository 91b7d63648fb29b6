// The exact level of each split, from the balance of the nodes that it cut off. Every other arc across that cut
// is full, empty or at an earlier level, so the arcs fixed by this split must share what is left, by their weights.
// The cost is one long addition for each such arc.
import { asDoubles, toBigint, WholeSum } from "../../market/wholes.ts";
import { AT_CAPACITY, STILL_FREE } from "../constants.ts";
import type { FlowGraph } from "../graph.ts";
import type { Splits } from "../sweep/sweep.ts";
import { FactoredSum, type Powers } from "./factored-sum.ts";
import { isSameLevel, type Level, makeLevel, TOLERANCE } from "./level.ts";
import type { LengthBudget } from "./too-long.ts";

/** More terms than this are put in order before they are added. */
const FEW_TERMS = 16;
const SPLITS_BETWEEN_REPORTS = 64;

/** By split. Undefined if a level, or the flow left for a node's last free arc, is out of bounds. */
export function findExactLevels(
  graph: FlowGraph,
  splits: Splits,
  budget: LengthBudget,
  progress: () => void,
): Level[] | undefined {
  const balances = new Balances(graph, splits);
  for (let split = 0; split < splits.goesBelow.length; split++) {
    if (split % SPLITS_BETWEEN_REPORTS === 0) progress();
    if (!balances.addLevel(split, budget)) return undefined;
  }
  return balances.leavesFreeArcsInBounds() ? balances.levels : undefined;
}

class Balances {
  readonly levels: Level[] = [];
  private readonly graph: FlowGraph;
  private readonly splits: Splits;
  /** By node: what it has yet to send out, less what it has yet to take in, once the full arcs are counted. */
  private readonly toSend: Float64Array | bigint[];
  private readonly sum = new FactoredSum();
  /** By split: its level's denominator. */
  private readonly powers: Powers[] = [];
  /** By split: the first in its run of equal levels. A sum takes the whole run as one term. */
  private readonly firstEqual: Int32Array;
  /** Scratch for a sum: the splits whose levels it holds, and by split, how many times. */
  private readonly terms: Int32Array;
  private readonly multiple: (bigint | undefined)[];

  constructor(graph: FlowGraph, splits: Splits) {
    const splitCount = splits.goesBelow.length;
    this.graph = graph;
    this.splits = splits;
    this.toSend = countFullArcs(graph, splits.fixedAt);
    this.firstEqual = new Int32Array(splitCount);
    this.terms = new Int32Array(splitCount);
    this.multiple = new Array(splitCount).fill(undefined);
  }

  addLevel(split: number, budget: LengthBudget): boolean {
    const { first, nodes, goesBelow } = this.splits;
    const sharing = this.sumBalance(nodes, first[split], first[split + 1], split, !goesBelow[split]);
    if (sharing === 0n || this.sum.numerator <= 0n) return false;
    const powers = this.sum.divide(sharing);
    const isRepeat = split > 0 && isSameLevel(this.sum, this.levels[split - 1]);
    const { numerator, denominator, bits } = this.sum;
    this.firstEqual[split] = isRepeat ? this.firstEqual[split - 1] : split;
    this.powers.push(isRepeat ? this.powers[split - 1] : powers);
    this.levels.push(isRepeat ? this.levels[split - 1] : makeLevel(numerator, denominator, bits));
    if (!isRepeat) budget.spend(bits, (split + 1) / goesBelow.length);
    return true;
  }

  /** Whether each node with just one free arc can balance by it. Nodes with more are left to the caller. */
  leavesFreeArcsInBounds(): boolean {
    const { nodeCount, tail, head } = this.graph;
    const { fixedAt } = this.splits;
    const weight = asDoubles(this.graph.weight);
    const capacity = asDoubles(this.graph.capacity);
    const freeArcs = new Int32Array(nodeCount);
    const estimate = asDoubles(this.toSend).slice();
    const error = estimate.map(Math.abs);
    const { first } = this.splits.adjacency;
    for (let arc = 0; arc < fixedAt.length; arc++) {
      if (fixedAt[arc] === STILL_FREE) {
        freeArcs[tail[arc]]++;
        freeArcs[head[arc]]++;
      } else if (fixedAt[arc] >= 0) {
        const flow = weight[arc] * this.levels[fixedAt[arc]].estimate;
        estimate[tail[arc]] -= flow;
        estimate[head[arc]] += flow;
        error[tail[arc]] += flow;
        error[head[arc]] += flow;
      }
    }
    for (let arc = 0; arc < fixedAt.length; arc++) {
      if (fixedAt[arc] !== STILL_FREE || (freeArcs[tail[arc]] > 1 && freeArcs[head[arc]] > 1)) continue;
      const isTail = freeArcs[tail[arc]] === 1;
      const node = isTail ? tail[arc] : head[arc];
      const flow = isTail ? estimate[node] : -estimate[node];
      const margin = TOLERANCE * error[node] * (first[node + 1] - first[node]);
      if (flow > margin && flow + margin < capacity[arc]) continue;
      this.sumBalance([node], 0, 1, this.levels.length, isTail);
      const { numerator, denominator } = this.sum;
      if (numerator < 0n || numerator > BigInt(this.graph.capacity[arc]) * denominator) return false;
    }
    return true;
  }

  /**
   * Sums what some nodes have yet to send, or to take in, after the splits before `split`. Gives the total weight of
   * their arcs that it fixed.
   */
  private sumBalance(nodes: readonly number[], start: number, end: number, split: number, isSent: boolean): bigint {
    const { multiple, terms, firstEqual, toSend } = this;
    const { fixedAt } = this.splits;
    const { first, arcEnd } = this.splits.adjacency;
    const { weight } = this.graph;
    const whole = new WholeSum();
    const sharing = new WholeSum();
    let termCount = 0;
    for (let index = start; index < end; index++) {
      const node = nodes[index];
      whole.add(isSent ? toSend[node] : -toSend[node]);
      for (let at = first[node]; at < first[node + 1]; at++) {
        const arc = arcEnd[at] >> 1;
        const fixed = fixedAt[arc];
        if (fixed === split) sharing.add(weight[arc]);
        if (fixed < 0 || fixed >= split) continue;
        const term = firstEqual[fixed];
        const before = multiple[term];
        if (before === undefined) terms[termCount++] = term;
        const change = toBigint(isSent === ((arcEnd[at] & 1) === 1) ? weight[arc] : -weight[arc]);
        multiple[term] = before === undefined ? change : before + change;
      }
    }
    this.sum.reset(whole.take());
    if (termCount > FEW_TERMS) terms.subarray(0, termCount).sort();
    for (let at = 0; at < termCount; at++) {
      this.sum.add(this.levels[terms[at]], this.powers[terms[at]], multiple[terms[at]] as bigint);
      multiple[terms[at]] = undefined;
    }
    return sharing.take();
  }
}

function countFullArcs(
  { nodeCount, tail, head, capacity, flow }: FlowGraph,
  fixedAt: Int32Array,
): Float64Array | bigint[] {
  if (flow instanceof Float64Array && capacity instanceof Float64Array) {
    const toSend = new Float64Array(nodeCount);
    for (let arc = 0; arc < fixedAt.length; arc++) {
      const open = flow[arc] - (fixedAt[arc] === AT_CAPACITY ? capacity[arc] : 0);
      toSend[tail[arc]] += open;
      toSend[head[arc]] -= open;
    }
    return toSend;
  }
  const toSend = new Array<bigint>(nodeCount).fill(0n);
  for (let arc = 0; arc < fixedAt.length; arc++) {
    const open = BigInt(flow[arc]) - (fixedAt[arc] === AT_CAPACITY ? BigInt(capacity[arc]) : 0n);
    if (open === 0n) continue;
    toSend[tail[arc]] += open;
    toSend[head[arc]] -= open;
  }
  return toSend;
}
