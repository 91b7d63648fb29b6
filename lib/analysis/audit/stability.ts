// The three properties of the paper's Theorem 1. Each trial clears another market and compares the flows exactly.

import { NO_LIMIT } from "../../legacy/market/network.ts";
import type { ParsedMarket } from "../../legacy/market/parse-market.ts";
import { add, compare, exactText, type Fraction, powerOfTen, subtract, ZERO } from "../../market/fraction.ts";
import { groupOf } from "../../support/group-by.ts";
import type { Random } from "../../support/random.ts";
import { counted } from "../../support/text.ts";
import type { Moves } from "../moves.ts";
import { amountOf, flowOf, linkMoves, type Outcome, totalOf } from "../outcome.ts";
import { figureOf, peakOf, type Reports, selection, withReports } from "./arcs.ts";
import { afterReports, changesOf, movesTo } from "./counterexample.ts";
import type { Conclusion, Inquiry, Trials } from "./inquiry.ts";

const LINKS_IN_DISTRICT = 40;
/** A nudge is this many decimal places finer than the market's amounts. The second is tried if the first moves much. */
const NUDGE_PLACES = [6, 30];
const STEEPEST_SLOPE = 1000n;

/** Removes each link in turn. Where there are too many, it starts with districts, which are quick to clear. */
export function* consistency(inquiry: Inquiry, random: Random): Trials {
  const links = [...inquiry.network.from.keys()];
  const { trials } = inquiry.terms;
  const isExhaustive = links.length <= trials;
  if (!isExhaustive) random.shuffle(links);
  for (const [trial, link] of links.slice(0, trials).entries()) {
    const failure = isExhaustive || 2 * trial >= trials ? withoutLink(inquiry, link) : districtAround(inquiry, link);
    if (failure !== undefined) return failure;
    yield;
  }
  return isExhaustive
    ? { sentence: "Each link was removed in turn with its flow, and no other flow moved." }
    : undefined;
}

function withoutLink(inquiry: Inquiry, link: number): Conclusion | undefined {
  const { market, network, outcome } = inquiry;
  const { from, to, peak } = network;
  const reports = new Map([[link, ZERO]]);
  for (const node of [from[link], to[link]]) {
    reports.set(from.length + node, subtract(amountOf(network, peak[node]), flowOf(outcome, link)));
  }
  const kept = [...from.keys()].filter((other) => other !== link);
  const reduced = inquiry.clearVariant(() => selection(withReports(inquiry, reports), [...peak.keys()], kept));
  const moves = movesAmong(inquiry, kept, reduced);
  if (moves === undefined) return undefined;
  return {
    sentence: `When link ${market.links[link].id} leaves with its flow of ${figureOf(outcome, link)}, the others' flows move.`,
    counterexample: { changes: changesOf(market, reports), ...moves },
  };
}

/** The reduced problem that keeps only some links near one. */
function districtAround(inquiry: Inquiry, centre: number): Conclusion | undefined {
  const { market, network, outcome } = inquiry;
  const { from, to, peak } = network;
  const district = new Set([centre]);
  for (const link of district) {
    for (const node of [from[link], to[link]]) {
      for (const other of groupOf(inquiry.linksAt, node).subarray(0, LINKS_IN_DISTRICT / 5)) {
        if (district.size < LINKS_IN_DISTRICT) district.add(other);
      }
    }
  }
  const kept = [...district].sort((a, b) => a - b);
  const left = new Map<number, Fraction>();
  for (const link of kept) {
    for (const node of [from[link], to[link]]) {
      inquiry.checkTime();
      const spare = left.get(node) ?? subtract(amountOf(network, peak[node]), totalOf(outcome, node));
      left.set(node, add(spare, flowOf(outcome, link)));
    }
  }
  const peaks = [...left].sort(([a], [b]) => a - b);
  const part = selection(
    inquiry,
    peaks.map(([node]) => node),
    kept,
  );
  const reports = new Map(peaks.map(([, amount], place) => [kept.length + place, amount]));
  const moves = movesAmong(inquiry, kept, inquiry.clearPart(withReports(part, reports)));
  if (moves === undefined) return undefined;
  return {
    sentence: `When all but ${counted(kept.length, "link")} near ${market.links[centre].id} leave with their flows, the rest move.`,
    counterexample: { kept: kept.map((link) => market.links[link].id), ...moves },
  };
}

export function* symmetry(inquiry: Inquiry, random: Random): Trials {
  const { from, peak, supplierCount } = inquiry.network;
  const links = [...from.keys()];
  const shuffled = (): ParsedMarket => {
    const nodes = [...peak.keys()];
    const sides = [nodes.slice(0, supplierCount), nodes.slice(supplierCount)];
    return selection(inquiry, sides.flatMap(random.shuffle), random.shuffle(links));
  };
  for (let trial = 0; trial < inquiry.terms.trials; trial++) {
    const moves = movesAmong(inquiry, links, inquiry.clearVariant(shuffled));
    if (moves !== undefined) return { sentence: "With the rows in another order, flows move.", counterexample: moves };
    yield;
  }
  return undefined;
}

/** How these links move in an outcome that has just them, in this order; or nothing if none does. */
function movesAmong(inquiry: Inquiry, links: number[], other: Outcome): Moves | undefined {
  const { outcome, network } = inquiry;
  const own = {
    ...outcome,
    network: { ...network, capacity: links.map((link) => network.capacity[link]) },
    linkLevel: new Int32Array(links).map((link) => outcome.linkLevel[link]),
  };
  const signs = linkMoves(own, other);
  const moved = links.flatMap((link, at): [number, Fraction][] => (signs[at] === 0 ? [] : [[link, flowOf(other, at)]]));
  return moved.length === 0 ? undefined : movesTo(inquiry, moved);
}

/** A jump is a move far larger than its nudge, which stays as large when the nudge all but vanishes. */
export function* continuity(inquiry: Inquiry, random: Random): Trials {
  const { network } = inquiry;
  const arcCount = network.from.length + network.peak.length;
  if (arcCount === 0) return { sentence: "The market has no amounts to change." };
  for (let trial = 0; trial < inquiry.terms.trials; trial++) {
    const signs = new Map<number, bigint>();
    for (let count = 0; count <= arcCount / 100; count++) {
      const arc = random.below(arcCount);
      const peak = peakOf(network, arc);
      if (peak !== NO_LIMIT) signs.set(arc, peak === 0n ? 1n : random.pick([1n, -1n]));
    }
    const jump = jumpAfter(inquiry, signs);
    if (jump !== undefined) return jump;
    yield;
  }
  return undefined;
}

function jumpAfter(inquiry: Inquiry, signs: Map<number, bigint>): Conclusion | undefined {
  const { network, outcome } = inquiry;
  const stepAt = (places: number): Fraction => ({ numerator: 1n, denominator: network.scale * powerOfTen(places) });
  const coarse = stepAt(NUDGE_PLACES[0]);
  const allowed = { ...coarse, numerator: STEEPEST_SLOPE * BigInt(signs.size) };
  let first: { reports: Reports; after: Outcome } | undefined;
  for (const step of NUDGE_PLACES.map(stepAt)) {
    const reports = new Map<number, Fraction>();
    for (const [arc, numerator] of signs)
      reports.set(arc, add(amountOf(network, peakOf(network, arc)), { ...step, numerator }));
    const after = inquiry.clearVariant(() => withReports(inquiry, reports));
    const jumps = linkMoves(outcome, after).some((sign, link) => {
      if (sign === 0) return false;
      inquiry.tick();
      const [low, high] = sign > 0 ? [outcome, after] : [after, outcome];
      return compare(flowOf(high, link), add(flowOf(low, link), allowed)) > 0;
    });
    if (!jumps) return undefined;
    first ??= { reports, after };
  }
  return (
    first && {
      sentence: `A change of ${exactText(coarse)} makes flows jump, and so does a far smaller one.`,
      counterexample: afterReports(inquiry, first.reports, first.after),
    }
  );
}
