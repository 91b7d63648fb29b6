// What a proof makes each link carry. Four tests are tried in turn, and the first that is not a tie decides.
import { nameLinkCopy } from "../market/unroll.ts";
import type { Wholes } from "../market/wholes.ts";
import type { Claim } from "./claim.ts";
import { indexLowestGaps } from "./levels.ts";
import { FULL } from "./proof.ts";
import { Rejection } from "./rejection.ts";

export interface LinkFlows {
  /** A level index, or FULL. An empty link has level index 0, unless its capacity is 0 too. */
  readonly linkLevel: Int32Array;
  /** 1 where the link carries more than 0 from `to` to `from`. */
  readonly reversed: Uint8Array;
}

/** The price at one node less the price at another. Prices are 0 or more, so in doubles this is exact. */
export function priceRise(prices: Wholes, tail: number, head: number): number | bigint {
  const price = prices[head];
  return typeof price === "number" ? price - (prices[tail] as number) : price - (prices[tail] as bigint);
}

export function findLinkFlows(claim: Claim): LinkFlows {
  const { network, levels } = claim;
  const { from, to, twoWay, capacity, cost, weight } = network;
  const { rank, gaps } = claim.proof.links;
  const byPriority = claim.proof.priorities?.node;
  const totalsRank = claim.proof.totals?.rank;
  const prices = claim.proof.prices?.node;
  const lowestGap = indexLowestGaps(gaps);
  const linkLevel = new Int32Array(from.length);
  const reversed = new Uint8Array(from.length);

  /** The level index of a link, if it runs from `tail` to `head`. */
  function findLevel(link: number, tail: number, head: number): number {
    if (byPriority !== undefined && byPriority[head] !== byPriority[tail]) {
      return byPriority[head] < byPriority[tail] ? 0 : fill(link, "priorities", "it goes up in the priorities");
    }
    if (totalsRank !== undefined && totalsRank[head] !== totalsRank[tail]) {
      return totalsRank[head] < totalsRank[tail] ? 0 : fill(link, "egalitarian", "it goes up in the totals' ranks");
    }
    if (prices !== undefined) {
      const rise = priceRise(prices, tail, head);
      if (rise < cost[link]) return 0;
      if (rise > cost[link]) return fill(link, "cost", "the price rises along it by more than its cost");
    }
    return rank[tail] > rank[head]
      ? lowestGap(rank[tail], rank[head])
      : fill(link, "link flow", "it does not go down in rank");
  }

  function fill(link: number, condition: string, cause: string): number {
    if (capacity[link] >= 0) return FULL;
    throw new Rejection(condition, `${nameLinkCopy(claim, link)} is unlimited, yet must be full, as ${cause}`);
  }

  for (let link = 0; link < from.length; link++) {
    let level = findLevel(link, from[link], to[link]);
    // A two-way link costs more than 0, so at least one of its two arcs is empty.
    if (twoWay[link] === 1) {
      const backward = findLevel(link, to[link], from[link]);
      if (backward !== 0 && capacity[link] !== 0 && capacity[link] !== 0n) {
        level = backward;
        reversed[link] = 1;
      }
    }
    linkLevel[link] = level === FULL || levels.fills(level, capacity[link], weight[link]) ? FULL : level;
  }
  return { linkLevel, reversed };
}
