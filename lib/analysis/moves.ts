// What differs between two outcomes of one market.

import { countArcs } from "../market/arcs.ts";
import { compare, decimalText, type Fraction, parseFraction } from "../market/fraction.ts";
import type { Market } from "../market/market.ts";
import { FULL } from "../proof/proof.ts";
import { arcText } from "./names.ts";
import { arcFlow, arcGroup, figure, type Group, type Outcome } from "./outcome.ts";

/** Two figures, rounded down as in a result. */
export interface Change {
  readonly before: string;
  readonly after: string;
  /** `after` less `before`. It is "0" for a move too small to show. */
  readonly change: string;
}

/** An amount that differs between two outcomes. */
export interface Move extends Change {
  readonly id: string;
  readonly gains: boolean;
  /** Present where a two-way link carries one way before, and the other way after. */
  readonly turns?: true;
}

/** Everything that differs exactly, in the market's order. A network's nodes are listed by what they ship or receive. */
export type Moves = Readonly<Record<Group, readonly Move[]>>;

export function describeChange(before: string, after: string): Change {
  const [a, b] = [parseFraction(before), parseFraction(after)];
  const numerator = b.numerator * a.denominator - a.numerator * b.denominator;
  const size = { numerator: numerator < 0n ? -numerator : numerator, denominator: a.denominator * b.denominator };
  const change = (numerator < 0n ? "-" : "") + decimalText(size, Math.max(before.length, after.length));
  return { before, after, change };
}

/** Returns a test of whether an arc's flow differs in size or direction. `other` is its number in the second outcome. */
export function prepareComparison(first: Outcome, second: Outcome): (arc: number, other?: number) => boolean {
  // Many links share a pair of levels, and long ones are slow to compare.
  const known = new Map<number, boolean>();
  return (arc, other = arc) => {
    const isLink = arc < first.network.linkCount;
    if (isLink && first.flows.reversed[arc] !== second.flows.reversed[other]) return true;
    const [before, after] = [arcFlow(first, arc), arcFlow(second, other)];
    const [was, is] = isLink ? [first.flows.linkLevel[arc], second.flows.linkLevel[other]] : [FULL, FULL];
    if (before !== first.proof.levels[was] || after !== second.proof.levels[is]) return compare(before, after) !== 0;
    const pair = was * second.proof.levels.length + is;
    const differs = known.get(pair) ?? compare(before, after) !== 0;
    known.set(pair, differs);
    return differs;
  };
}

export function findMovedArcs(first: Outcome, second: Outcome): number[] {
  const differs = prepareComparison(first, second);
  const moved: number[] = [];
  for (let arc = 0; arc < countArcs(first.network); arc++) if (differs(arc)) moved.push(arc);
  return moved;
}

/** What an arc would carry instead. */
export interface NewFlow {
  readonly arc: number;
  readonly amount: Fraction;
  readonly isReversed?: boolean;
}

/** The new figures are shown to `places` decimal places. */
export function listMoves(
  market: Market,
  first: Outcome,
  newFlows: Iterable<NewFlow>,
  places = first.network.places,
): Moves {
  const { network, flows } = first;
  const named = { market, network };
  const [oldFigure, newFigure] = [network.places, places].map(rememberFigures);
  const moves: Record<Group, Move[]> = { links: [], suppliers: [], demanders: [] };
  for (const { arc, amount, isReversed } of newFlows) {
    const flow = arcFlow(first, arc);
    const turns = isReversed !== undefined && isReversed !== (flows.reversed[arc] === 1);
    moves[arcGroup(network, arc)].push({
      id: arcText(named, arc, "id"),
      ...describeChange(oldFigure(flow), newFigure(amount)),
      gains: compare(amount, flow) > 0,
      ...(turns && flow.numerator > 0n && amount.numerator > 0n && { turns }),
    });
  }
  return moves;
}

export function listMovesBetween(
  market: Market,
  first: Outcome,
  second: Outcome,
  arcs = findMovedArcs(first, second),
): Moves {
  const newFlows = arcs.map((arc) => ({
    arc,
    amount: arcFlow(second, arc),
    isReversed: second.flows.reversed[arc] === 1,
  }));
  return listMoves(market, first, newFlows, second.network.places);
}

/** Links share their levels, and a long one is slow to divide out. */
function rememberFigures(places: number): (amount: Fraction) => string {
  const figures = new WeakMap<Fraction, string>();
  return (amount) => {
    if (amount.denominator === 1n) return `${amount.numerator}`;
    const text = figures.get(amount) ?? figure({ places }, amount);
    figures.set(amount, text);
    return text;
  };
}
