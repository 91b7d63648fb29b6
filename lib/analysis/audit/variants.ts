// Variants of the market under audit. Only the network matters to a rule: the market is just a source of names.
import { countArcs, demandArc, supplyArc } from "../../market/arcs.ts";
import { type Fraction, inLowestTerms, lcm } from "../../market/fraction.ts";
import { NO_LIMIT, packWholes, pickWholes } from "../../market/wholes.ts";
import { type NamedNetwork, pickIds } from "../names.ts";
import { arcPeak } from "../outcome.ts";

/** New peaks for some arcs, in the market's own unit. */
export type Reports = ReadonlyMap<number, Fraction>;

export function applyReports({ market, network }: NamedNetwork, reports: Reports): NamedNetwork {
  const amounts = [...reports].map(([arc, amount]) => ({ arc, ...inLowestTerms(amount) }));
  const scale = amounts.reduce((common, { denominator }) => lcm(common, denominator), network.scale);
  const factor = scale / network.scale;
  const peaks = Array.from({ length: countArcs(network) }, (_, arc) => {
    const peak = arcPeak(network, arc);
    return peak === NO_LIMIT ? peak : peak * factor;
  });
  for (const { arc, numerator, denominator } of amounts) peaks[arc] = numerator * (scale / denominator);
  const starts = [0, supplyArc(network, 0), demandArc(network, 0)];
  const [capacity, supply, demand] = starts.map((start, at) => packWholes(peaks.slice(start, starts[at + 1])));
  return { market, network: { ...network, capacity, supply, demand, scale } };
}

/** The network of just these nodes and links, in this order. Each is a row of its own there. */
export function selectRows(whole: NamedNetwork, nodes: readonly number[], links: readonly number[]): NamedNetwork {
  const { network } = whole;
  const { priority } = network;
  const place = new Int32Array(network.nodeCount);
  for (let at = 0; at < nodes.length; at++) place[nodes[at]] = at;
  return {
    market: pickIds(whole, nodes, links),
    network: {
      ...network,
      from: Int32Array.from(links, (link) => place[network.from[link]]),
      to: Int32Array.from(links, (link) => place[network.to[link]]),
      layout: { periodCount: 1, linkCopies: links.length, nodeCopies: nodes.length, openings: [], closings: [] },
      priority: priority && Int32Array.from(nodes, (node) => priority[node]),
      nodeCount: nodes.length,
      linkCount: links.length,
      twoWay: Uint8Array.from(links, (link) => network.twoWay[link]),
      supply: pickWholes(network.supply, nodes),
      demand: pickWholes(network.demand, nodes),
      nodeWeight: pickWholes(network.nodeWeight, nodes),
      capacity: pickWholes(network.capacity, links),
      cost: pickWholes(network.cost, links),
      weight: pickWholes(network.weight, links),
    },
  };
}
