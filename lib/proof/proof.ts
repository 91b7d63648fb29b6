import type { Fraction } from "../market/fraction.ts";
import type { Wholes } from "../market/wholes.ts";

/** A rank for every node, and a level for every gap between neighbouring ranks. */
export interface Ranking {
  readonly source: number;
  readonly sink: number;
  /** By node number. */
  readonly rank: Int32Array;
  /** `gaps[r]` lies between ranks r and r + 1, and is a level index. */
  readonly gaps: Int32Array;
}

/** Node potentials, 0 or more, in units of the network's `1 / costScale`. */
export interface Prices {
  readonly source: bigint;
  readonly sink: bigint;
  readonly node: Wholes;
}

/** Node potentials for a flow in which only the nodes' own arcs cost anything: each its class's place in the order. */
export interface PriorityPrices {
  readonly source: number;
  readonly sink: number;
  readonly node: Int32Array;
}

/** An optimality proof: all that a solver hands over. The flows follow from it, and the checker works them out. */
export interface Proof {
  /** Rising strictly from 0, in the market's own unit for each 1 of weight. */
  readonly levels: readonly Fraction[];
  /** Shows that the links' flows are as even as they can be. */
  readonly links: Ranking;
  /** Where there are several classes, shows that each is served as fully as it can be, in their order. */
  readonly priorities?: PriorityPrices | undefined;
  /** Under the egalitarian rule, fixes what each node ships and receives. */
  readonly totals?: Ranking;
  /** From format 2, shows that the cost is least. */
  readonly prices?: Prices;
}

/** In place of a level index, for an arc that carries its capacity. */
export const FULL = -1;
