import type { Market } from "../../legacy/market/market.ts";
import { NO_LIMIT } from "../../legacy/market/network.ts";
import { add, compare, exactText, type Fraction, inLowestTerms, powerOfTen, subtract } from "../../market/fraction.ts";
import { type Move, type Moves, movesBetween } from "../moves.ts";
import { amountOf, differenceText, figure, type Outcome } from "../outcome.ts";
import type { Changes } from "../what-if.ts";
import { carriedBy, figureOf, kindOf, peakOf, type Reports, rowOf } from "./arcs.ts";
import type { Inquiry } from "./inquiry.ts";

/** What moves, from the market's own outcome to the one that shows the failure. */
export interface Counterexample extends Moves {
  /** The amounts that bring it about, in the form that `whatIf` takes. */
  readonly changes?: Changes;
  /** The ids of the links that a reduced problem keeps, where it removes more than one. */
  readonly kept?: readonly string[];
}

export function afterReports({ market, outcome }: Inquiry, reports: Reports, after: Outcome): Counterexample {
  return { changes: changesOf(market, reports), ...movesBetween(market, outcome, after) };
}

export function changesOf(market: Market, reports: Reports): Changes {
  const rows = (kind: string): [string, string][] =>
    [...reports]
      .filter(([arc]) => kindOf(market, arc) === kind)
      .map(([arc, amount]) => [rowOf(market, arc).id, exactText(amount)]);
  return {
    links: rows("link").map(([id, capacity]) => ({ id, capacity })),
    suppliers: rows("supplier").map(([id, supply]) => ({ id, supply })),
    demanders: rows("demander").map(([id, demand]) => ({ id, demand })),
  };
}

/** The moves of some arcs, each given with what it would carry instead. */
export function movesTo({ market, outcome }: Inquiry, amounts: [arc: number, amount: Fraction][]): Moves {
  const moves = (kind: string): Move[] =>
    amounts
      .filter(([arc]) => kindOf(market, arc) === kind)
      .sort(([a], [b]) => a - b)
      .map(([arc, amount]) => {
        const [before, after] = [figureOf(outcome, arc), figure(outcome.network, amount)];
        const gains = compare(amount, carriedBy(outcome, arc)) > 0;
        return { id: rowOf(market, arc).id, before, after, change: differenceText(before, after), gains };
      });
  return { links: moves("link"), suppliers: moves("supplier"), demanders: moves("demander") };
}

/** Sends a round amount, at most `limit`, along steps of the residual graph that visit no arc twice. */
export function shiftAlong(inquiry: Inquiry, steps: number[], limit?: Fraction): { amount: string; moves: Moves } {
  const { outcome, network } = inquiry;
  const rooms = steps.flatMap((step) => {
    const [carried, peak] = [carriedBy(outcome, step >> 1), peakOf(network, step >> 1)];
    if (step % 2 === 1) return carried;
    return peak === NO_LIMIT ? [] : subtract(amountOf(network, peak), carried);
  });
  const amount = leadingDigit(
    rooms.reduce((least, room) => (compare(room, least) < 0 ? room : least), limit ?? rooms[0]),
  );
  const shifted = steps.map((step): [number, Fraction] => [
    step >> 1,
    (step % 2 === 0 ? add : subtract)(carriedBy(outcome, step >> 1), amount),
  ]);
  return { amount: exactText(amount), moves: movesTo(inquiry, shifted) };
}

/** The most that can pass from the larger of two amounts to the smaller without reversing their order. */
export function halfTheGap(smaller: Fraction, larger: Fraction): Fraction {
  const { numerator, denominator } = subtract(larger, smaller);
  return { numerator, denominator: 2n * denominator };
}

/** A positive amount, rounded down to one significant digit. */
function leadingDigit({ numerator, denominator }: Fraction): Fraction {
  const unit = powerOfTen(`${denominator}`.length);
  const digits = `${(numerator * unit) / denominator}`;
  return inLowestTerms({ numerator: BigInt(digits[0]) * powerOfTen(digits.length - 1), denominator: unit });
}
