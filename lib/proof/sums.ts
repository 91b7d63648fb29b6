// The total and the cost of flows that are proven. Adding up a million long fractions would be slow, so each sum is
// taken from the dual side, where nearly every term is a whole number.
import { limits } from "../limits.ts";
import { type Fraction, gcd, inLowestTerms, powerOfTen, whole } from "../market/fraction.ts";
import type { Network } from "../market/network.ts";
import { closingNode } from "../market/unroll.ts";
import { WholeSum, wholeAt } from "../market/wholes.ts";
import type { Groups } from "../support/group-by.ts";
import { refuse } from "../support/input-error.ts";
import { withCommas } from "../support/text.ts";
import type { Claim } from "./claim.ts";
import { indexLowestGaps } from "./levels.ts";
import { type LinkFlows, priceRise } from "./link-flows.ts";
import type { NodeArcs, NodeFlows } from "./node-flows.ts";
import { FULL, type Prices, type Ranking } from "./proof.ts";

/** Below this a denominator is surely within the limit, which is costly to compute. */
const LONG = 2n ** 256n;

/** A maximum flow's value is the capacity of the cut around all that the source can still reach. */
export function sumTotal(network: Network, links: LinkFlows, nodes: NodeFlows, linksAt: Groups): bigint {
  const { nodeCount, from, to, twoWay, supply, demand, capacity } = network;
  const isReached = searchFromSource(network, links, nodes, linksAt);
  const total = new WholeSum();
  for (let node = 0; node < nodeCount; node++) total.add(isReached[node] ? demand[node] : supply[node]);
  for (let link = 0; link < from.length; link++) {
    const crosses = isReached[from[link]] !== isReached[to[link]];
    if (crosses && (isReached[from[link]] || twoWay[link])) total.add(capacity[link]);
  }
  return total.take();
}

/** Breadth-first search of the residual graph. */
function searchFromSource(
  network: Network,
  links: LinkFlows,
  { supplies }: NodeFlows,
  { start, items }: Groups,
): Uint8Array {
  const { nodeCount, from, to, twoWay, capacity } = network;
  const { linkLevel, reversed } = links;
  const isReached = new Uint8Array(nodeCount);
  const queue = new Int32Array(nodeCount);
  let queued = 0;
  const reach = (node: number): void => {
    if (isReached[node]) return;
    isReached[node] = 1;
    queue[queued++] = node;
  };
  for (let node = 0; node < nodeCount; node++) if (!supplies.isFull(node)) reach(node);
  for (let done = 0; done < queued; done++) {
    for (let at = start[queue[done]]; at < start[queue[done] + 1]; at++) {
      const link = items[at];
      const level = linkLevel[link];
      const isTail = from[link] === queue[done];
      const isWithFlow = isTail === (reversed[link] === 0);
      const canLower = level === FULL ? capacity[link] > 0 : level > 0 || twoWay[link] === 1;
      if (isWithFlow ? level !== FULL : canLower) reach(isTail ? to[link] : from[link]);
    }
  }
  return isReached;
}

/**
 * In the market's own units, and lowest terms. A link that is neither full nor empty costs just the rise in price
 * along it. So the cost is what the goods gain in price from node to node, corrected for the full links.
 */
export function sumCost(claim: Claim, prices: Prices, links: LinkFlows, nodes: NodeFlows, total: bigint): Fraction {
  const { network, proof } = claim;
  const { from, to, capacity, cost } = network;
  let sum = (prices.sink - prices.source) * total;
  for (let link = 0; link < from.length; link++) {
    if (links.linkLevel[link] !== FULL) continue;
    const rise = BigInt(priceRise(prices.node, from[link], to[link]));
    sum += (wholeAt(cost, link) - (links.reversed[link] ? -rise : rise)) * wholeAt(capacity, link);
  }
  for (let node = 0; node < network.nodeCount; node++) {
    const price = wholeAt(prices.node, node);
    if (nodes.supplies.isFull(node)) sum += (prices.source - price) * wholeAt(network.supply, node);
    if (nodes.demands.isFull(node)) sum += (price - prices.sink) * wholeAt(network.demand, node);
  }
  // Under the edge-fair rule, a node that is served in part has the source's or the sink's price, and adds nothing.
  const terms = proof.totals === undefined ? [] : sumRationedNodes(claim, proof.totals, prices, nodes);
  const { numerator, denominator } = terms.reduce(addInLowestTerms, whole(sum));
  const unit = network.scale * network.costScale;
  const divisor = gcd(numerator, unit);
  return { numerator: numerator / divisor, denominator: denominator * (unit / divisor) };
}

/** One term for each level at which some nodes are rationed. */
function sumRationedNodes({ network, proof }: Claim, totals: Ranking, prices: Prices, nodes: NodeFlows): Fraction[] {
  const lowestGap = indexLowestGaps(totals.gaps);
  const factors = new Map<number, bigint>();
  const isRationed = (arcs: NodeArcs, node: number): boolean => !arcs.isFull(node) && arcs.flow(node).numerator > 0n;
  const note = (node: number, terminalRank: number, gain: bigint): void => {
    const level = lowestGap(totals.rank[node], terminalRank);
    factors.set(level, (factors.get(level) ?? 0n) + gain * wholeAt(network.nodeWeight, node));
  };
  for (let node = 0; node < network.nodeCount; node++) {
    if (isRationed(nodes.supplies, node)) note(node, totals.source, prices.source - wholeAt(prices.node, node));
    if (isRationed(nodes.demands, node)) note(node, totals.sink, wholeAt(prices.node, node) - prices.sink);
  }
  return Array.from(factors, ([level, factor]) => {
    const { numerator, denominator } = proof.levels[level];
    return inLowestTerms({
      numerator: factor * numerator * network.scale,
      denominator: denominator * network.weightScale,
    });
  });
}

/** What the demands receive, in the market's own unit and lowest terms. That leaves out what is kept for closings. */
export function sumDelivered(
  { layout, scale }: Network,
  total: bigint,
  received: (node: number) => Fraction,
): Fraction {
  const inUnit = (numerator: bigint, denominator: bigint): Fraction =>
    inLowestTerms({ numerator, denominator: denominator * scale });
  const kept = layout.closings.map((_, closing) => received(closingNode(layout, closing)));
  return kept
    .map(({ numerator, denominator }) => inUnit(-numerator, denominator))
    .reduce(addInLowestTerms, inUnit(total, 1n));
}

/** Knuth's addition, which takes no gcd of two long numbers if the term is short. */
function addInLowestTerms(sum: Fraction, term: Fraction): Fraction {
  const shared = gcd(sum.denominator, term.denominator);
  const numerator = sum.numerator * (term.denominator / shared) + term.numerator * (sum.denominator / shared);
  const divisor = gcd(numerator, shared);
  const denominator = (sum.denominator / shared) * (term.denominator / divisor);
  if (denominator > LONG && denominator > powerOfTen(limits.levelDigits - 4 * limits.denominatorDigits)) {
    const limit = `the limit of ${withCommas(limits.levelDigits)} digits`;
    refuse("", `this market's exact cost passes ${limit}; give the nodes weights with fewer digits`);
  }
  return { numerator: numerator / divisor, denominator };
}
