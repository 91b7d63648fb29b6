import type { RowCounts } from "./arcs.ts";
import { type Market, marketFormat } from "./market.ts";
import { findScale, toWholes } from "./scale.ts";
import type { Wholes } from "./wholes.ts";

export const LEAST_PLACES = 9;

/** A market's amounts as whole numbers. It shares the market's node numbers, and has no ids. */
export interface Network extends RowCounts {
  readonly format: 1 | 2;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly twoWay: Uint8Array;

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
  const { nodes, links } = market;
  const amounts = findScale([nodes.supply, nodes.demand, links.capacity]);
  const costs = findScale([links.cost]);
  const weights = findScale([links.weight, nodes.weight]);
  const cost = toWholes(links.cost, costs, costs.scale);
  const areAllOne = links.cost.isBlank && links.weight.isBlank && weights.scale === 1n;
  return {
    format: marketFormat(market),
    linkCount: links.id.length,
    nodeCount: nodes.id.length,
    from: links.from,
    to: links.to,
    twoWay: links.twoWay.toFlags(),
    supply: toWholes(nodes.supply, amounts),
    demand: toWholes(nodes.demand, amounts),
    capacity: toWholes(links.capacity, amounts),
    scale: amounts.scale,
    places: Math.max(LEAST_PLACES, amounts.places),
    cost,
    costScale: costs.scale,
    weight: areAllOne ? cost : toWholes(links.weight, weights, weights.scale),
    nodeWeight: toWholes(nodes.weight, weights, weights.scale),
    weightScale: weights.scale,
  };
}
