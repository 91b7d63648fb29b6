import type { Proof, Ranking } from "../legacy/proof/proof.ts";
import { type Level, sortLevels } from "./exact/sort-levels.ts";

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
  const rankingFrom = ({ rank, gaps }: Hierarchy, firstLevel: number): Ranking => ({
    source: rank[rank.length - 2],
    sink: rank[rank.length - 1],
    rank: rank.subarray(0, -2),
    gaps: gaps.map((level) => indexOf[firstLevel + level]),
  });
  return { levels, links: rankingFrom(links, 0), totals: totals && rankingFrom(totals, links.levels.length) };
}
