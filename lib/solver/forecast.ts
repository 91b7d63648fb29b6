// Tells ahead of any round whether a market's weights make its levels too long.
//
// One pass over the links settles it for a market without weights, or with too few nodes for any level to grow long.
// Any other market gets a trial solve, which stops as soon as it passes a limit. Amounts that are not reported yet are
// made up for it: links are unlimited, so that every weight counts, and nodes get uneven amounts.
import { hasTwoLists, type Market } from "../market/market.ts";
import type { Rule } from "../market/market-schema.ts";
import { type Network, toNetwork } from "../market/network.ts";
import { collectWholes, countBits, NO_LIMIT, sumWholes, wholeAt } from "../market/wholes.ts";
import { InputError } from "../support/input-error.ts";
import { randomFrom } from "../support/random.ts";
import { fitsBudget } from "./exact/too-long.ts";
import { findProof } from "./find-proof.ts";
import type { Progress } from "./split-components.ts";

/** A made-up supply or demand is at most so many of the market's units. */
const LARGEST_MADE_UP = 10_000;

/** A warning for the admin if the market's rounds are likely to be refused for its weights. */
export function forecastLongLevels(market: Market, rule: Rule, progress?: Progress): string | undefined {
  if (market.links.weight.isBlank && market.nodes.weight.isBlank) return undefined;
  const network = toNetwork(market);
  // Each level adds at most one sum of weights to the denominators, and a sweep finds at most one for each node.
  const bitsASplit = countBits(sumWholes(network.weight) + 2n * sumWholes(network.nodeWeight));
  const levelCount = network.nodeCount + 1;
  if (fitsBudget(levelCount, levelCount * bitsASplit)) return undefined;
  try {
    findProof(makeUpAmounts(market, network), rule, progress);
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `in a trial round, ${error.message}`;
  }
}

function makeUpAmounts(market: Market, network: Network): Network {
  const { settings, nodes, links } = market;
  const { nodeCount, from, to, twoWay, scale } = network;
  const canSend = new Uint8Array(nodeCount);
  const canReceive = new Uint8Array(nodeCount);
  for (let link = 0; link < from.length; link++) {
    canSend[from[link]] = canReceive[to[link]] = 1;
    if (twoWay[link]) canSend[to[link]] = canReceive[from[link]] = 1;
  }
  const random = randomFrom("forecast");
  const nodesReport = settings.agents === "nodes" || settings.agents === "both";
  /** A supply if above 0, and a demand if below. */
  const madeUp = new Int32Array(nodeCount).map((_, node) => {
    const willReport = hasTwoLists(market) || (nodesReport && nodes.operator.has(node));
    if (!willReport || nodes.supply.has(node) || nodes.demand.has(node)) return 0;
    const sign = canSend[node] - canReceive[node] || random.pick([1, -1]);
    return sign * (1 + random.below(LARGEST_MADE_UP));
  });
  return {
    ...network,
    capacity: collectWholes(from.length, (link) =>
      links.capacity.has(link) ? wholeAt(network.capacity, link) : NO_LIMIT,
    ),
    supply: collectWholes(
      nodeCount,
      (node) => wholeAt(network.supply, node) + scale * BigInt(Math.max(0, madeUp[node])),
    ),
    demand: collectWholes(
      nodeCount,
      (node) => wholeAt(network.demand, node) + scale * BigInt(Math.max(0, -madeUp[node])),
    ),
  };
}
