// Symmetry and continuity. Each trial clears another market and compares the flows exactly.

import { AMOUNT_FIELDS } from "../../market/arcs.ts";
import { add, compare, exactText, type Fraction, powerOfTen } from "../../market/fraction.ts";
import { NO_LIMIT } from "../../market/wholes.ts";
import type { Random } from "../../support/random.ts";
import { prepareComparison } from "../moves.ts";
import type { NamedNetwork } from "../names.ts";
import { arcFlow, arcPeak, type Outcome, peakAmount } from "../outcome.ts";
import { compareLinks, describeAfterReports } from "./counterexample.ts";
import type { Conclusion, Inquiry, Trials } from "./inquiry.ts";
import { applyReports, type Reports, selectRows } from "./variants.ts";

/** A perturbation is this many decimal places finer than the market's amounts. The second is tried if the first moves much. */
const PERTURBATION_PLACES = [6, 30];
const STEEPEST_SLOPE = 1000n;

export function* checkSymmetry(inquiry: Inquiry, random: Random): Trials {
  const { from, nodeCount } = inquiry.network;
  const links = [...from.keys()];
  const nodes = [...Array(nodeCount).keys()];
  const shuffle = (): NamedNetwork => selectRows(inquiry, random.shuffle(nodes), random.shuffle(links));
  for (let trial = 0; trial < inquiry.budget.trials; trial++) {
    const moves = compareLinks(inquiry, links, inquiry.clearVariant(shuffle));
    if (moves !== undefined) return { sentence: "With the rows in another order, flows move.", counterexample: moves };
    yield;
  }
  return undefined;
}

/** A jump is a move far larger than its cause, which stays as large when the cause all but vanishes. */
export function* checkContinuity(inquiry: Inquiry, random: Random): Trials {
  const { network } = inquiry;
  const arcs = AMOUNT_FIELDS.flatMap((field) => inquiry.listRowArcs(field));
  if (arcs.length === 0) return { sentence: "The market has no amounts to change." };
  for (let trial = 0; trial < inquiry.budget.trials; trial++) {
    const signs = new Map<number, bigint>();
    for (let count = 0; count <= arcs.length / 100; count++) {
      const arc = random.pick(arcs);
      const peak = arcPeak(network, arc);
      if (peak !== NO_LIMIT) signs.set(arc, peak === 0n ? 1n : random.pick([1n, -1n]));
    }
    const jump = findJump(inquiry, signs);
    if (jump !== undefined) return jump;
    yield;
  }
  return undefined;
}

function findJump(inquiry: Inquiry, signs: Map<number, bigint>): Conclusion | undefined {
  const { network, outcome } = inquiry;
  const steps = PERTURBATION_PLACES.map((places) => ({
    numerator: 1n,
    denominator: network.scale * powerOfTen(places),
  }));
  const allowed = { ...steps[0], numerator: STEEPEST_SLOPE * BigInt(signs.size) };
  const isFarAbove = (high: Fraction, low: Fraction): boolean => compare(high, add(low, allowed)) > 0;
  let first: { reports: Reports; after: Outcome } | undefined;
  for (const step of steps) {
    const reports = new Map<number, Fraction>();
    for (const [arc, numerator] of signs) {
      reports.set(arc, add(peakAmount(network, arc), { ...step, numerator }));
    }
    const after = inquiry.clearVariant(() => applyReports(inquiry, reports));
    const differs = prepareComparison(outcome, after);
    const jumps = network.from.some((_, link) => {
      inquiry.tick();
      if (!differs(link)) return false;
      const [was, is] = [arcFlow(outcome, link), arcFlow(after, link)];
      return isFarAbove(is, was) || isFarAbove(was, is);
    });
    if (!jumps) return undefined;
    first ??= { reports, after };
  }
  return (
    first && {
      sentence: `A change of ${exactText(steps[0])} makes flows jump, and so does a far smaller one.`,
      counterexample: describeAfterReports(inquiry, first.reports, first.after),
    }
  );
}
