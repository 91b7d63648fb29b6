// Links and nodes under one numbering, as in the residual graph: the links first, then one arc for each node. An arc's
// peak is its capacity, supply or demand, and it carries its flow or its total.

import type { Market } from "../../legacy/market/market.ts";
import { type Network, NO_LIMIT } from "../../legacy/market/network.ts";
import type { ParsedMarket } from "../../legacy/market/parse-market.ts";
import { FULL } from "../../legacy/proof/proof.ts";
import { type Fraction, inLowestTerms, lcm } from "../../market/fraction.ts";
import { figure, flowOf, isAtPeak, type Outcome, totalOf } from "../outcome.ts";

/** New peaks for some arcs, in the market's own unit. */
export type Reports = ReadonlyMap<number, Fraction>;

/** In the network's whole units, or NO_LIMIT. */
export function peakOf({ capacity, peak }: Network, arc: number): bigint {
  return arc < capacity.length ? capacity[arc] : peak[arc - capacity.length];
}

/** The peak, or for an unlimited link the most that its supplier could send. */
export function finitePeakOf(network: Network, arc: number): bigint {
  const peak = peakOf(network, arc);
  return peak === NO_LIMIT ? network.peak[network.from[arc]] : peak;
}

export function carriedBy(outcome: Outcome, arc: number): Fraction {
  const node = arc - outcome.linkLevel.length;
  return node < 0 ? flowOf(outcome, arc) : totalOf(outcome, node);
}

export function figureOf(outcome: Outcome, arc: number): string {
  return figure(outcome.network, carriedBy(outcome, arc));
}

export function hasRoom(outcome: Outcome, arc: number): boolean {
  const node = arc - outcome.linkLevel.length;
  return node < 0 ? outcome.linkLevel[arc] !== FULL : !isAtPeak(outcome, node);
}

export function kindOf({ links, suppliers }: Market, arc: number): "link" | "supplier" | "demander" {
  return arc < links.length ? "link" : arc < links.length + suppliers.length ? "supplier" : "demander";
}

export function rowOf({ links, suppliers, demanders }: Market, arc: number): { id: string; operator?: string } {
  return links[arc] ?? suppliers[arc - links.length] ?? demanders[arc - links.length - suppliers.length];
}

export function nameOf(market: Market, arc: number): string {
  return `${kindOf(market, arc)} ${rowOf(market, arc).id}`;
}

/** Only the network changes: to a rule, the market is just a source of names. */
export function withReports({ market, network }: ParsedMarket, reports: Reports): ParsedMarket {
  const amounts = [...reports].map(([arc, amount]) => ({ arc, ...inLowestTerms(amount) }));
  const scale = amounts.reduce((common, { denominator }) => lcm(common, denominator), network.scale);
  const widen = scale / network.scale;
  const [capacity, peak] = [network.capacity, network.peak].map((list) =>
    widen === 1n ? list.slice() : list.map((amount) => (amount === NO_LIMIT ? amount : amount * widen)),
  );
  for (const { arc, numerator, denominator } of amounts) {
    const units = numerator * (scale / denominator);
    if (arc < capacity.length) capacity[arc] = units;
    else peak[arc - capacity.length] = units;
  }
  return { market, network: { ...network, capacity, peak, scale } };
}

/** The market of just these nodes and links, in this order. The suppliers must come first. */
export function selection({ market, network }: ParsedMarket, nodes: number[], links: number[]): ParsedMarket {
  const place = new Int32Array(network.peak.length);
  for (let at = 0; at < nodes.length; at++) place[nodes[at]] = at;
  const suppliers = nodes.filter((node) => node < network.supplierCount).map((node) => market.suppliers[node]);
  return {
    market: {
      suppliers,
      demanders: nodes.slice(suppliers.length).map((node) => market.demanders[node - network.supplierCount]),
      links: links.map((link) => market.links[link]),
    },
    network: {
      ...network,
      supplierCount: suppliers.length,
      peak: nodes.map((node) => network.peak[node]),
      from: new Int32Array(links).map((link) => place[network.from[link]]),
      to: new Int32Array(links).map((link) => place[network.to[link]]),
      capacity: links.map((link) => network.capacity[link]),
    },
  };
}
