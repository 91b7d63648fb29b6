// For every node at once, a supply or demand that it is in touch with. Each answer takes one pass over the network.
import { demandArc, supplyArc } from "../market/arcs.ts";
import type { Network } from "../market/network.ts";
import { CARRIES, HAS_ROOM, type Outcome } from "./outcome.ts";
import {
  buildResidual,
  type Direction,
  markAllUnreached,
  type Residual,
  START,
  search,
  UNREACHED,
} from "./residual.ts";

export const SIDES = ["supply", "demand"] as const;
export type Side = (typeof SIDES)[number];

export function sideArc(network: Network, side: Side, node: number): number {
  return (side === "supply" ? supplyArc : demandArc)(network, node);
}

export function otherSide(side: Side): Side {
  return side === "supply" ? "demand" : "supply";
}

/** A node's place in the order of the classes. */
export function classOf({ priority }: Network, node: number): number {
  return priority?.[node] ?? 0;
}

/** Marks for a search that stays among the network's own nodes. */
export function markTerminals(residual: Residual): Int32Array {
  return markAllUnreached(residual).fill(START, residual.source);
}

/** By node, the first of the seeds from which a search finds it, or UNREACHED. */
function spread(residual: Residual, direction: Direction, seeds: readonly number[]): Int32Array {
  const [cameBy, seedOf] = [markTerminals(residual), markAllUnreached(residual)];
  for (const seed of seeds) {
    if (cameBy[seed] === UNREACHED) for (const node of search(direction, seed, cameBy)) seedOf[node] = seed;
  }
  return seedOf;
}

/** Each list is by node, and has UNREACHED where there is none. The comments speak of demand; supply is its mirror image. */
export interface Rivals {
  /** Of the demands whose goods could come to the node instead, one of the first class and one of the last. */
  readonly firstServed: Int32Array;
  readonly lastServed: Int32Array;
  /** Of the unmet demands that more goods at the node could go to, one of the first class. */
  readonly firstWaiting: Int32Array;
}

export function findRivals(network: Network, residual: Residual, side: Side): Rivals {
  const { forwards, backwards, states } = residual;
  const [outwards, inwards] = side === "demand" ? [forwards, backwards] : [backwards, forwards];
  const list = (state: number, order: number): number[] =>
    [...network.supply.keys()]
      .filter((node) => states[sideArc(network, side, node)] & state)
      .sort((a, b) => order * (classOf(network, a) - classOf(network, b)));
  return {
    firstServed: spread(residual, outwards, list(CARRIES, 1)),
    lastServed: spread(residual, outwards, list(CARRIES, -1)),
    firstWaiting: spread(residual, inwards, list(HAS_ROOM, 1)),
  };
}

/** By node, a supply from which links with capacity lead to it, and a demand to which they lead on. Openings come first. */
export function findRoutes(outcome: Outcome, states: Uint8Array): Record<Side, Int32Array> {
  const { network } = outcome;
  const idle = buildResidual(
    outcome,
    undefined,
    states.map((state) => (state === 0 ? 0 : HAS_ROOM)),
  );
  const list = (side: Side): number[] => [...network[side].keys()].filter((node) => network[side][node] > 0).reverse();
  return { supply: spread(idle, idle.forwards, list("supply")), demand: spread(idle, idle.backwards, list("demand")) };
}
