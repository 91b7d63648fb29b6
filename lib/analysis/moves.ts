// What differs between two outcomes of one market.

import { arcField, arcNode, demandArc, supplyArc } from "../market/arcs.ts";
import { compare, decimalText, type Fraction, parseFraction, subtract, ZERO } from "../market/fraction.ts";
import type { Market } from "../market/market.ts";
import type { Network } from "../market/network.ts";
import { closingNode } from "../market/unroll.ts";
import { FULL } from "../proof/proof.ts";
import { arcKey, arcText, type RowKey } from "./names.ts";
import { arcFlow, arcGroup, figure, type Group, type Outcome, peakAmount } from "./outcome.ts";
import { FlowSum } from "./summary-sums.ts";

/** Two figures, rounded down as in a result. */
export interface Change {
  readonly before: string;
  readonly after: string;
  /** `after` less `before`. It is "0" for a move too small to show. */
  readonly change: string;
}

/** An amount that differs between two outcomes. */
export interface Move extends RowKey, Change {
  readonly gains: boolean;
  /** Present where a two-way link carries one way before, and the other way after. */
  readonly turns?: true;
}

/** Everything that differs exactly, in the market's order. A network's nodes are listed by what they ship or receive. */
export type Moves = Readonly<Record<Group, readonly Move[]>>;

export type RowSums = Readonly<Record<Group, readonly (Change & { readonly id: string })[]>>;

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

/** The same row and period in a network that may have other openings and closings. */
function matchArc(first: Network, second: Network, arc: number): number {
  const field = arcField(first, arc);
  return field === "capacity" ? arc : (field === "supply" ? supplyArc : demandArc)(second, arcNode(first, arc));
}

/** The first outcome's arcs of rows that move. Those of openings and closings are left out. */
export function findMovedArcs(first: Outcome, second: Outcome): number[] {
  const { network } = first;
  const { linkCopies, nodeCopies } = network.layout;
  const differs = prepareComparison(first, second);
  const moved: number[] = [];
  for (const [start, count] of [
    [0, linkCopies],
    [supplyArc(network, 0), nodeCopies],
    [demandArc(network, 0), nodeCopies],
  ]) {
    const shift = count === 0 ? 0 : matchArc(network, second.network, start) - start;
    for (let arc = start; arc < start + count; arc++) if (differs(arc, arc + shift)) moved.push(arc);
  }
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
      ...arcKey(named, arc),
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
    amount: arcFlow(second, matchArc(first.network, second.network, arc)),
    isReversed: arc < first.network.linkCount && second.flows.reversed[arc] === 1,
  }));
  const { links, suppliers, demanders } = listMoves(market, first, newFlows, second.network.places);
  return {
    links,
    suppliers: suppliers.concat(listStockMoves(market, [first, second], listOpeningArcs)),
    demanders: demanders.concat(listStockMoves(market, [first, second], listClosingArcs)),
  };
}

function listOpeningArcs(network: Network): number[] {
  return network.layout.openings.map((_, opening) => supplyArc(network, network.layout.nodeCopies + opening));
}

export function listClosingArcs(network: Network): number[] {
  return network.layout.closings.map((_, closing) => demandArc(network, closingNode(network.layout, closing)));
}

/** An opening or a closing that one outcome lacks counts as 0 there. */
function listStockMoves(market: Market, outcomes: Outcome[], listStocks: (network: Network) => number[]): Move[] {
  const stocks = new Map<string, { key: RowKey; amounts: Fraction[] }>();
  for (const [side, outcome] of outcomes.entries()) {
    for (const arc of listStocks(outcome.network)) {
      const key = arcKey({ market, network: outcome.network }, arc);
      const name = `${key.period} ${key.id}`;
      const stock = stocks.get(name) ?? { key, amounts: [ZERO, ZERO] };
      stock.amounts[side] = arcFlow(outcome, arc);
      stocks.set(name, stock);
    }
  }
  return [...stocks.values()].flatMap(({ key, amounts }) => {
    const order = compare(amounts[1], amounts[0]);
    const [before, after] = outcomes.map(({ network }, side) => figure(network, amounts[side]));
    return order === 0 ? [] : { ...key, ...describeChange(before, after), gains: order > 0 };
  });
}

/** Sums over all periods, for the rows of the arcs that `findMovedArcs` gave. */
export function sumMovedRows(market: Market, first: Outcome, second: Outcome, arcs: readonly number[]): RowSums {
  const { network } = first;
  const { periodCount } = network.layout;
  const sumFrom = (outcome: Outcome, start: number): string =>
    figure(outcome.network, sumFlows(Array.from({ length: periodCount }, (_, at) => arcFlow(outcome, start + at))));
  const findFirstPeriod = (arc: number): number =>
    arc - ((arc < network.linkCount ? arc : arcNode(network, arc)) % periodCount);
  const sums: Record<Group, RowSums[Group][number][]> = { links: [], suppliers: [], demanders: [] };
  for (const start of new Set(arcs.map(findFirstPeriod))) {
    sums[arcGroup(network, start)].push({
      id: arcText({ market, network }, start, "id"),
      ...describeChange(sumFrom(first, start), sumFrom(second, matchArc(network, second.network, start))),
    });
  }
  return sums;
}

export function sumLeftOver(outcome: Outcome): Fraction {
  const { network } = outcome;
  return sumFlows(listOpeningArcs(network).map((arc) => subtract(peakAmount(network, arc), arcFlow(outcome, arc))));
}

/** Only for showing, as FlowSum says. */
export function sumFlows(flows: readonly Fraction[]): Fraction {
  return flows.reduce((sum, flow) => sum.add(flow), new FlowSum()).value;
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
