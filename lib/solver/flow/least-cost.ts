// A maximum flow of least cost, with the prices that prove it. An arc whose head's price exceeds its tail's by more
// than its cost is full, and by less, empty; the rest are tied, and only those can still move.
//
// Where all routes cost the same, one walk over the graph finds prices that tie every arc, and any maximum flow will
// do. Otherwise the cost is the network simplex's.
//
// Priorities go through the same simplex. A node's arcs cost its class's place times a step that no route's cost comes
// near. Each price is then a whole number of steps, which proves the priorities, and a rest, which proves the cost.
import { collectWholes, joinWholes, pickWholes, sumWholes, type Wholes, wholeAt } from "../../market/wholes.ts";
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
  readonly priorities?: Proof["priorities"];
  /**
   * The residual graph without the links that the prices decide, and its components. The source's is below the sink's.
   */
  readonly directions: Uint8Array;
  readonly components: Components;
}

interface Terms {
  /** Whether every supply and demand is to be met in full, so that their arcs need no prices. */
  readonly isBalanced?: boolean;
  /** By node, its class's place in the order. */
  readonly priority?: Int32Array | undefined;
}

export function findLeastCostFlow(
  graph: NetworkGraph,
  linkCost: Wholes,
  progress: () => void,
  { isBalanced, priority }: Terms,
): Optimum {
  const source = graph.nodeCount - 2;
  const allCosts = sumWholes(linkCost);
  const price = priority
    ? undefined
    : findTyingPrices(graph, linkCost, allCosts, isBalanced ? graph.links.length : graph.tail.length);
  if (price === undefined) {
    const step = 4n * (allCosts + 1n);
    const { cost, reward } = priority
      ? priceClasses(graph, linkCost, priority, step)
      : { cost: spreadOverLinks(graph, linkCost), reward: allCosts + 1n };
    const { flow, price, isTied } = runNetworkSimplex(graph, cost, reward, progress);
    const directions = findDirections(graph.capacity, flow);
    const priced = isBalanced ? graph.links.length : directions.length;
    for (let arc = 0; arc < priced; arc++) if (!isTied[arc]) directions[arc] = FIXED;
    const components = findComponents(graph, directions, source);
    return { flow, directions, components, ...(priority ? splitPrices(price, step) : { prices: toPrices(price) }) };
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

function priceClasses(
  { links, nodes }: NetworkGraph,
  linkCost: Wholes,
  priority: Int32Array,
  step: bigint,
): { cost: Wholes; reward: bigint } {
  const last = priority.reduce((most, place) => Math.max(most, place), 0);
  const byPlace = collectWholes(last + 1, (place) => BigInt(place) * step);
  const cost = joinWholes(
    pickWholes(linkCost, links),
    pickWholes(
      byPlace,
      nodes.map((node) => priority[node]),
    ),
  );
  return { cost, reward: BigInt(2 * last + 1) * step };
}

function splitPrices(price: Wholes, step: bigint): Pick<Optimum, "prices" | "priorities"> {
  const steps = new Int32Array(price.length);
  let lowest = 0n;
  for (let node = 0; node < price.length; node++) {
    const own = wholeAt(price, node);
    const nearest = (own + step / 2n) / step;
    steps[node] = Number(nearest);
    if (own - nearest * step < lowest) lowest = own - nearest * step;
  }
  const rest = collectWholes(price.length, (node) => wholeAt(price, node) - BigInt(steps[node]) * step - lowest);
  const [source, sink] = steps.subarray(-2);
  return { prices: toPrices(rest), priorities: { source, sink, node: steps.subarray(0, -2) } };
}

function toPrices(price: Wholes): Proof["prices"] {
  const source = price.length - 2;
  return { source: BigInt(price[source]), sink: BigInt(price[source + 1]), node: price.slice(0, source) };
}
