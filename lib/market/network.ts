import type { RowCounts } from "./arcs.ts";
import { type Market, marketFormat } from "./market.ts";
import { findScale, toWholes } from "./scale.ts";
import { type Unrolled, unroll } from "./unroll.ts";
import type { Wholes } from "./wholes.ts";

export const LEAST_PLACES = 9;

/** A market unrolled over its periods, with its amounts as whole numbers. It has no ids. */
export interface Network extends RowCounts, Unrolled {
  readonly format: 1 | 2 | 3;

  /** In units of `1 / scale`. An amount that is not given is 0, and an unlimited capacity is NO_LIMIT. */
  readonly supply: Wholes;
  readonly demand: Wholes;
  readonly capacity: Wholes;
  readonly scale: bigint;
  /** The decimal places to which this market's figures are shown. */
  readonly places: number;

  /** In units of `1 / costScale`. */
  readonly cost: Wholes;
  readonly costScale: bigint;

  /** The links' weights and the nodes', in units of `1 / weightScale`. */
  readonly weight: Wholes;
  readonly nodeWeight: Wholes;
  readonly weightScale: bigint;
}

export function toNetwork(market: Market): Network {
  const unrolled = unroll(market);
  const { given } = unrolled;
  const amounts = findScale([given.supply, given.demand, given.capacity]);
  const costs = findScale([given.cost]);
  const weights = findScale([given.weight, given.nodeWeight]);
  const cost = toWholes(given.cost, costs, costs.scale);
  const areAllOne = given.cost.isBlank && given.weight.isBlank && weights.scale === 1n;
  return {
    ...unrolled,
    format: marketFormat(market),
    linkCount: given.capacity.length,
    nodeCount: given.supply.length,
    supply: toWholes(given.supply, amounts),
    demand: toWholes(given.demand, amounts),
    capacity: toWholes(given.capacity, amounts),
    scale: amounts.scale,
    places: Math.max(LEAST_PLACES, amounts.places),
    cost,
    costScale: costs.scale,
    weight: areAllOne ? cost : toWholes(given.weight, weights, weights.scale),
    nodeWeight: toWholes(given.nodeWeight, weights, weights.scale),
    weightScale: weights.scale,
  };
}
