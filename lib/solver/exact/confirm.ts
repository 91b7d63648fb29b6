// Turns a sweep's splits into exact ranks and levels. The levels balance every node if each arc carries what the sweep
// fixed it at, so the splits are right if the ranks give each arc just that. It takes one comparison for each arc.

import { asDoubles } from "../../market/wholes.ts";
import { AT_CAPACITY, AT_ZERO } from "../constants.ts";
import type { FlowGraph } from "../graph.ts";
import type { Splits } from "../sweep/sweep.ts";
import { type Level, type SortedLevels, sortLevels, TOLERANCE } from "./level.ts";
import { findExactLevels } from "./levels.ts";
import { LowestGaps, layOutRanks, type Ranks } from "./ranks.ts";
import type { LengthBudget } from "./too-long.ts";

export interface Confirmed extends Ranks {
  /** Rising, in the graph's units. */
  readonly levels: readonly Level[];
}

/** Undefined if rounding led the sweep astray. */
export function confirm(
  graph: FlowGraph,
  componentOf: Int32Array,
  splits: Splits,
  budget: LengthBudget,
  progress: () => void,
): Confirmed | undefined {
  const bySplit = findExactLevels(graph, splits, budget, progress);
  if (bySplit === undefined) return undefined;
  const sorted = sortLevels(bySplit);
  const ranks = layOutRanks(componentOf, componentOf[componentOf.length - 1] + 1, splits, sorted.indexOf);
  return givesSameFlows(graph, splits, sorted, ranks) ? { ...ranks, levels: sorted.levels } : undefined;
}

function givesSameFlows(graph: FlowGraph, { fixedAt }: Splits, sorted: SortedLevels, { rank, gaps }: Ranks): boolean {
  const { tail, head } = graph;
  const { levels, indexOf } = sorted;
  const lowestGaps = new LowestGaps(gaps);
  const capacity = asDoubles(graph.capacity);
  const weight = asDoubles(graph.weight);
  const estimates = new Float64Array(levels.length).map((_, index) => levels[index].estimate);
  /** Negative, zero or positive as an arc's capacity is below, at or above its weight times a level. */
  const compareCapacity = (arc: number, levelIndex: number): number => {
    const share = weight[arc] * estimates[levelIndex];
    if (Math.abs(capacity[arc] - share) > TOLERANCE * (capacity[arc] + share)) return capacity[arc] > share ? 1 : -1;
    const { numerator, denominator } = levels[levelIndex];
    const difference = BigInt(graph.capacity[arc]) * denominator - BigInt(graph.weight[arc]) * numerator;
    return difference > 0n ? 1 : difference < 0n ? -1 : 0;
  };

  for (let arc = 0; arc < fixedAt.length; arc++) {
    const from = rank[tail[arc]];
    const to = rank[head[arc]];
    const fixed = fixedAt[arc];
    if (weight[arc] === 0) {
      if (from > to ? fixed !== AT_ZERO : from < to && fixed !== AT_CAPACITY) return false;
      continue;
    }
    if (fixed < 0 && fixed !== AT_CAPACITY) return false;
    const residual = fixed === AT_CAPACITY ? 0 : compareCapacity(arc, indexOf[fixed]);
    if (residual < 0) return false;
    if (residual > 0 && (from <= to || lowestGaps.between(to, from) !== indexOf[fixed])) return false;
    if (residual === 0 && from > to && compareCapacity(arc, lowestGaps.between(to, from)) > 0) return false;
  }
  return true;
}
