// The ways in which a flow can change. The arcs are the links and then one for each node: from the source to a
// supplier, or from a demander to the sink. Step 2 * arc raises an arc, and the next step lowers it, going backwards.

import { FULL } from "../legacy/proof/proof.ts";
import { blocksOf } from "../legacy/solver/blocks.ts";
import { CAN_RISE } from "../legacy/solver/layout.ts";
import { type Groups, groupBy } from "../support/group-by.ts";
import { isAtPeak, type Outcome } from "./outcome.ts";

export interface Residual {
  readonly source: number;
  readonly sink: number;
  /** With the source and the sink. */
  readonly nodeCount: number;
  readonly linkCount: number;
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

export function residualOf(outcome: Outcome): Residual {
  const { from, to, capacity, peak, supplierCount } = outcome.network;
  const [source, sink, nodeCount, linkCount] = [peak.length, peak.length + 1, peak.length + 2, from.length];
  const tail = new Int32Array(2 * (linkCount + peak.length)).fill(-1);
  const head = tail.slice();
  const allow = (step: number, start: number, end: number): void => {
    tail[step] = start;
    head[step] = end;
  };
  outcome.linkLevel.forEach((level, link) => {
    if (level !== FULL) allow(2 * link, from[link], to[link]);
    if (level === FULL ? capacity[link] > 0n : level > 0) allow(2 * link + 1, to[link], from[link]);
  });
  outcome.nodeTotal.forEach((total, node) => {
    const [start, end] = node < supplierCount ? [source, node] : [node, sink];
    if (!isAtPeak(outcome, node)) allow(2 * (linkCount + node), start, end);
    if (total.numerator > 0n) allow(2 * (linkCount + node) + 1, end, start);
  });
  const forwards = { steps: groupBy(nodeCount, tail), end: head };
  return { source, sink, nodeCount, linkCount, forwards, backwards: { steps: groupBy(nodeCount, head), end: tail } };
}

/**
 * Searches from a node, through those that `cameBy` has as UNREACHED, and notes there the step that found each.
 * Returns the nodes found, with the start.
 */
export function search({ steps, end }: Direction, start: number, cameBy: Int32Array): number[] {
  const found = [start];
  cameBy[start] = START;
  for (const node of found) {
    for (let at = steps.start[node]; at < steps.start[node + 1]; at++) {
      const step = steps.items[at];
      if (cameBy[end[step]] !== UNREACHED) continue;
      cameBy[end[step]] = step;
      found.push(end[step]);
    }
  }
  return found;
}

export function nothingReached({ nodeCount }: Residual): Int32Array {
  return new Int32Array(nodeCount).fill(UNREACHED);
}

/** The steps that led a search to `node`, last first. `opposite` is the direction that the search did not take. */
export function stepsTo(opposite: Direction, node: number, cameBy: Int32Array): number[] {
  const steps: number[] = [];
  for (let step = cameBy[node]; step !== START; step = cameBy[opposite.end[step]]) steps.push(step);
  return steps;
}

/** A label for each node, the same for two exactly when each can reach the other. */
export function strongComponents({ nodeCount, forwards, backwards }: Residual): Int32Array {
  const steps = forwards.steps.items;
  const [tail, head] = [backwards, forwards].map(({ end }) => steps.map((step) => end[step]));
  return blocksOf({ nodeCount, tail, head }, new Uint8Array(steps.length).fill(CAN_RISE)).blockOf;
}
