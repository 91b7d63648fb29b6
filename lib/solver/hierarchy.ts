// Puts the rankings of a proof on one rising list of distinct levels, at the cost of one sort.
import type { Proof, Ranking } from "../proof/proof.ts";
import { type Level, sortLevels } from "./exact/level.ts";

/** Ranks for a graph's nodes, and for each gap between them an index into `levels`. */
export interface Hierarchy {
  readonly rank: Int32Array;
  readonly gaps: Int32Array;
  /** In lowest terms and the market's own unit. The first is 0; the rest may repeat, and come in any order. */
  readonly levels: readonly Level[];
}

/** The source and the sink are the last two nodes of each hierarchy. */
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
