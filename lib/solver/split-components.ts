import { gcd } from "../market/fraction.ts";
import { groupBy } from "../support/group-by.ts";
import { type Batch, dealBatches } from "./batches.ts";
import type { Components } from "./components.ts";
import { type Confirmed, confirm } from "./exact/confirm.ts";
import { type Level, levelOf, ZERO_LEVEL } from "./exact/sort-levels.ts";
import { refuseTooManyBits } from "./exact/too-long.ts";
import type { FlowGraph } from "./graph.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { sweep } from "./sweep/sweep.ts";

/** How hard to try, and whom to tell. */
export interface SweepOptions {
  /** The binary places of each attempt at a batch, in turn. 0 stands for doubles. */
  readonly precisions: readonly number[];
  readonly progress: (phase: string, done: number) => void;
}

/**
 * Splits every component down to its last tight cut. `scaleAt` gives how many of the graph's units make one of the
 * market's, which may differ from component to component. Undefined if some batch defeats every precision.
 */
export function splitComponents(
  graph: FlowGraph,
  components: Components,
  scaleAt: (node: number) => bigint,
  { precisions, progress }: SweepOptions,
): Hierarchy | undefined {
  const rank = new Int32Array(graph.nodeCount);
  const gaps = new Int32Array(graph.nodeCount);
  const levels = [ZERO_LEVEL];
  let rankCount = 0;
  let nodesDone = 0;
  for (const batch of dealBatches(graph, components)) {
    const { nodes } = batch;
    const confirmed = splitBatch(batch, {
      precisions,
      progress: (phase, done) => progress(phase, (nodesDone + done * nodes.length) / graph.nodeCount),
    });
    if (confirmed === undefined) return undefined;
    const nodeRanked = new Int32Array(confirmed.gaps.length + 1);
    for (let at = 0; at < nodes.length; at++) {
      rank[nodes[at]] = rankCount + confirmed.rank[at];
      nodeRanked[confirmed.rank[at]] = nodes[at];
    }
    const byLevel = groupBy(confirmed.levels.length, confirmed.gaps);
    confirmed.levels.forEach((level, index) => {
      for (let at = byLevel.start[index], lastScale = 0n; at < byLevel.start[index + 1]; at++) {
        const gap = byLevel.items[at];
        const scale = scaleAt(nodeRanked[gap]);
        if (scale !== lastScale) levels.push(dividedBy(level, scale));
        lastScale = scale;
        gaps[rankCount + gap] = levels.length - 1;
      }
    });
    rankCount += nodeRanked.length;
    nodesDone += nodes.length;
  }
  return { rank, gaps: gaps.subarray(0, Math.max(0, rankCount - 1)), levels };
}

function splitBatch({ graph, componentOf }: Batch, { precisions, progress }: SweepOptions): Confirmed | undefined {
  for (const bits of precisions) {
    refuseTooManyBits(bits * graph.tail.length);
    const phase = bits === 0 ? "sweep" : `sweep at ${bits} bits`;
    const splits = sweep(graph, bits, (done) => progress(phase, done));
    progress("exact levels", 1);
    const confirmed = splits && confirm(graph, componentOf, splits);
    if (confirmed !== undefined) return confirmed;
  }
  return undefined;
}

function dividedBy(level: Level, scale: bigint): Level {
  if (scale === 1n) return level;
  const divisor = gcd(level.numerator, scale);
  return levelOf({ numerator: level.numerator / divisor, denominator: level.denominator * (scale / divisor) });
}
