import { lowestGapOf } from "../../legacy/proof/lowest-gap.ts";
import { AT_CAPACITY, AT_ZERO } from "../constants.ts";
import { asDoubles, type FlowGraph } from "../graph.ts";
import type { Splits } from "../sweep/sweep.ts";
import { exactLevels } from "./levels.ts";
import { layOutRanks, type Ranks } from "./ranks.ts";
import { KEY_SCALE, type Level, type SortedLevels, sortLevels } from "./sort-levels.ts";

export interface Confirmed extends Ranks {
  /** Rising, in the graph's units. */
  readonly levels: readonly Level[];
}

/** Turns a sweep's splits into exact ranks and levels, or gives undefined if rounding led the sweep astray. */
export function confirm(graph: FlowGraph, componentOf: Int32Array, splits: Splits): Confirmed | undefined {
  const bySplit = exactLevels(graph, splits);
  if (bySplit === undefined) return undefined;
  const sorted = sortLevels(bySplit);
  const ranks = layOutRanks(componentOf, componentOf[componentOf.length - 1] + 1, splits, sorted.indexOf);
  return givesSameFlows(graph, splits, sorted, ranks) ? { ...ranks, levels: sorted.levels } : undefined;
}

/** The levels balance every node if each arc carries what the sweep fixed it at. Do the ranks give it just that? */
function givesSameFlows(graph: FlowGraph, { fixedAt }: Splits, sorted: SortedLevels, { rank, gaps }: Ranks): boolean {
  const { tail, head, capacity, isFair } = graph;
  const { levels, indexOf } = sorted;
  const lowestGap = lowestGapOf(gaps);
  const roughCapacity = asDoubles(capacity);
  const keys = new Float64Array(levels.length).map((_, level) => levels[level].key);
  /** Negative, zero or positive as an arc's capacity is below, at or above a level. */
  const roomAbove = (arc: number, level: number): number =>
    roughCapacity[arc] * KEY_SCALE - keys[level] ||
    Number(BigInt(capacity[arc]) * levels[level].denominator - levels[level].numerator);

  for (let arc = 0; arc < fixedAt.length; arc++) {
    const [from, to, fixed] = [rank[tail[arc]], rank[head[arc]], fixedAt[arc]];
    if (!isFair[arc]) {
      if (from > to ? fixed !== AT_ZERO : from < to && fixed !== AT_CAPACITY) return false;
      continue;
    }
    if (fixed < 0 && fixed !== AT_CAPACITY) return false;
    const residual = fixed === AT_CAPACITY ? 0 : roomAbove(arc, indexOf[fixed]);
    if (residual < 0) return false;
    if (residual > 0 && (from <= to || lowestGap(from, to) !== indexOf[fixed])) return false;
    if (residual === 0 && from > to && roomAbove(arc, lowestGap(from, to)) > 0) return false;
  }
  return true;
}
