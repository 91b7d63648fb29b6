import type { Rule } from "../../legacy/market/market.ts";
import { type Network, NO_LIMIT } from "../../legacy/market/network.ts";
import { lowestGapOf } from "../../legacy/proof/lowest-gap.ts";
import type { Proof } from "../../legacy/proof/proof.ts";
import { lcm } from "../../market/fraction.ts";
import { assembleProof } from "../hierarchy.ts";
import { graphOf } from "./graph.ts";
import { plainHierarchy } from "./newton.ts";

/** The tests' oracle and the solver's last resort. It never rounds, and is slow past a few thousand links. */
export function plainProof(network: Network, rule: Rule): Proof {
  if (rule === "edge-fair") return assembleProof(plainHierarchy(graphOf(network, "links"), network.scale));
  const totals = plainHierarchy(graphOf(network, "nodes"), network.scale);
  const fixed = withTotals(network, assembleProof(totals));
  return assembleProof(plainHierarchy(graphOf(fixed, "links"), fixed.scale), totals);
}

function withTotals(network: Network, { levels, links: { source, sink, rank, gaps } }: Proof): Network {
  const scale = levels.reduce((common, { denominator }) => lcm(common, denominator), network.scale);
  const widen = scale / network.scale;
  const lowestGap = lowestGapOf(gaps);
  const peak = network.peak.map((amount, node) => {
    const [tail, head] = node < network.supplierCount ? [source, rank[node]] : [rank[node], sink];
    if (tail <= head) return amount * widen;
    const { numerator, denominator } = levels[lowestGap(tail, head)];
    const level = numerator * (scale / denominator);
    return level < amount * widen ? level : amount * widen;
  });
  const capacity = network.capacity.map((amount) => (amount === NO_LIMIT ? amount : amount * widen));
  return { ...network, peak, capacity, scale };
}
