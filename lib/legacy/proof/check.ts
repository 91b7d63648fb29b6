// The checker. A proof ranks the nodes, with a source and a sink, and gives each gap between ranks a level. With
// L(a, b) the lowest gap between two ranks, it is accepted when:
//
//   maximum    the source ranks below the sink, and L(source, sink) = 0;
//   link flow  a link carries its capacity if it does not go down in rank, and otherwise min(capacity, L);
//   supply     no supplier ships more than its supply; one above the source ships it all, one below it nothing;
//   demand     no demander receives more than its demand; one below the sink receives it all, one above it nothing.
//
// In the residual graph the only way up in rank is then to lower a link, which carries no more than any gap that it
// crosses. A path from source to sink must climb a gap of level 0, so the flow is maximum. A link with room carries
// the level of a gap that it crosses, and a cycle that raises it must climb back over that gap. So no link can gain
// unless one that is no better off loses.
//
// The egalitarian rule has a second ranking, which says the same of the source's and the sink's arcs in place of the
// links. It fixes each node's total, and the first ranking must then hold with those totals as supplies and demands.
//
// Inside this file amounts are in the network's whole units, 1 / scale.
import { compare, type Fraction, fractionText, inLowestTerms, whole, ZERO } from "../../market/fraction.ts";
import { quote } from "../../support/text.ts";
import type { Market } from "../market/market.ts";
import { type Network, NO_LIMIT } from "../market/network.ts";
import { lowestGapOf } from "./lowest-gap.ts";
import { nodeTotals, overOneDenominator } from "./node-totals.ts";
import { FULL, type Proof, type Ranking, Rejection } from "./proof.ts";

/** What an accepted proof shows. Amounts are in the network's whole units. */
export interface Flows {
  /** An index into the proof's levels, or FULL. */
  readonly linkLevel: Int32Array;
  /** What each node ships or receives. */
  readonly nodeTotal: readonly Fraction[];
  readonly total: bigint;
}

interface Claim {
  readonly market: Market;
  readonly network: Network;
  readonly levels: readonly Fraction[];
  /** Each level rounded down: a whole amount is at most a level exactly when it is at most this. */
  readonly levelFloors: readonly bigint[];
}

/** Returns the flows that `proof` proves for the market, or throws a Rejection. The market supplies only names. */
export function checkProof(market: Market, network: Network, proof: Proof): Flows {
  const levels = overOneDenominator(proof.levels).map(({ numerator, denominator }) => ({
    numerator: numerator * network.scale,
    denominator,
  }));
  const claim = { market, network, levels, levelFloors: levels.map((level) => level.numerator / level.denominator) };
  checkLevels(claim);
  checkRanking(claim, proof.links);
  const linkLevel = linkLevels(claim, proof.links);
  const nodeTotal = nodeTotals(network, levels, linkLevel);
  if (proof.totals === undefined) checkNodes(claim, proof.links, nodeTotal);
  else {
    checkRanking(claim, proof.totals);
    checkEgalitarian(claim, proof.totals, linkLevel, nodeTotal);
  }
  return { linkLevel, nodeTotal, total: cutCapacity(network, proof.totals ?? proof.links) };
}

function checkLevels(claim: Claim): void {
  const { levels } = claim;
  if (levels[0]?.numerator !== 0n) throw new Rejection("levels", "the first level must be 0");
  for (let index = 1; index < levels.length; index++) {
    if (compare(levels[index - 1], levels[index]) < 0) continue;
    const [found, before] = [shown(claim, levels[index]), shown(claim, levels[index - 1])];
    throw new Rejection("levels", `levels[${index}] is ${found}, but must be above the level before it, ${before}`);
  }
}

function checkRanking(claim: Claim, { source, sink, rank, gaps }: Ranking): void {
  const { levels, network } = claim;
  if (rank.length !== network.peak.length) {
    throw new Rejection("ranks", `there are ${rank.length} ranks for ${network.peak.length} nodes`);
  }
  const stray = [source, sink].find((r) => r < 0 || r > gaps.length) ?? rank.find((r) => r < 0 || r > gaps.length);
  if (stray !== undefined) throw new Rejection("ranks", `rank ${stray} is not between 0 and ${gaps.length}`);
  const gap = gaps.findIndex((level) => level < 0 || level >= levels.length);
  if (gap >= 0) throw new Rejection("ranks", `gap ${gap} names level ${gaps[gap]}, of ${levels.length} levels`);
  if (source >= sink) throw new Rejection("maximum", `the source has rank ${source}, not below the sink's ${sink}`);
  if (!gaps.subarray(source, sink).includes(0)) {
    throw new Rejection("maximum", `no gap between the source's rank ${source} and the sink's ${sink} has level 0`);
  }
}

function linkLevels({ market, network, levelFloors }: Claim, { rank, gaps }: Ranking): Int32Array {
  const { from, to, capacity } = network;
  const lowestGap = lowestGapOf(gaps);
  const linkLevel = new Int32Array(from.length).fill(FULL);
  for (let link = 0; link < from.length; link++) {
    const supplierRank = rank[from[link]];
    const demanderRank = rank[to[link]];
    if (supplierRank > demanderRank) {
      const level = lowestGap(supplierRank, demanderRank);
      if (capacity[link] === NO_LIMIT || capacity[link] > levelFloors[level]) linkLevel[link] = level;
    } else if (capacity[link] === NO_LIMIT) {
      const ranks = `goes from rank ${supplierRank} to rank ${demanderRank}`;
      throw new Rejection("link flow", `link ${quote(market.links[link].id)} is unlimited, yet ${ranks}, not down`);
    }
  }
  return linkLevel;
}

function checkNodes(claim: Claim, { source, sink, rank }: Ranking, nodeTotal: readonly Fraction[]): void {
  const { peak, supplierCount } = claim.network;
  for (let node = 0; node < peak.length; node++) {
    const isSupplier = node < supplierCount;
    const climb = isSupplier ? rank[node] - source : sink - rank[node];
    const bound = climb < 0 ? ZERO : whole(peak[node]);
    const excess = compare(nodeTotal[node], bound);
    if (excess === 0 || (excess < 0 && climb === 0)) continue;
    const demanded = `${climb === 0 ? "at most" : "exactly"} ${shown(claim, bound)}`;
    const found = `${describeTotal(claim, node, nodeTotal[node])}, but its rank requires ${demanded}`;
    throw new Rejection(isSupplier ? "supply" : "demand", found);
  }
}

function checkEgalitarian(claim: Claim, ranking: Ranking, linkLevel: Int32Array, nodeTotal: readonly Fraction[]): void {
  const { source, sink, rank, gaps } = ranking;
  const { peak, supplierCount, from, to, capacity } = claim.network;
  const lowestGap = lowestGapOf(gaps);
  for (let node = 0; node < peak.length; node++) {
    const [tail, head] = node < supplierCount ? [source, rank[node]] : [rank[node], sink];
    const level = tail > head ? lowestGap(tail, head) : FULL;
    const due = level !== FULL && peak[node] > claim.levelFloors[level] ? claim.levels[level] : whole(peak[node]);
    if (compare(nodeTotal[node], due) === 0) continue;
    const found = describeTotal(claim, node, nodeTotal[node]);
    throw new Rejection("egalitarian", `${found}, but its rank requires exactly ${shown(claim, due)}`);
  }
  for (let link = 0; link < from.length; link++) {
    const climb = rank[to[link]] - rank[from[link]];
    const isEmpty = linkLevel[link] === 0 || capacity[link] === 0n;
    if (climb === 0 || (climb > 0 ? linkLevel[link] === FULL : isEmpty)) continue;
    const duty =
      climb > 0 ? "up in the totals' ranks, so it must be full" : "down in the totals' ranks, so it must be empty";
    throw new Rejection("egalitarian", `link ${quote(claim.market.links[link].id)} goes ${duty}`);
  }
}

/** The total flow. Every arc up across a gap of level 0 is full and every arc down is empty, so it is that cut's. */
function cutCapacity({ peak, supplierCount, from, to, capacity }: Network, { source, rank, gaps }: Ranking): bigint {
  const cut = gaps.indexOf(0, source);
  let total = 0n;
  for (let node = 0; node < peak.length; node++) {
    if (node < supplierCount ? rank[node] > cut : rank[node] <= cut) total += peak[node];
  }
  for (let link = 0; link < from.length; link++) {
    if (rank[from[link]] <= cut && rank[to[link]] > cut) total += capacity[link];
  }
  return total;
}

function describeTotal(claim: Claim, node: number, total: Fraction): string {
  const { suppliers, demanders } = claim.market;
  return node < suppliers.length
    ? `supplier ${quote(suppliers[node].id)} ships ${shown(claim, total)}`
    : `demander ${quote(demanders[node - suppliers.length].id)} receives ${shown(claim, total)}`;
}

function shown({ network }: Claim, { numerator, denominator }: Fraction): string {
  return fractionText(inLowestTerms({ numerator, denominator: denominator * network.scale }));
}
