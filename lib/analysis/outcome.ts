import type { Market, Rule } from "../legacy/market/market.ts";
import type { Network } from "../legacy/market/network.ts";
import { checkProof, type Flows } from "../legacy/proof/check.ts";
import { FULL, type Proof } from "../legacy/proof/proof.ts";
import type { Progress } from "../legacy/solve.ts";
import { findProof } from "../legacy/solver/find-proof.ts";
import { compare, decimalText, type Fraction, fractionOf } from "../market/fraction.ts";

/** A network with exact flows on it. The functions here give amounts in the market's own unit. */
export interface Outcome extends Flows {
  readonly network: Network;
  /** Rising strictly from 0. */
  readonly levels: readonly Fraction[];
}

/** Solves and checks a network. The market only gives the checker names for its messages. */
export function clear(market: Market, network: Network, rule: Rule, progress?: Progress): Outcome {
  const proof = findProof(network, rule, progress);
  progress?.("checking", 0);
  return outcomeOf(market, network, proof);
}

export function outcomeOf(market: Market, network: Network, proof: Proof): Outcome {
  return { ...checkProof(market, network, proof), network, levels: proof.levels };
}

export function amountOf({ scale }: Network, units: bigint): Fraction {
  return { numerator: units, denominator: scale };
}

export function flowOf({ network, levels, linkLevel }: Outcome, link: number): Fraction {
  return linkLevel[link] === FULL ? amountOf(network, network.capacity[link]) : levels[linkLevel[link]];
}

export function totalOf({ network, nodeTotal }: Outcome, node: number): Fraction {
  return { numerator: nodeTotal[node].numerator, denominator: nodeTotal[node].denominator * network.scale };
}

export function isAtPeak({ network, nodeTotal }: Outcome, node: number): boolean {
  return nodeTotal[node].numerator === network.peak[node] * nodeTotal[node].denominator;
}

/** Compares two links' flows. Two levels compare by their places, which spares multiplying long fractions. */
export function compareFlows(outcome: Outcome, a: number, b: number): number {
  const { linkLevel } = outcome;
  if (linkLevel[a] !== FULL && linkLevel[b] !== FULL) return linkLevel[a] - linkLevel[b];
  return compare(flowOf(outcome, a), flowOf(outcome, b));
}

/** For two outcomes on the same links: -1, 0 or 1 as each link carries less, the same or more in the second. */
export function linkMoves(before: Outcome, after: Outcome): Int8Array {
  const known = new Map<number, number>();
  return new Int8Array(before.linkLevel.length).map((_, link) => {
    const [was, is] = [before.linkLevel[link], after.linkLevel[link]];
    if (was === FULL || is === FULL) return compare(flowOf(after, link), flowOf(before, link));
    const pair = was * after.levels.length + is;
    const move = known.get(pair) ?? compare(after.levels[is], before.levels[was]);
    known.set(pair, move);
    return move;
  });
}

/** Likewise for the nodes' totals. */
export function nodeMoves(before: Outcome, after: Outcome): Int8Array {
  return new Int8Array(before.nodeTotal.length).map((_, node) => compare(totalOf(after, node), totalOf(before, node)));
}

/** An amount as a result would show it, rounded down. */
export function figure({ places }: Network, amount: Fraction): string {
  return decimalText(amount, places);
}

/** The second figure less the first, with a minus sign where that is negative. */
export function differenceText(before: string, after: string): string {
  const [a, b] = [fractionOf(before), fractionOf(after)];
  const numerator = b.numerator * a.denominator - a.numerator * b.denominator;
  const size = { numerator: numerator < 0n ? -numerator : numerator, denominator: a.denominator * b.denominator };
  return (numerator < 0n ? "-" : "") + decimalText(size, Math.max(before.length, after.length));
}
