// Divides a flow fairly: splits each component down to its last tight cut, a batch at a time.
//
// A sweep rounds, so its splits are kept only once exact arithmetic has confirmed them. Where it does not, the batch
// is swept again in fixed point, with four times as many places each time. The cost is nearly always one sweep.

import { limits } from "../limits.ts";
import { type Fraction, inLowestTerms } from "../market/fraction.ts";
import type { Proof, Ranking } from "../proof/proof.ts";
import { groupBy } from "../support/group-by.ts";
import { type Batch, dealBatches } from "./batches.ts";
import type { Components } from "./components.ts";
import { type Confirmed, confirm } from "./exact/confirm.ts";
import { type Level, multiplyLevel, sortLevels, ZERO_LEVEL } from "./exact/level.ts";
import { LengthBudget } from "./exact/too-long.ts";
import type { FlowGraph } from "./graph.ts";
import { sweep } from "./sweep/sweep.ts";

/** Told what a long run is doing, and how much of that phase is done, from 0 to 1. */
export type Progress = (phase: string, done: number) => void;

/** The binary places of each attempt, where 0 stands for pairs of doubles. The last parts any two levels allowed. */
const PRECISIONS = [0, 256, 1024, 4096, 16_384, 65_536, 262_144, 1_048_576];

export interface Division {
  readonly graph: FlowGraph;
  /** The residual graph, and its components. */
  readonly directions: Uint8Array;
  readonly components: Components;
  /** What a level of 1 in the graph is in the market. It may differ from one component to another. */
  readonly unitAt: (node: number) => Fraction;
}

/** The hierarchy at ever higher precision, for a caller that has a further way to find one wrong. */
export function* splitComponents(division: Division, progress: Progress): Generator<Hierarchy, never> {
  for (let skipped = 0; ; skipped++) yield splitAll(division, PRECISIONS.slice(skipped), progress);
}

function splitAll(
  { graph, directions, components, unitAt }: Division,
  precisions: number[],
  progress: Progress,
): Hierarchy {
  const rank = new Int32Array(graph.nodeCount);
  const gaps = new Int32Array(graph.nodeCount);
  const levels = [ZERO_LEVEL];
  let budget = new LengthBudget(hasWeights(graph));
  let rankCount = 0;
  let nodesDone = 0;
  for (const batch of dealBatches(graph, directions, components)) {
    const { nodes } = batch;
    const confirmed = splitBatch(batch, precisions, budget, (phase, done) =>
      progress(phase, (nodesDone + done * nodes.length) / graph.nodeCount),
    );
    budget = confirmed.budget;
    const nodeRanked = new Int32Array(confirmed.gaps.length + 1);
    for (let at = 0; at < nodes.length; at++) {
      rank[nodes[at]] = rankCount + confirmed.rank[at];
      nodeRanked[confirmed.rank[at]] = nodes[at];
    }
    const byLevel = groupBy(confirmed.levels.length, confirmed.gaps);
    for (const [index, level] of confirmed.levels.entries()) {
      let lastUnit: Fraction | undefined;
      for (let at = byLevel.start[index]; at < byLevel.start[index + 1]; at++) {
        const gap = byLevel.items[at];
        const unit = unitAt(nodeRanked[gap]);
        if (unit !== lastUnit) levels.push(multiplyLevel(level, unit));
        lastUnit = unit;
        gaps[rankCount + gap] = levels.length - 1;
      }
    }
    rankCount += nodeRanked.length;
    nodesDone += nodes.length;
  }
  return { rank, gaps: gaps.subarray(0, rankCount - 1), levels };
}

function splitBatch(
  { graph, componentOf }: Batch,
  precisions: number[],
  budgetBefore: LengthBudget,
  progress: Progress,
): Confirmed & { budget: LengthBudget } {
  for (const bits of precisions) {
    if (bits * graph.tail.length > limits.solverBits) break;
    const phase = bits === 0 ? "sweep" : `sweep at ${bits} bits`;
    const splits = sweep(graph, bits, (done) => progress(phase, done));
    const budget = budgetBefore.forBatch();
    const confirmed = splits && confirm(graph, componentOf, splits, budget, () => progress("exact levels", 1));
    if (confirmed !== undefined) return { ...confirmed, budget };
  }
  return budgetBefore.refuseTooClose();
}

function hasWeights({ weight }: FlowGraph): boolean {
  for (let arc = 0; arc < weight.length; arc++) if (weight[arc] > 1) return true;
  return false;
}

/** The unit of a level where amounts are counted in 1/`scale` and weights in 1/`weightScale`. */
export function findLevelUnit(scale: bigint, weightScale: bigint): Fraction {
  return inLowestTerms({ numerator: weightScale, denominator: scale });
}

/** Ranks for a graph's nodes, and for each gap between them an index into `levels`. */
export interface Hierarchy {
  readonly rank: Int32Array;
  readonly gaps: Int32Array;
  /** In lowest terms and the market's own unit. The first is 0; the rest may repeat, and come in any order. */
  readonly levels: readonly Level[];
}

/** Puts the rankings on one rising list of distinct levels. The source and the sink are the last two nodes of each. */
export function assembleProof(links: Hierarchy, totals?: Hierarchy): Proof {
  const { levels, indexOf } = sortLevels(totals ? links.levels.concat(totals.levels) : links.levels);
  const toRanking = ({ rank, gaps }: Hierarchy, firstLevel: number): Ranking => ({
    source: rank[rank.length - 2],
    sink: rank[rank.length - 1],
    rank: rank.subarray(0, -2),
    gaps: gaps.map((level) => indexOf[firstLevel + level]),
  });
  return { levels, links: toRanking(links, 0), totals: totals && toRanking(totals, links.levels.length) };
}
