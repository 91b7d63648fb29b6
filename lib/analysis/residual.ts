// The residual graph: the ways in which a flow can change. Step 2 * arc goes along an arc, and 2 * arc + 1 against it.
// Along a link means from `from` to `to`, whichever way its flow runs.

import { arcField, arcNode, demandArc, supplyArc } from "../market/arcs.ts";
import type { Rule } from "../market/market-schema.ts";
import { type Groups, groupBy } from "../support/group-by.ts";
import { CARRIES, HAS_ROOM, listStates, type Outcome } from "./outcome.ts";

export interface Residual {
  readonly source: number;
  readonly sink: number;
  /** With the source and the sink. */
  readonly nodeCount: number;
  /** Each arc's HAS_ROOM and CARRIES. */
  readonly states: Uint8Array;
  /** For each step that can be taken, 1 if it lowers its arc's flow. */
  readonly lowers: Uint8Array;
  readonly forwards: Direction;
  readonly backwards: Direction;
}

/** The steps that can be taken, by the node that a search meets them at, and the node to which each takes it. */
export interface Direction {
  readonly steps: Groups;
  readonly end: Int32Array;
}

export const UNREACHED = -1;
export const START = -2;

/** `allows` may rule out some of the steps that the flow itself leaves open. */
export function buildResidual(
  outcome: Outcome,
  allows: (arc: number, lowers: boolean) => boolean = () => true,
  states: Uint8Array = listStates(outcome),
): Residual {
  const { network, flows } = outcome;
  const { from, to, twoWay } = network;
  const [source, sink, nodeCount] = [network.nodeCount, network.nodeCount + 1, network.nodeCount + 2];
  const tail = new Int32Array(2 * states.length).fill(-1);
  const head = tail.slice();
  const lowers = new Uint8Array(tail.length);

  function addStep(step: number, start: number, end: number, isLowering: boolean): void {
    if (!allows(step >> 1, isLowering)) return;
    tail[step] = start;
    head[step] = end;
    lowers[step] = Number(isLowering);
  }
  /** `raising` is the step in the direction of the flow. */
  function addArc(raising: number, start: number, end: number): void {
    if (states[raising >> 1] & HAS_ROOM) addStep(raising, start, end, false);
    if (states[raising >> 1] & CARRIES) addStep(raising ^ 1, end, start, true);
  }

  for (let link = 0; link < from.length; link++) {
    const isEmpty = states[link] === HAS_ROOM;
    if (isEmpty || !flows.reversed[link]) addArc(2 * link, from[link], to[link]);
    if (isEmpty ? twoWay[link] : flows.reversed[link]) addArc(2 * link + 1, to[link], from[link]);
  }
  for (let node = 0; node < source; node++) {
    addArc(2 * supplyArc(network, node), source, node);
    addArc(2 * demandArc(network, node), node, sink);
  }
  const forwards = { steps: groupBy(nodeCount, tail), end: head };
  const backwards = { steps: groupBy(nodeCount, head), end: tail };
  return { source, sink, nodeCount, states, lowers, forwards, backwards };
}

/**
 * Whether the priorities leave an arc's flow to the later steps of the rule. A cycle serves every class as well as
 * before exactly when all its arcs are such.
 */
export function isLeftOpen({ network, proof: { priorities } }: Outcome, arc: number): boolean {
  if (priorities === undefined || network.priority === undefined) return true;
  const { source, sink, node: prices } = priorities;
  const field = arcField(network, arc);
  if (field === "capacity") return prices[network.from[arc]] === prices[network.to[arc]];
  const node = arcNode(network, arc);
  return (field === "supply" ? prices[node] - source : sink - prices[node]) === network.priority[node];
}

/** The changes that leave every class as well served. Without priorities, that is all of them. */
export function buildResidualWithinClasses(outcome: Outcome, states?: Uint8Array): Residual {
  return buildResidual(outcome, (arc) => isLeftOpen(outcome, arc), states);
}

/** The changes that a rule weighs by their cost. The egalitarian rule has settled the nodes' totals before that. */
export function buildResidualForRule(outcome: Outcome, rule: Rule, states?: Uint8Array): Residual {
  const { linkCount } = outcome.network;
  return buildResidual(outcome, (arc) => (rule === "edge-fair" || arc < linkCount) && isLeftOpen(outcome, arc), states);
}

/**
 * Searches from a node, through those that `cameBy` has as UNREACHED, and notes there the step that found each.
 * Returns the nodes found, with the start.
 */
export function search({ steps, end }: Direction, start: number, cameBy: Int32Array, avoidedArc = -1): number[] {
  const found = [start];
  cameBy[start] = START;
  for (const node of found) {
    for (let at = steps.start[node]; at < steps.start[node + 1]; at++) {
      const step = steps.items[at];
      if (cameBy[end[step]] !== UNREACHED || step >> 1 === avoidedArc) continue;
      cameBy[end[step]] = step;
      found.push(end[step]);
    }
  }
  return found;
}

export function markAllUnreached({ nodeCount }: Pick<Residual, "nodeCount">): Int32Array {
  return new Int32Array(nodeCount).fill(UNREACHED);
}

/** The steps that led a search to `node`, last first. `opposite` is the direction that the search did not take. */
export function traceSteps(opposite: Direction, node: number, cameBy: Int32Array): number[] {
  const steps: number[] = [];
  for (let step = cameBy[node]; step !== START; step = cameBy[opposite.end[step]]) steps.push(step);
  return steps;
}
