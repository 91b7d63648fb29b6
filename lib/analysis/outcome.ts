// A network's exact flows, read arc by arc in the numbering of market/arcs.ts. An arc's peak is the paper's word for its
// capacity, supply or demand. Amounts that are fractions are in the market's own unit.
import { arcField, arcNode, countArcs } from "../market/arcs.ts";
import { compare, decimalText, type Fraction, ZERO } from "../market/fraction.ts";
import type { Network } from "../market/network.ts";
import { wholeAt } from "../market/wholes.ts";
import type { Flows } from "../proof/check.ts";
import { FULL, type Proof } from "../proof/proof.ts";

/** A network with exact flows on it. A Clearing is one. */
export interface Outcome {
  readonly network: Network;
  readonly proof: Pick<Proof, "levels" | "prices" | "priorities">;
  readonly flows: Flows;
}

/** The lists in which an answer gives arcs. A network's node is a supplier for its supply, and a demander for its demand. */
export const GROUP_OF = { capacity: "links", supply: "suppliers", demand: "demanders" } as const;
export const GROUPS = Object.values(GROUP_OF);
export type Group = (typeof GROUPS)[number];

export function arcGroup(network: Network, arc: number): Group {
  return GROUP_OF[arcField(network, arc)];
}

/** In the network's whole units, or NO_LIMIT. */
export function arcPeak(network: Network, arc: number): bigint {
  return wholeAt(network[arcField(network, arc)], arc < network.linkCount ? arc : arcNode(network, arc));
}

/** The peak of an arc that has a limit, in the market's own unit. */
export function peakAmount(network: Network, arc: number): Fraction {
  return toAmount(network, arcPeak(network, arc));
}

export function toAmount({ scale }: Network, units: bigint): Fraction {
  return { numerator: units, denominator: scale };
}

/** What an arc carries, in whichever direction. Links of weight 1 at one level share one Fraction object. */
export function arcFlow({ network, proof, flows }: Outcome, arc: number): Fraction {
  const field = arcField(network, arc);
  if (field !== "capacity") {
    if (arcPeak(network, arc) === 0n) return ZERO;
    const node = arcNode(network, arc);
    const { numerator, denominator } = field === "supply" ? flows.shipped(node) : flows.received(node);
    return { numerator, denominator: denominator * network.scale };
  }
  if (flows.linkLevel[arc] === FULL) return peakAmount(network, arc);
  const [level, weight] = [proof.levels[flows.linkLevel[arc]], wholeAt(network.weight, arc)];
  if (weight === network.weightScale) return level;
  return { numerator: level.numerator * weight, denominator: level.denominator * network.weightScale };
}

/** An arc's flow divided by its weight: what the rule makes even. */
export function arcShare(outcome: Outcome, arc: number): Fraction {
  const { network, proof, flows } = outcome;
  const isLink = arc < network.linkCount;
  if (isLink && flows.linkLevel[arc] !== FULL) return proof.levels[flows.linkLevel[arc]];
  const { numerator, denominator } = arcFlow(outcome, arc);
  return { numerator: numerator * network.weightScale, denominator: denominator * arcWeight(network, arc) };
}

/** In 1 / weightScale. */
export function arcWeight(network: Network, arc: number): bigint {
  return arc < network.linkCount ? wholeAt(network.weight, arc) : wholeAt(network.nodeWeight, arcNode(network, arc));
}

/** Compares two links' shares. Levels are sorted, so comparing their indexes spares multiplying long fractions. */
export function compareShares(outcome: Outcome, a: number, b: number): number {
  const { linkLevel } = outcome.flows;
  if (linkLevel[a] !== FULL && linkLevel[b] !== FULL) return linkLevel[a] - linkLevel[b];
  return compare(arcShare(outcome, a), arcShare(outcome, b));
}

/** Bits of an arc's state. An arc whose peak is 0 has neither. */
export const HAS_ROOM = 1;
export const CARRIES = 2;

export function arcState({ network, flows }: Outcome, arc: number): number {
  const field = arcField(network, arc);
  if (field === "capacity") {
    const level = flows.linkLevel[arc];
    if (level === FULL) return network.capacity[arc] > 0 ? CARRIES : 0;
    return level > 0 ? HAS_ROOM | CARRIES : HAS_ROOM;
  }
  const node = arcNode(network, arc);
  const peaks = field === "supply" ? network.supply : network.demand;
  if (peaks[node] <= 0) return 0;
  if (field === "supply" ? flows.shipsAll(node) : flows.receivesAll(node)) return CARRIES;
  const { numerator } = field === "supply" ? flows.shipped(node) : flows.received(node);
  return numerator === 0n ? HAS_ROOM : HAS_ROOM | CARRIES;
}

export function listStates(outcome: Outcome): Uint8Array {
  const states = new Uint8Array(countArcs(outcome.network));
  for (let arc = 0; arc < states.length; arc++) states[arc] = arcState(outcome, arc);
  return states;
}

/** Each link's ends in the direction of its flow. */
export function orientLinks({ network: { from, to }, flows }: Outcome): { tail: Int32Array; head: Int32Array } {
  if (!flows.reversed.includes(1)) return { tail: from, head: to };
  return {
    tail: from.map((node, link) => (flows.reversed[link] ? to[link] : node)),
    head: to.map((node, link) => (flows.reversed[link] ? from[link] : node)),
  };
}

/** An amount as a result would show it, rounded down. */
export function figure({ places }: Pick<Network, "places">, amount: Fraction): string {
  return decimalText(amount, places);
}
