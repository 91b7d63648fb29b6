// Variants of the market under audit. Only the network matters to a rule: the market is just a source of names.
import { type Fraction, inLowestTerms, lcm } from "../../market/fraction.ts";
import type { Market } from "../../market/market.ts";
import { layOutNodeLists, nodeKind } from "../../market/market.ts";
import { type Network, NO_LIMIT, type Wholes, wholeAt } from "../../market/network.ts";
import { packWholes } from "../../market/wholes.ts";
import { arcGroup, arcNode } from "../outcome.ts";

export interface Variant {
  readonly market: Market;
  readonly network: Network;
}

/** New peaks for some arcs, in the market's own unit. */
export type Reports = ReadonlyMap<number, Fraction>;

export function applyReports({ market, network }: Variant, reports: Reports): Variant {
  const amounts = [...reports].map(([arc, amount]) => ({ arc, ...inLowestTerms(amount) }));
  const scale = amounts.reduce((common, { denominator }) => lcm(common, denominator), network.scale);
  const factor = scale / network.scale;
  const [links, suppliers, demanders] = [network.capacity, network.supply, network.demand].map((peaks) =>
    Array.from({ length: peaks.length }, (_, at) => (peaks[at] < 0 ? NO_LIMIT : wholeAt(peaks, at) * factor)),
  );
  for (const { arc, numerator, denominator } of amounts) {
    const group = arcGroup(network, arc);
    const peaks = { links, suppliers, demanders }[group];
    peaks[group === "links" ? arc : arcNode(network, arc)] = numerator * (scale / denominator);
  }
  const [capacity, supply, demand] = [links, suppliers, demanders].map(packWholes);
  return { market, network: { ...network, capacity, supply, demand, scale } };
}

/** The market of just these nodes and links, in this order. Where it has suppliers, they must come first. */
export function selectRows({ market, network }: Variant, nodes: readonly number[], links: readonly number[]): Variant {
  const place = new Int32Array(network.nodeCount);
  for (let at = 0; at < nodes.length; at++) place[nodes[at]] = at;
  const nodeLists = layOutNodeLists(
    market.nodeLists.map(({ kind }) => [kind, nodes.filter((node) => nodeKind(market, node) === kind).length]),
  );
  const pick = (wholes: Wholes, rows: readonly number[]): Wholes =>
    wholes instanceof Float64Array ? Float64Array.from(rows, (row) => wholes[row]) : rows.map((row) => wholes[row]);
  const ends = {
    from: Int32Array.from(links, (link) => place[network.from[link]]),
    to: Int32Array.from(links, (link) => place[network.to[link]]),
  };
  return {
    market: {
      ...market,
      nodeLists,
      nodes: { ...market.nodes, id: market.nodes.id.pick(nodes) },
      links: { ...market.links, ...ends, id: market.links.id.pick(links) },
    },
    network: {
      ...network,
      ...ends,
      nodeCount: nodes.length,
      linkCount: links.length,
      twoWay: Uint8Array.from(links, (link) => network.twoWay[link]),
      supply: pick(network.supply, nodes),
      demand: pick(network.demand, nodes),
      nodeWeight: pick(network.nodeWeight, nodes),
      capacity: pick(network.capacity, links),
      cost: pick(network.cost, links),
      weight: pick(network.weight, links),
    },
  };
}
