// An agent with room envies one that gets more for its weight, if some could pass from that one to it while every other
// agent of their kind keeps what it has. Links must also cost the same, and every priority must be served as well as before.
// Equal treatment asks this only of equal agents.

import { arcNode, demandArc, supplyArc } from "../../market/arcs.ts";
import { compare } from "../../market/fraction.ts";
import { listArcs } from "../names.ts";
import { arcPeak, arcShare, arcWeight, CARRIES, compareShares, HAS_ROOM } from "../outcome.ts";
import {
  buildResidualWithinClasses,
  type Direction,
  markAllUnreached,
  START,
  search,
  traceSteps,
  UNREACHED,
} from "../residual.ts";
import { findAmountToEqualise, shiftAlong } from "./counterexample.ts";
import type { Conclusion, Inquiry } from "./inquiry.ts";

/** Two arcs, and the cycle of steps that takes from the envied one and gives to the other. */
interface Envy {
  readonly envious: number;
  readonly envied: number;
  readonly steps: number[];
}

export function checkLinkNoEnvy(inquiry: Inquiry): Conclusion {
  const envy = findLinkEnvy(inquiry, groupByCost(inquiry));
  return envy ? show(inquiry, envy, "envies") : { sentence: "No link could take from one that carries more." };
}

export function checkLinkEqualTreatment(inquiry: Inquiry): Conclusion {
  const envy = findLinkEnvy(inquiry, groupEquals(inquiry, groupByCost(inquiry)));
  if (envy) return show(inquiry, envy, "has the same capacity as");
  return { sentence: "No two links of equal capacity could be brought closer." };
}

export function checkNodeNoEnvy(inquiry: Inquiry): Conclusion {
  const envy = findNodeEnvy(inquiry, listSides(inquiry));
  return envy ? show(inquiry, envy, "envies") : { sentence: "No node could take from one that gets more." };
}

export function checkNodeEqualTreatment(inquiry: Inquiry): Conclusion {
  const sides = listSides(inquiry);
  // One pass over each side spares a search for every peak where there is no envy at all.
  const envy = findNodeEnvy(inquiry, sides) && findNodeEnvy(inquiry, groupEquals(inquiry, sides));
  if (envy) return show(inquiry, envy, "asks for the same as");
  return { sentence: "No two nodes that ask for the same could be brought closer." };
}

/** No class can get more at the cost of a later one. With a maximum flow, that settles all of them in their order. */
export function checkPriorities(inquiry: Inquiry): Conclusion {
  const { network } = inquiry;
  const { priority } = network;
  if (priority === undefined) return { sentence: "All nodes have the same priority.", isUntested: true };
  const sides = [listArcs(inquiry, "supply"), listArcs(inquiry, "demand")];
  const envy = findNodeEnvy(inquiry, sides, (a, b) => priority[arcNode(network, b)] - priority[arcNode(network, a)]);
  if (envy === undefined) return { sentence: "No priority could get more at the cost of a later one." };
  const { amount, moves } = shiftAlong(inquiry, envy.steps);
  return {
    sentence: `Another ${amount} could go to ${inquiry.name(envy.envious)} from ${inquiry.name(envy.envied)}, which comes after it.`,
    counterexample: moves,
  };
}

/** The supplies and the demands, by priority. */
function listSides(inquiry: Inquiry): number[][] {
  const { network } = inquiry;
  const { priority } = network;
  const sides = [inquiry.listRowArcs("supply"), inquiry.listRowArcs("demand")];
  if (priority === undefined) return sides;
  return sides.flatMap((arcs) => inquiry.groupAlike(arcs, (arc) => `${priority[arcNode(network, arc)]}`));
}

function groupByCost(inquiry: Inquiry): number[][] {
  return inquiry.groupAlike(listArcs(inquiry, "capacity"), (link) => `${inquiry.network.cost[link]}`);
}

function groupEquals(inquiry: Inquiry, groups: number[][]): number[][] {
  const { network } = inquiry;
  return groups.flatMap((arcs) =>
    inquiry.groupAlike(arcs, (arc) => `${arcPeak(network, arc)} ${arcWeight(network, arc)}`),
  );
}

/**
 * Envy is a cycle that raises one link, lowers another and has no third. At each end the two must meet: at a node that
 * they share, or through the source or the sink. So each link that could rise is filed under every pair of places where
 * it could meet another, and each link that could fall looks there for the one with the smallest share.
 */
function findLinkEnvy(inquiry: Inquiry, groups: number[][]): Envy | undefined {
  const { outcome, network } = inquiry;
  const residual = network.priority ? buildResidualWithinClasses(outcome, inquiry.residual.states) : inquiry.residual;
  const { forwards, backwards, lowers, nodeCount } = residual;
  const canTake = (step: number): boolean => forwards.end[step] >= 0;
  const exits = (node: number): number[] => [2 * supplyArc(network, node) + 1, 2 * demandArc(network, node)];
  const entries = (node: number): number[] => exits(node).map((step) => step ^ 1);
  /** The node at one end of a step, and the source or the sink where one more step can join it to them. */
  const listPlaces = (step: number, { end }: Direction, stepsAt: (node: number) => number[]): number[] =>
    [step, ...stepsAt(end[step]).filter(canTake)].map((next) => end[next]);
  const placesAfter = (step: number): number[] => listPlaces(step, forwards, exits);
  const placesBefore = (step: number): number[] => listPlaces(step, backwards, entries);
  const closeGap = (first: number, place: number, second: number): number[] => {
    const [start, end] = [forwards.end[first], backwards.end[second]];
    return start === end ? [] : [exits(start)[place - residual.source], entries(end)[place - residual.source]];
  };

  for (const links of groups) {
    const steps = links.flatMap((link) => [2 * link, 2 * link + 1]).filter(canTake);
    const poorest = new Map<number, number>();
    for (const raising of steps.filter((step) => !lowers[step])) {
      inquiry.tick();
      for (const after of placesAfter(raising)) {
        for (const before of placesBefore(raising)) {
          const held = poorest.get(after * nodeCount + before) ?? raising;
          if (compareShares(outcome, raising >> 1, held >> 1) <= 0) poorest.set(after * nodeCount + before, raising);
        }
      }
    }
    for (const lowering of steps.filter((step) => lowers[step])) {
      inquiry.tick();
      for (const before of placesBefore(lowering)) {
        for (const after of placesAfter(lowering)) {
          const raising = poorest.get(before * nodeCount + after);
          if (raising === undefined || compareShares(outcome, raising >> 1, lowering >> 1) >= 0) continue;
          const cycle = [
            raising,
            ...closeGap(raising, before, lowering),
            lowering,
            ...closeGap(lowering, after, raising),
          ];
          if (new Set(cycle).size === cycle.length)
            return { envious: raising >> 1, envied: lowering >> 1, steps: cycle };
        }
      }
    }
  }
  return undefined;
}

/**
 * Searches from each node in turn, by default in order of falling share. So a node is met once, from the first in that
 * order that it could take from.
 */
function findNodeEnvy(
  inquiry: Inquiry,
  groups: number[][],
  order = (a: number, b: number): number => compare(arcShare(inquiry.outcome, b), arcShare(inquiry.outcome, a)),
): Envy | undefined {
  const { residual, network } = inquiry;
  const { forwards, backwards, states } = residual;
  const cameBy = markAllUnreached(residual);
  cameBy[residual.source] = cameBy[residual.sink] = START;
  const inOrder = (a: number, b: number): number => {
    inquiry.tick();
    return order(a, b);
  };
  for (const arcs of groups) {
    const short = new Set(arcs.filter((arc) => states[arc] & HAS_ROOM));
    if (short.size === 0) continue;
    const areSupplies = arcs[0] < demandArc(network, 0);
    const toArc = areSupplies ? supplyArc : demandArc;
    const [direction, opposite] = areSupplies ? [backwards, forwards] : [forwards, backwards];
    const searched: number[][] = [];
    for (const envied of arcs.filter((arc) => states[arc] & CARRIES).sort(inOrder)) {
      if (cameBy[arcNode(network, envied)] !== UNREACHED) continue;
      const found = search(direction, arcNode(network, envied), cameBy);
      searched.push(found);
      const envious = found
        .map((node) => toArc(network, node))
        .find((arc) => short.has(arc) && inOrder(envied, arc) < 0);
      if (envious === undefined) continue;
      const steps = traceSteps(opposite, arcNode(network, envious), cameBy).concat(2 * envious, 2 * envied + 1);
      return { envious, envied, steps };
    }
    for (const found of searched) for (const node of found) cameBy[node] = UNREACHED;
    inquiry.checkTime();
  }
  return undefined;
}

function show(inquiry: Inquiry, { envious, envied, steps }: Envy, relation: string): Conclusion {
  const { outcome, network } = inquiry;
  const { amount, moves } = shiftAlong(inquiry, steps, findAmountToEqualise(outcome, envious, envied));
  const weights = arcWeight(network, envious) === arcWeight(network, envied) ? "" : ", which is less for its weight";
  const figures = `it gets ${inquiry.figure(envious)} against ${inquiry.figure(envied)}${weights}`;
  return {
    sentence: `The ${inquiry.name(envious)} ${relation} ${inquiry.name(envied)}: ${figures}, though ${amount} could pass between them.`,
    counterexample: moves,
  };
}
