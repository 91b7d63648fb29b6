import { arcField } from "../../market/arcs.ts";
import {
  add,
  compare,
  exactText,
  type Fraction,
  inLowestTerms,
  powerOfTen,
  subtract,
  whole,
} from "../../market/fraction.ts";
import { NO_LIMIT } from "../../market/wholes.ts";
import type { Changes } from "../changes.ts";
import { listMoves, listMovesBetween, type Moves, prepareComparison } from "../moves.ts";
import { arcKey } from "../names.ts";
import { arcFlow, arcPeak, arcShare, arcWeight, GROUP_OF, type Group, type Outcome, toAmount } from "../outcome.ts";
import type { Counterexample, Inquiry } from "./inquiry.ts";
import type { Reports } from "./variants.ts";

export function describeAfterReports(inquiry: Inquiry, reports: Reports, after: Outcome): Counterexample {
  return { changes: toChanges(inquiry, reports), ...listMovesBetween(inquiry.market, inquiry.outcome, after) };
}

export function toChanges(inquiry: Inquiry, reports: Reports): Changes {
  const changes: Record<Group, object[]> = { links: [], suppliers: [], demanders: [] };
  for (const [arc, amount] of reports) {
    const field = arcField(inquiry.network, arc);
    const { stock, ...key } = arcKey(inquiry, arc);
    if (stock === undefined) changes[GROUP_OF[field]].push({ ...key, [field]: exactText(amount) });
    else changes.links.push({ ...(stock === "opening" ? key : { id: key.id }), [stock]: exactText(amount) });
  }
  return changes as Changes;
}

/** How these links move in an outcome that has just them, in this order; or nothing if none does. */
export function compareLinks(
  { market, outcome }: Inquiry,
  links: readonly number[],
  other: Outcome,
): Moves | undefined {
  const differs = prepareComparison(outcome, other);
  const newFlows = links.flatMap((arc, at) =>
    differs(arc, at) ? { arc, amount: arcFlow(other, at), isReversed: other.flows.reversed[at] === 1 } : [],
  );
  newFlows.sort((a, b) => a.arc - b.arc);
  return newFlows.length === 0 ? undefined : listMoves(market, outcome, newFlows);
}

/** Sends a round amount, at most `limit`, along steps of the residual graph that visit no arc twice. */
export function shiftAlong(inquiry: Inquiry, steps: number[], limit?: Fraction): { amount: string; moves: Moves } {
  const { market, outcome, network } = inquiry;
  const { lowers } = inquiry.residual;
  const rooms = steps.flatMap((step) => {
    const [carried, peak] = [arcFlow(outcome, step >> 1), arcPeak(network, step >> 1)];
    if (lowers[step]) return carried;
    return peak === NO_LIMIT ? [] : subtract(toAmount(network, peak), carried);
  });
  const most = rooms.reduce((least, room) => (compare(room, least) < 0 ? room : least), limit ?? rooms[0] ?? whole(1n));
  const amount = keepLeadingDigit(most);
  const newFlows = steps
    // An opening shows as a supply, so the link that brings it in is left out.
    .filter((step) => step >> 1 >= network.linkCount || inquiry.isRow(step >> 1))
    .sort((a, b) => a - b)
    .map((step) => ({ arc: step >> 1, amount: (lowers[step] ? subtract : add)(arcFlow(outcome, step >> 1), amount) }));
  return { amount: exactText(amount), moves: listMoves(market, outcome, newFlows) };
}

/** The most that can pass from one arc to another with a smaller share, without reversing the order of their shares. */
export function findAmountToEqualise(outcome: Outcome, smaller: number, larger: number): Fraction {
  const { network } = outcome;
  const { numerator, denominator } = subtract(arcShare(outcome, larger), arcShare(outcome, smaller));
  const [a, b] = [arcWeight(network, smaller), arcWeight(network, larger)];
  return { numerator: numerator * a * b, denominator: denominator * (a + b) * network.weightScale };
}

/** A positive amount, rounded down to one significant digit. */
function keepLeadingDigit({ numerator, denominator }: Fraction): Fraction {
  const unit = powerOfTen(`${denominator}`.length);
  const digits = `${(numerator * unit) / denominator}`;
  return inLowestTerms({ numerator: BigInt(digits[0]) * powerOfTen(digits.length - 1), denominator: unit });
}
