import { type Fraction, fractionOf } from "../../market/fraction.ts";
import type { RankingDocument, RankingsDocument } from "../market/result.ts";

/** A rank for every node, and a level for every gap between neighbouring ranks. */
export interface Ranking {
  readonly source: number;
  readonly sink: number;
  /** By node number: suppliers first, then demanders. */
  readonly rank: Int32Array;
  /** `gaps[r]` lies between ranks r and r + 1, and is an index into the proof's levels. */
  readonly gaps: Int32Array;
}

/** All that a solver hands over. The flows follow from it, and the checker works them out. */
export interface Proof {
  /** Rising strictly from 0, in the market's own unit. */
  readonly levels: readonly Fraction[];
  /** Shows that the flows are edge-fair. */
  readonly links: Ranking;
  /** Under the egalitarian rule, fixes the nodes' totals, which `links` then takes as the supplies and demands. */
  readonly totals?: Ranking;
}

/** The level of a link that carries its capacity. */
export const FULL = -1;

export { Rejection } from "../../proof/rejection.ts";

export function rankingsDocument({ links, totals }: Proof, supplierCount: number): RankingsDocument {
  return {
    ...rankingDocument(links, supplierCount),
    ...(totals && { totals: rankingDocument(totals, supplierCount) }),
  };
}

export function proofFromDocument(levels: readonly string[], rankings: RankingsDocument): Proof {
  const { totals } = rankings;
  return { levels: levels.map(fractionOf), links: rankingOf(rankings), totals: totals && rankingOf(totals) };
}

function rankingDocument({ source, sink, rank, gaps }: Ranking, supplierCount: number): RankingDocument {
  const ranks = Array.from(rank);
  return {
    source,
    sink,
    suppliers: ranks.slice(0, supplierCount),
    demanders: ranks.slice(supplierCount),
    gaps: Array.from(gaps),
  };
}

function rankingOf({ source, sink, suppliers, demanders, gaps }: RankingDocument): Ranking {
  return { source, sink, rank: new Int32Array(suppliers.concat(demanders)), gaps: new Int32Array(gaps) };
}
