// A flow Lorenz dominates all maximum flows exactly when, for every threshold, none has less flow above it in all. That
// sum is convex, so it can be lowered only along a cycle of the residual graph that lowers more links above the threshold
// than it raises. One search for a negative cycle just under each distinct flow therefore settles the question.
import { compare } from "../../market/fraction.ts";
import { hasTwoLists } from "../../market/market.ts";
import { FULL } from "../../proof/proof.ts";
import type { Random } from "../../support/random.ts";
import { withCommas } from "../../support/text.ts";
import { findStrongComponents } from "../cycles.ts";
import { arcFlow, compareShares } from "../outcome.ts";
import { markAllUnreached, type Residual, UNREACHED } from "../residual.ts";
import { findAmountToEqualise, shiftAlong } from "./counterexample.ts";
import type { Conclusion, Inquiry, Trials } from "./inquiry.ts";

export function* checkLorenzDominance(inquiry: Inquiry, random: Random): Trials {
  const { market, outcome, network, residual } = inquiry;
  if (!hasTwoLists(market) || !market.links.weight.isBlank) {
    return { sentence: "It has no meaning for a market with transit or weighted links.", isUntested: true };
  }
  const { from, to, capacity } = network;
  const component = findStrongComponents(residual);
  const linkWithFlow = new Map<number | string, number>();
  outcome.flows.linkLevel.forEach((level, link) => {
    inquiry.tick();
    const canMove = component[from[link]] === component[to[link]];
    if (canMove) linkWithFlow.set(level === FULL ? `${capacity[link]}` : level, link);
  });
  for (const lowestHigh of random.shuffle([...linkWithFlow.values()])) {
    const isHigh = markHighLinks(inquiry, lowestHigh);
    const cycle = findNegativeCycle(inquiry, component, isHigh);
    if (cycle !== undefined) return show(inquiry, cycle, isHigh, lowestHigh);
    yield;
  }
  return { sentence: "For every k, no maximum flow gives its k smallest links more." };
}

/** 1 for each link that carries at least as much as the given one. */
function markHighLinks({ outcome, network }: Inquiry, lowest: number): Uint8Array {
  const flow = arcFlow(outcome, lowest);
  const leastUnits = (flow.numerator * network.scale + flow.denominator - 1n) / flow.denominator;
  const leastLevel = outcome.proof.levels.findLastIndex((level) => compare(level, flow) < 0) + 1;
  return new Uint8Array(network.linkCount).map((_, link) => {
    const level = outcome.flows.linkLevel[link];
    return Number(level === FULL ? network.capacity[link] >= leastUnits : level >= leastLevel);
  });
}

/** Bellman and Ford's method, from every node at once. Raising a high link costs 1, and lowering it earns 1. */
function findNegativeCycle(inquiry: Inquiry, component: Int32Array, isHigh: Uint8Array): number[] | undefined {
  const { residual } = inquiry;
  const { steps, end } = residual.forwards;
  const cost = new Int32Array(residual.nodeCount);
  const cameBy = markAllUnreached(residual);
  let improvements = 0;
  for (let waiting = new Set(cost.keys()); waiting.size > 0; ) {
    const improved = new Set<number>();
    for (const node of waiting) {
      inquiry.tick();
      for (let at = steps.start[node]; at < steps.start[node + 1]; at++) {
        const step = steps.items[at];
        const reached = cost[node] + (step >> 1 < isHigh.length && isHigh[step >> 1] ? 1 - 2 * (step % 2) : 0);
        if (reached >= cost[end[step]] || component[node] !== component[end[step]]) continue;
        cost[end[step]] = reached;
        cameBy[end[step]] = step;
        improved.add(end[step]);
        improvements++;
      }
    }
    waiting = improved;
    // Looking for a cycle costs a pass over the nodes, so it waits for as many improvements.
    if (improvements < residual.nodeCount) continue;
    improvements = 0;
    const cycle = findCycle(residual, cameBy);
    if (cycle !== undefined) return cycle;
  }
  return undefined;
}

/** The steps of the shortest cycle that following `cameBy` leads into. */
function findCycle({ backwards, nodeCount }: Residual, cameBy: Int32Array): number[] | undefined {
  const walkAt = new Int32Array(nodeCount).fill(-1);
  let shortest: number[] | undefined;
  for (let start = 0; start < nodeCount; start++) {
    let node = start;
    for (; walkAt[node] < 0 && cameBy[node] !== UNREACHED; node = backwards.end[cameBy[node]]) walkAt[node] = start;
    if (walkAt[node] !== start) continue;
    const cycle = [cameBy[node]];
    for (let at = backwards.end[cycle[0]]; at !== node; at = backwards.end[cameBy[at]]) cycle.push(cameBy[at]);
    if (shortest === undefined || cycle.length < shortest.length) shortest = cycle;
  }
  return shortest;
}

function show(inquiry: Inquiry, cycle: number[], isHigh: Uint8Array, lowestHigh: number): Conclusion {
  const { outcome } = inquiry;
  const low = [...isHigh.keys()].filter((link) => !isHigh[link]);
  const highestLow = low.reduce((highest, link) => (compareShares(outcome, link, highest) > 0 ? link : highest));
  const { moves } = shiftAlong(inquiry, cycle, findAmountToEqualise(outcome, highestLow, lowestHigh));
  const smallest =
    low.length === 1 ? "smallest flow is larger" : `${withCommas(low.length)} smallest flows add up to more`;
  return { sentence: `There is another maximum flow whose ${smallest}.`, counterexample: moves };
}
