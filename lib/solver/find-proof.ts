// The solver. It hands over only a proof, from which the checker works out the flows.
//
//   1. Find a maximum flow that keeps the priorities at least cost, and its prices, exactly (flow/). Fix the arcs
//      that the prices decide.
//   2. Rank the components of the residual graph of the other arcs, with gaps of level 0 between them.
//   3. In each, raise a floor under the links and note the cuts that go tight (sweep/). This rounds.
//   4. Work out those cuts' levels exactly, and see that they fit together (exact/).
//
// The egalitarian rule first does 2 to 4 for the nodes' own arcs (egalitarian.ts). Each step takes a few passes over
// the links on most networks; the files give their worst cases.
import type { Rule } from "../market/market-schema.ts";
import type { Network } from "../market/network.ts";
import type { Proof } from "../proof/proof.ts";
import { findEgalitarianProof } from "./egalitarian.ts";
import { findLeastCostFlow } from "./flow/least-cost.ts";
import { buildGraph, spreadOverLinks } from "./network-graph.ts";
import { assembleProof, findLevelUnit, type Progress, splitComponents } from "./split-components.ts";

/** Finds the proof of a rule on a network. It is not to be trusted until the checker accepts it. */
export function findProof(network: Network, rule: Rule, progress: Progress = () => {}): Proof {
  progress("maximum flow", 0);
  const proof = (rule === "edge-fair" ? findEdgeFairProof : findEgalitarianProof)(network, progress);
  return network.format === 1 ? { ...proof, prices: undefined } : proof;
}

function findEdgeFairProof(network: Network, progress: Progress): Proof {
  const arcs = buildGraph(network);
  const reportFlow = (): void => progress("maximum flow", 0);
  const { flow, directions, components, ...prices } = findLeastCostFlow(arcs, network.cost, reportFlow, network);
  const graph = { ...arcs, flow, weight: spreadOverLinks(arcs, network.weight) };
  const unit = findLevelUnit(network.scale, network.weightScale);
  const [links] = splitComponents({ graph, directions, components, unitAt: () => unit }, progress);
  return { ...assembleProof(links), ...prices };
}
