// Schedules whole lots. Where every input is a whole number of lots, the exact flows are rounded together, which keeps
// each node's total within a lot and the market's total as it is. Otherwise the most that can move is the maximum flow
// of the market with every amount cut down to whole lots. A rounding of the exact flows is used if one reaches that;
// if none does, that market is cleared by the same rule and its flows are rounded, with its proof to show for it.

import type { Market } from "../legacy/market/market.ts";
import { type Network, NO_LIMIT } from "../legacy/market/network.ts";
import type { ParsedMarket } from "../legacy/market/parse-market.ts";
import { checkProof, type Flows } from "../legacy/proof/check.ts";
import { inWholeLots } from "../legacy/proof/check-lots.ts";
import { FULL, type Proof } from "../legacy/proof/proof.ts";
import { decimalText, type Fraction, fractionOf, whole } from "../market/fraction.ts";
import { findProof } from "../solver/find-proof.ts";
import { randomFrom } from "../support/random.ts";
import { refit } from "./refit.ts";
import { CHANCE_BITS, type Ends, roundTogether } from "./round-together.ts";

/** Each link's amount in whole lots, not to be trusted until `checkLots` accepts it. */
export interface Scheduled {
  readonly scheduled: string[];
  /** Present where the amounts round the flows of the market in whole lots. Its levels count lots. */
  readonly proof?: Proof;
}

/** Flows rounded down to whole lots, and a draw of which go up again. */
interface Rounding {
  readonly down: bigint[];
  /** The links that may go up, in a drawn order that owes nothing to the order of the rows. */
  readonly open: Int32Array;
  readonly ends: Ends;
  readonly isUp: Uint8Array;
}

export function scheduleLots(
  { market, network }: ParsedMarket,
  proof: Proof,
  flows: Flows,
  { lot, draw }: { readonly lot: string; readonly draw: string },
): Scheduled {
  const size = fractionOf(lot);
  const { inLots, isExact } = inWholeLots(network, size);
  const amountsOf = (counts: bigint[]): string[] =>
    counts.map((count) => decimalText({ ...size, numerator: count * size.numerator }, lot.length));
  const roundExactFlows = (): Rounding => round(market, inLots, proof.levels, flows, size, draw);
  if (isExact) return { scheduled: amountsOf(countsOf(roundExactFlows())) };

  const rule = proof.totals === undefined ? "edge-fair" : "egalitarian";
  const proofInLots = findProof(inLots, rule);
  const flowsInLots = checkProof(market, inLots, proofInLots);
  // Refitting keeps the links within a lot, but not the nodes, so it is no use where fairness is owed to those.
  if (rule === "edge-fair" && market.agents !== "nodes") {
    const rounding = roundExactFlows();
    refit(rounding.ends, rounding.isUp, roomAbove(inLots, rounding));
    const counts = countsOf(rounding);
    if (counts.reduce((sum, count) => sum + count, 0n) === flowsInLots.total) return { scheduled: amountsOf(counts) };
  }
  const rounding = round(market, inLots, proofInLots.levels, flowsInLots, whole(1n), draw);
  return { scheduled: amountsOf(countsOf(rounding)), proof: proofInLots };
}

function round(
  { links }: Market,
  { from, to, capacity, peak }: Network,
  levels: readonly Fraction[],
  { linkLevel }: Flows,
  lot: Fraction,
  draw: string,
): Rounding {
  const split = levels.map((level) => {
    const [above, below] = [level.numerator * lot.denominator, level.denominator * lot.numerator];
    const rest = above % below;
    return { down: above / below, isWhole: rest === 0n, chance: Number((rest << BigInt(CHANCE_BITS)) / below) };
  });
  const down = capacity.map((amount, link) => (linkLevel[link] === FULL ? amount : split[linkLevel[link]].down));
  const mayGoUp: number[] = [];
  linkLevel.forEach((level, link) => {
    if (level === FULL || split[level].isWhole) return;
    if (capacity[link] === NO_LIMIT || capacity[link] > down[link]) mayGoUp.push(link);
  });
  const ids = links.map(({ id }) => id);
  const random = randomFrom(draw);
  const open = random.shuffle(new Int32Array(mayGoUp.sort((a, b) => (ids[a] < ids[b] ? -1 : 1))));
  const ends = { nodeCount: peak.length, from: open.map((link) => from[link]), to: open.map((link) => to[link]) };
  const chances = open.map((link) => split[linkLevel[link]].chance);
  return { down, open, ends, isUp: roundTogether(ends, chances, random) };
}

function countsOf({ down, open, isUp }: Rounding): bigint[] {
  const counts = down.slice();
  for (let at = 0; at < open.length; at++) if (isUp[at]) counts[open[at]]++;
  return counts;
}

/** How many links may go up at each node. */
function roomAbove({ from, to, peak }: Network, { down, open }: Rounding): Int32Array {
  const room = peak.slice();
  down.forEach((count, link) => {
    room[from[link]] -= count;
    room[to[link]] -= count;
  });
  return Int32Array.from(room, (count) => (count < open.length ? Number(count) : open.length));
}
