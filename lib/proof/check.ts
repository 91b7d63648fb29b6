// The checker. It shares no code with the solver. docs/rule.md says why these conditions are enough.
//
// Each direction of a link is an arc, and each node has an arc from the source and one to the sink, at a cost of 0.
// A proof decides every arc's flow, by the first of these that is not a tie:
//
//   priorities  an arc along which this price rises by more than its class's place (0 for a link) is full, and by less,
//               empty;
//   totals      (egalitarian) a link that goes up in the totals' ranks is full, and one that goes down is empty;
//   prices      (from format 2) an arc along which the price rises by more than its cost is full, and by less, empty;
//   ranks       an arc that goes up is full. A link that goes down carries min(capacity, weight * lowest gap), and one
//               that stays level is full. A node's arc that goes down is empty, and one that stays level is free.
//
// It is accepted if those flows balance at every node, and the first of these that it has puts the sink out of the
// source's reach: by a price above what any route costs, or by a gap of level 0 between their ranks.
import { type Fraction, inLowestTerms } from "../market/fraction.ts";
import type { Market } from "../market/market.ts";
import type { Network } from "../market/network.ts";
import { sumWholes } from "../market/wholes.ts";
import { groupBy } from "../support/group-by.ts";
import type { Claim } from "./claim.ts";
import { ScaledLevels } from "./levels.ts";
import { findLinkFlows, type LinkFlows } from "./link-flows.ts";
import { findNodeFlows } from "./node-flows.ts";
import type { Prices, PriorityPrices, Proof, Ranking } from "./proof.ts";
import { Rejection } from "./rejection.ts";
import { sumCost, sumTotal } from "./sums.ts";

/** What an accepted proof shows. Amounts are in the network's whole units. */
export interface Flows extends LinkFlows {
  readonly shipped: (node: number) => Fraction;
  readonly received: (node: number) => Fraction;
  /** Whether a node ships its whole supply, or receives its whole demand. Both are true of an amount of 0. */
  readonly shipsAll: (node: number) => boolean;
  readonly receivesAll: (node: number) => boolean;
  /** All that moves, with what is kept for closings. */
  readonly total: bigint;
  /** In the market's own units, and lowest terms. */
  readonly cost: Fraction;
}

/** Returns the flows that `proof` proves on the network, or throws a Rejection. The market supplies only names. */
export function checkProof(market: Market, network: Network, proof: Proof): Flows {
  const claim = { market, network, proof, levels: new ScaledLevels(proof.levels, network) };
  checkOutline(claim);
  const links = findLinkFlows(claim);
  const linksAt = groupBy(network.nodeCount, network.from, network.to);
  const nodes = findNodeFlows(claim, links, linksAt);
  const total = sumTotal(network, links, nodes, linksAt);
  const { supplies, demands } = nodes;
  return {
    ...links,
    shipped: supplies.flow.bind(supplies),
    received: demands.flow.bind(demands),
    shipsAll: supplies.isFull.bind(supplies),
    receivesAll: demands.isFull.bind(demands),
    total,
    cost: proof.prices
      ? sumCost(claim, proof.prices, links, nodes, total)
      : inLowestTerms({ numerator: total, denominator: network.scale }),
  };
}

/** All that can be checked without working out a flow. */
function checkOutline(claim: Claim): void {
  const { network, proof } = claim;
  const { links, priorities, totals, prices } = proof;
  checkRanking(claim, links);
  if (totals !== undefined) checkRanking(claim, totals);
  if ((prices === undefined) !== (network.format === 1)) {
    throw new Rejection("prices", `a proof of format ${network.format} must have ${prices ? "no prices" : "prices"}`);
  }
  if (prices !== undefined && prices.node.length !== network.nodeCount) {
    throw new Rejection("prices", `there are ${prices.node.length} prices for ${network.nodeCount} nodes`);
  }
  if ((priorities === undefined) !== (network.priority === undefined)) {
    const fault = priorities ? "one class, so its proof must have no" : "several classes, so its proof must have";
    throw new Rejection("priorities", `the market has ${fault} priorities`);
  }
  if (priorities !== undefined) checkMaximumByPriority(network.priority as Int32Array, priorities);
  else if (totals === undefined && prices !== undefined) checkMaximumByPrice(network, prices);
  else checkMaximumByRank(totals ?? links);
}

function checkRanking({ network, proof }: Claim, { source, sink, rank, gaps }: Ranking): void {
  if (rank.length !== network.nodeCount) {
    throw new Rejection("ranks", `there are ${rank.length} ranks for ${network.nodeCount} nodes`);
  }
  const isStray = (own: number): boolean => own < 0 || own > gaps.length;
  const stray = [source, sink].find(isStray) ?? rank.find(isStray);
  if (stray !== undefined) throw new Rejection("ranks", `rank ${stray} is not between 0 and ${gaps.length}`);
  const { length } = proof.levels;
  const gap = gaps.findIndex((level) => level < 0 || level >= length);
  if (gap >= 0) throw new Rejection("ranks", `gap ${gap} names level ${gaps[gap]}, of ${length} levels`);
}

function checkMaximumByRank({ source, sink, gaps }: Ranking): void {
  if (source >= sink) throw new Rejection("maximum", `the source has rank ${source}, not below the sink's ${sink}`);
  if (!gaps.subarray(source, sink).includes(0)) {
    throw new Rejection("maximum", `no gap between the source's rank ${source} and the sink's ${sink} has level 0`);
  }
}

function checkMaximumByPriority(places: Int32Array, { source, sink, node }: PriorityPrices): void {
  if (node.length !== places.length) {
    throw new Rejection("priorities", `there are ${node.length} priorities for ${places.length} nodes`);
  }
  const last = places.reduce((most, place) => Math.max(most, place), 0);
  if (sink - source > 2 * last) return;
  throw new Rejection("maximum", `in the priorities, the sink does not exceed the source by more than ${2 * last}`);
}

function checkMaximumByPrice({ cost }: Network, { source, sink }: Prices): void {
  if (sink - source > sumWholes(cost)) return;
  throw new Rejection(
    "maximum",
    "the sink's price does not exceed the source's by more than the sum of all links' costs",
  );
}
