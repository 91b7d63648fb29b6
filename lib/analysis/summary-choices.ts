// Other flows that would move as much and serve each priority as well. They show what a cost or a rule has decided.
import { arcField, demandArc } from "../market/arcs.ts";
import { compare } from "../market/fraction.ts";
import type { Clearing } from "../proof/clearing.ts";
import { arcShare } from "./outcome.ts";
import { markAllUnreached, type Residual, START, search, traceSteps, UNREACHED } from "./residual.ts";

/** The steps that a search for an exchange may look at, beyond two passes over the graph. */
const SEARCH_STEPS = 2_000_000;
/** Shares of two demands that differ by this much are very unequal. */
const WIDE_GAP = 0.5;

export interface Wanted {
  /** Whether the exchange may begin by lowering this arc. */
  readonly beginsAt: (arc: number) => boolean;
  readonly isCounted: (link: number) => boolean;
  /** Whether it will do, given the counted links that it raises less those that it lowers, and what the rest cost. */
  readonly accepts: (count: number, otherCost: number) => boolean;
}

/**
 * A cycle in the residual graph that lowers some arc, so not one that only sends goods round and round. Returns a
 * counted link on it. The search is breadth-first and bounded, so it may miss a cycle, but it never makes one up.
 */
export function findExchange({ network }: Clearing, residual: Residual, wanted: Wanted): number | undefined {
  const { forwards, backwards, lowers } = residual;
  const { start, items } = forwards.steps;
  const countOf = (step: number): number =>
    step >> 1 < network.linkCount && wanted.isCounted(step >> 1) ? 1 - 2 * lowers[step] : 0;
  const otherCostOf = (step: number): number =>
    step >> 1 < network.linkCount && !wanted.isCounted(step >> 1)
      ? (1 - 2 * lowers[step]) * Number(network.cost[step >> 1])
      : 0;
  const cameBy = markAllUnreached(residual);
  const [counts, otherCosts] = [new Int32Array(residual.nodeCount), new Float64Array(residual.nodeCount)];
  let budget = SEARCH_STEPS + 2 * items.length;

  function closeCycle(first: number): number | undefined {
    const [goal, found] = [backwards.end[first], [forwards.end[first]]];
    cameBy[found[0]] = START;
    counts[found[0]] = countOf(first);
    otherCosts[found[0]] = otherCostOf(first);
    for (const node of found) {
      budget -= start[node + 1] - start[node];
      for (let at = start[node]; at < start[node + 1]; at++) {
        const step = items[at];
        const next = forwards.end[step];
        if (step >> 1 === first >> 1 || cameBy[next] !== UNREACHED) continue;
        const count = counts[node] + countOf(step);
        const otherCost = otherCosts[node] + otherCostOf(step);
        if (next !== goal) {
          cameBy[next] = step;
          counts[next] = count;
          otherCosts[next] = otherCost;
          found.push(next);
        } else if (wanted.accepts(count, otherCost)) {
          const cycle = [first, step, ...traceSteps(backwards, node, cameBy)];
          return (cycle.find((own) => countOf(own) === Math.sign(count)) as number) >> 1;
        }
      }
    }
    for (const node of found) cameBy[node] = UNREACHED;
    return undefined;
  }

  for (let step = 0; step < lowers.length && budget > 0; step++) {
    if (!lowers[step] || !wanted.beginsAt(step >> 1)) continue;
    const goal = backwards.end[step];
    const waysIn = backwards.steps.start[goal + 1] - backwards.steps.start[goal];
    const link = waysIn > (forwards.end[step ^ 1] < 0 ? 0 : 1) ? closeCycle(step) : undefined;
    if (link !== undefined) return link;
  }
  return undefined;
}

export function isDemandArc({ network }: Clearing, arc: number): boolean {
  return arcField(network, arc) === "demand";
}

/**
 * Two demands of one priority, very unequally served, such that the first could pass goods to the second and has more
 * for its weight. So the egalitarian rule would not leave them so. Doubles only pick the pair.
 */
export function findUnequalPair(clearing: Clearing, getResidual: () => Residual): [number, number] | undefined {
  const { network, flows, received } = clearing;
  const { given, nodeCount } = network;
  const [shares, amounts] = [new Float64Array(nodeCount), new Float64Array(nodeCount)];
  const demands: number[] = [];
  let [least, most] = [1, 0];
  for (let node = 0; node < network.layout.nodeCopies; node++) {
    if (!(network.demand[node] > 0)) continue;
    const amount = Number(received.at(node));
    shares[node] = flows.receivesAll(node) ? 1 : (amount * Number(network.scale)) / Number(network.demand[node]);
    amounts[node] = given.nodeWeight.isBlank ? amount : amount / Number(network.nodeWeight[node]);
    [least, most] = [Math.min(least, shares[node]), Math.max(most, shares[node])];
    demands.push(node);
  }
  if (most - least < WIDE_GAP) return undefined;

  const residual = getResidual();
  const { forwards, sink } = residual;
  const cameBy = markAllUnreached(residual);
  cameBy[sink] = START;
  const givers = demands.filter((node) => shares[node] - least >= WIDE_GAP);
  let [pair, widest]: [[number, number] | undefined, number] = [undefined, 0];
  // The best served go first, so each node is found from the best served that can reach it.
  for (const giver of givers.sort((a, b) => shares[b] - shares[a] || amounts[b] - amounts[a])) {
    const arc = demandArc(network, giver);
    if (cameBy[giver] !== UNREACHED || forwards.end[2 * arc + 1] < 0) continue;
    for (const taker of search(forwards, giver, cameBy)) {
      const gap = shares[giver] - shares[taker];
      if (gap < WIDE_GAP || gap <= widest || taker >= network.layout.nodeCopies) continue;
      const other = demandArc(network, taker);
      if (forwards.end[2 * other] < 0 || compare(arcShare(clearing, arc), arcShare(clearing, other)) <= 0) continue;
      [pair, widest] = [[giver, taker], gap];
    }
  }
  return pair;
}
