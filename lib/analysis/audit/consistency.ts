// A rule is consistent if, when some links leave with their flows, it gives the rest the same flows again. The paper
// takes each such flow off the supply and the demand at its ends. In a network an end may have too little of its own,
// and must then be fed or emptied by the links that remain: every node is held to the net amount that it had.

import { demandArc, supplyArc } from "../../market/arcs.ts";
import { add, compare, type Fraction, subtract, ZERO } from "../../market/fraction.ts";
import { groupOf } from "../../support/group-by.ts";
import type { Random } from "../../support/random.ts";
import { counted } from "../../support/text.ts";
import { linkKey, nameArc } from "../names.ts";
import { arcFlow, peakAmount } from "../outcome.ts";
import { compareLinks, toChanges } from "./counterexample.ts";
import type { Conclusion, Inquiry, Trials } from "./inquiry.ts";
import { applyReports, selectRows } from "./variants.ts";

const LINKS_IN_DISTRICT = 40;

/** A node's supply and demand in a reduced problem. */
type Peaks = readonly [supply: Fraction, demand: Fraction];

/** Removes each link in turn. Where there are too many, it starts with districts: small parts that clear quickly. */
export function* checkConsistency(inquiry: Inquiry, random: Random): Trials {
  const links = inquiry.listRowArcs("capacity");
  const { trials } = inquiry.budget;
  const isExhaustive = links.length <= trials;
  if (!isExhaustive) random.shuffle(links);
  for (const [trial, link] of links.slice(0, trials).entries()) {
    // Fixing every node's net amount needs their common denominator, which is too long in a large network.
    const removesOne = isExhaustive || (2 * trial >= trials && canSpare(inquiry, sumOutflows(inquiry, [link])));
    const failure = removesOne ? removeLink(inquiry, link) : keepDistrict(inquiry, link);
    if (failure !== undefined) return failure;
    yield;
  }
  return isExhaustive
    ? { sentence: "Each link was removed in turn with its flow, and no other flow moved." }
    : undefined;
}

function removeLink(inquiry: Inquiry, link: number): Conclusion | undefined {
  const { network } = inquiry;
  const nodes = [...Array(network.nodeCount).keys()];
  const removed = sumOutflows(inquiry, [link]);
  const isSpared = canSpare(inquiry, removed);
  const reports = new Map([[link, ZERO]]);
  for (const node of isSpared ? removed.keys() : nodes) {
    const peaks = reducePeaks(inquiry, node, removed.get(node) ?? ZERO, isSpared);
    for (const [side, arc] of [supplyArc(network, node), demandArc(network, node)].entries()) {
      if (compare(peaks[side], peakAmount(network, arc)) !== 0) reports.set(arc, peaks[side]);
    }
  }
  const kept = [...network.from.keys()].filter((other) => other !== link);
  const reduced = inquiry.clearVariant(() => selectRows(applyReports(inquiry, reports), nodes, kept));
  const moves = compareLinks(inquiry, kept, reduced);
  if (moves === undefined) return undefined;
  return {
    sentence: `When ${inquiry.name(link)} leaves with its flow of ${inquiry.figure(link)}, the others' flows move.`,
    counterexample: { changes: toChanges(inquiry, reports), ...moves },
  };
}

/** The reduced problem that keeps only some links near one. */
function keepDistrict(inquiry: Inquiry, centre: number): Conclusion | undefined {
  const { network } = inquiry;
  const district = new Set([centre]);
  for (const link of district) {
    for (const node of [network.from[link], network.to[link]]) {
      for (const other of groupOf(inquiry.linksAt, node).subarray(0, LINKS_IN_DISTRICT / 5)) {
        if (district.size < LINKS_IN_DISTRICT) district.add(other);
      }
    }
  }
  const kept = [...district].sort((a, b) => a - b);
  const removed = new Map<number, Fraction>();
  for (const [node, outflow] of sumOutflows(inquiry, kept))
    removed.set(node, subtract(findNetSupply(inquiry, node), outflow));
  const isSpared = canSpare(inquiry, removed);
  const nodes = [...removed.keys()].sort((a, b) => a - b);
  const part = selectRows(inquiry, nodes, kept);
  const reports = new Map<number, Fraction>();
  for (const [place, node] of nodes.entries()) {
    const [supply, demand] = reducePeaks(inquiry, node, removed.get(node) ?? ZERO, isSpared);
    reports.set(supplyArc(part.network, place), supply).set(demandArc(part.network, place), demand);
  }
  const moves = compareLinks(inquiry, kept, inquiry.clearPart(applyReports(part, reports)));
  if (moves === undefined) return undefined;
  const keys = kept.map((link) => linkKey(inquiry, link));
  return {
    sentence: `When all but ${counted(kept.length, "link")} near ${nameArc(inquiry, centre)} leave with their flows, the rest move.`,
    counterexample: {
      kept: keys.map(({ id }) => id),
      ...(inquiry.market.settings.periods && { keptPeriods: keys.flatMap(({ period }) => period ?? []) }),
      ...moves,
    },
  };
}

/** What some links take from each of their ends, less what they bring. */
function sumOutflows(inquiry: Inquiry, links: readonly number[]): Map<number, Fraction> {
  const { outcome, network } = inquiry;
  const outflows = new Map<number, Fraction>();
  for (const link of links) {
    inquiry.checkTime();
    const ends = [network.from[link], network.to[link]];
    const [tail, head] = outcome.flows.reversed[link] ? ends.reverse() : ends;
    outflows.set(tail, add(outflows.get(tail) ?? ZERO, arcFlow(outcome, link)));
    outflows.set(head, subtract(outflows.get(head) ?? ZERO, arcFlow(outcome, link)));
  }
  return outflows;
}

function findNetSupply({ outcome, network }: Inquiry, node: number): Fraction {
  return subtract(arcFlow(outcome, supplyArc(network, node)), arcFlow(outcome, demandArc(network, node)));
}

/** Whether each node's own goods cover what the leaving links take from it, or its own demand what they bring. */
function canSpare({ outcome, network }: Inquiry, removed: ReadonlyMap<number, Fraction>): boolean {
  return [...removed].every(([node, outflow]) => {
    const [taken, brought] = splitBySign(outflow);
    const [shipped, received] = [supplyArc, demandArc].map((toArc) => arcFlow(outcome, toArc(network, node)));
    return compare(taken, shipped) <= 0 && compare(brought, received) <= 0;
  });
}

function reducePeaks(inquiry: Inquiry, node: number, removed: Fraction, isSpared: boolean): Peaks {
  if (!isSpared) return splitBySign(subtract(findNetSupply(inquiry, node), removed));
  const { network } = inquiry;
  const [supply, demand] = [supplyArc, demandArc].map((toArc) => peakAmount(network, toArc(network, node)));
  const [taken, brought] = splitBySign(removed);
  return [subtract(supply, taken), subtract(demand, brought)];
}

function splitBySign(amount: Fraction): Peaks {
  return amount.numerator >= 0n ? [amount, ZERO] : [ZERO, subtract(ZERO, amount)];
}
