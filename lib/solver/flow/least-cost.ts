// A maximum flow of least cost, with the prices that prove it. An arc whose head's price exceeds its tail's by more
// than its cost is full, and by less, empty; the rest are tied, and only those can still move.
//
// Where all routes cost the same, one walk over the graph finds prices that tie every arc, and any maximum flow will
// do. Otherwise the cost is the network simplex's.
import { sumWholes, type Wholes } from "../../market/wholes.ts";
import type { Proof } from "../../proof/proof.ts";
import { type Components, findComponents } from "../components.ts";
import { FIXED } from "../constants.ts";
import { findDirections } from "../graph.ts";
import { type NetworkGraph, spreadOverLinks } from "../network-graph.ts";
import { findMaxFlow } from "./max-flow.ts";
import { runNetworkSimplex } from "./network-simplex.ts";
import { findTyingPrices } from "./tying-prices.ts";

export interface Optimum {
  readonly flow: Wholes;
  readonly prices: Proof["prices"];
  /**
   * The residual graph without the links that the prices decide, and its components. The source's is below the sink's.
   */
  readonly directions: Uint8Array;
  readonly components: Components;
}

/** With `isBalanced` the caller wants every supply and demand met in full, so their arcs need no prices. */
export function findLeastCostFlow(
  graph: NetworkGraph,
  linkCost: Wholes,
  progress: () => void,
  { isBalanced = false } = {},
): Optimum {
  const source = graph.nodeCount - 2;
  const allCosts = sumWholes(linkCost);
  const price = findTyingPrices(graph, linkCost, allCosts, isBalanced ? graph.links.length : graph.tail.length);
  if (price === undefined) {
    const { flow, price, isTied } = runNetworkSimplex(graph, spreadOverLinks(graph, linkCost), allCosts + 1n, progress);
    const directions = findDirections(graph.capacity, flow);
    const priced = isBalanced ? graph.links.length : directions.length;
    for (let arc = 0; arc < priced; arc++) if (!isTied[arc]) directions[arc] = FIXED;
    return { flow, directions, components: findComponents(graph, directions, source), prices: toPrices(price) };
  }
  const flow = findMaxFlow(graph);
  const directions = findDirections(graph.capacity, flow);
  const components = findComponents(graph, directions, source);
  // Beyond the minimum cut, prices jump by more than any route costs.
  const jump = isBalanced ? 0 : 2 * Number(allCosts) + 1;
  const { componentOf } = components;
  for (let node = 0; node < price.length; node++) if (componentOf[node] > componentOf[source]) price[node] += jump;
  return { flow, directions, components, prices: toPrices(price) };
}

function toPrices(price: Wholes): Proof["prices"] {
  const source = price.length - 2;
  return { source: BigInt(price[source]), sink: BigInt(price[source + 1]), node: price.slice(0, source) };
}
