// Links and nodes under one numbering: the links, then each node's arc from the source, then each node's arc to the sink.
// An arc's peak is its capacity, supply or demand. Amounts that are fractions are in the market's own unit.

import { arcNode, countArcs, demandArc, supplyArc } from "../market/arcs.ts";
import { compare, decimalText, type Fraction, ZERO } from "../market/fraction.ts";
import type { Market } from "../market/market.ts";
import { nodeKind } from "../market/market.ts";
import { type Network, wholeAt } from "../market/network.ts";
import type { Flows } from "../proof/check.ts";
import { FULL, type Proof } from "../proof/proof.ts";

export { arcNode, countArcs, demandArc, supplyArc }; // MOVED

/** A network with exact flows on it. A Clearing is one. */
export interface Outcome {
  readonly network: Network;
  readonly proof: Pick<Proof, "levels" | "prices">;
  readonly flows: Flows;
}

/** The three kinds of arc. A network's node is a supplier for its supply, and a demander for its demand. */
export const GROUPS = ["links", "suppliers", "demanders"] as const;
export type Group = (typeof GROUPS)[number];

export function arcGroup({ from, nodeCount }: Network, arc: number): Group {
  return arc < from.length ? "links" : arc < from.length + nodeCount ? "suppliers" : "demanders";
}

/** The arcs of a group that stand in the market: every row of a list, or the nodes that have that amount. */
export function listArcs(market: Market, network: Network, group: Group): number[] {
  const { nodes } = market;
  if (group === "links") return [...network.from.keys()];
  const [amounts, toArc] = group === "suppliers" ? [nodes.supply, supplyArc] : [nodes.demand, demandArc];
  const arcs: number[] = [];
  for (let node = 0; node < network.nodeCount; node++) {
    const kind = nodeKind(market, node);
    if (kind === "node" ? amounts.has(node) : `${kind}s` === group) arcs.push(toArc(network, node));
  }
  return arcs;
}

export function arcId(market: Market, network: Network, arc: number): string {
  return arc < network.from.length ? market.links.id.at(arc) : market.nodes.id.at(arcNode(network, arc));
}

/** In the network's whole units, or NO_LIMIT. */
export function arcPeak(network: Network, arc: number): bigint {
  const group = arcGroup(network, arc);
  if (group === "links") return wholeAt(network.capacity, arc);
  return wholeAt(group === "suppliers" ? network.supply : network.demand, arcNode(network, arc));
}

export function toAmount({ scale }: Network, units: bigint): Fraction {
  return { numerator: units, denominator: scale };
}

/** What an arc carries, in whichever direction. Links of weight 1 at one level give the very same object. */
export function arcFlow({ network, proof, flows }: Outcome, arc: number): Fraction {
  const group = arcGroup(network, arc);
  if (group !== "links") {
    if (arcPeak(network, arc) === 0n) return ZERO;
    const node = arcNode(network, arc);
    const { numerator, denominator } = group === "suppliers" ? flows.shipped(node) : flows.received(node);
    return { numerator, denominator: denominator * network.scale };
  }
  if (flows.linkLevel[arc] === FULL) return toAmount(network, wholeAt(network.capacity, arc));
  const [level, weight] = [proof.levels[flows.linkLevel[arc]], wholeAt(network.weight, arc)];
  if (weight === network.weightScale) return level;
  return { numerator: level.numerator * weight, denominator: level.denominator * network.weightScale };
}

/** An arc's flow for each 1 of its weight: what the rule makes even. */
export function arcShare(outcome: Outcome, arc: number): Fraction {
  const { network, proof, flows } = outcome;
  const isLink = arc < network.from.length;
  if (isLink && flows.linkLevel[arc] !== FULL) return proof.levels[flows.linkLevel[arc]];
  const { numerator, denominator } = arcFlow(outcome, arc);
  return { numerator: numerator * network.weightScale, denominator: denominator * arcWeight(network, arc) };
}

/** In 1 / weightScale. */
export function arcWeight(network: Network, arc: number): bigint {
  return arc < network.from.length ? wholeAt(network.weight, arc) : wholeAt(network.nodeWeight, arcNode(network, arc));
}

/** Compares two links' shares. Two levels compare by their places, which spares multiplying long fractions. */
export function compareShares(outcome: Outcome, a: number, b: number): number {
  const { linkLevel } = outcome.flows;
  if (linkLevel[a] !== FULL && linkLevel[b] !== FULL) return linkLevel[a] - linkLevel[b];
  return compare(arcShare(outcome, a), arcShare(outcome, b));
}

/** Bits of an arc's state. An arc whose peak is 0 has neither. */
export const HAS_ROOM = 1;
export const CARRIES = 2;

export function arcState({ network, flows }: Outcome, arc: number): number {
  const group = arcGroup(network, arc);
  if (group === "links") {
    const level = flows.linkLevel[arc];
    if (level === FULL) return network.capacity[arc] > 0 ? CARRIES : 0;
    return level > 0 ? HAS_ROOM | CARRIES : HAS_ROOM;
  }
  const node = arcNode(network, arc);
  const peaks = group === "suppliers" ? network.supply : network.demand;
  if (peaks[node] <= 0) return 0;
  if (group === "suppliers" ? flows.shipsAll(node) : flows.receivesAll(node)) return CARRIES;
  const { numerator } = group === "suppliers" ? flows.shipped(node) : flows.received(node);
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
