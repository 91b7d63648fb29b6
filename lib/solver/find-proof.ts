// The solver. It hands over only a proof, from which the checker works out the flows.
//
//   1. Find a maximum flow, exactly (flow/). The components of its residual graph are ranked with gaps of level 0.
//   2. In each batch of components, raise a floor under the links and note the cuts that go tight (sweep/). This rounds.
//   3. Work out those cuts' levels exactly, and see that they fit together (exact/).
//
// Where step 3 says no, step 2 is run again on that batch alone, in fixed point with four times as many places each
// time. Ties cannot make this cycle: a sweep breaks them by nudging the amounts, and stops after a fixed number of
// events (sweep/sweep.ts has the argument). There are few attempts, and after the last comes the plain method, which
// never rounds and always ends. No market is known that needs it.
import type { Rule } from "../legacy/market/market.ts";
import type { Network } from "../legacy/market/network.ts";
import type { Proof } from "../legacy/proof/proof.ts";
import { egalitarianProof } from "./egalitarian.ts";
import { assembleProof } from "./hierarchy.ts";
import { maximumFlowGraph, transportOf } from "./network-graph.ts";
import { plainProof } from "./plain/plain-proof.ts";
import { type SweepOptions, splitComponents } from "./split-components.ts";

/** Told what a long run is doing, and how much of that phase is done, from 0 to 1. */
export type Progress = SweepOptions["progress"];

/** The last can tell apart any two levels that are within the limit of digits. */
const PRECISIONS = [0, 96, 384, 1536, 6144, 24_576, 98_304, 393_216, 1_572_864];

/** Finds the proof of a rule on a network. It is not to be trusted until the checker accepts it. */
export function findProof(network: Network, rule: Rule, progress: Progress = () => {}, precisions = PRECISIONS): Proof {
  progress("maximum flow", 0);
  const proof = (rule === "edge-fair" ? edgeFairProof : egalitarianProof)(network, { precisions, progress });
  if (proof !== undefined) return proof;
  progress("plain method", 0);
  return plainProof(network, rule);
}

function edgeFairProof(network: Network, options: SweepOptions): Proof | undefined {
  const [graph, components] = maximumFlowGraph(transportOf(network), "links");
  const hierarchy = splitComponents(graph, components, () => network.scale, options);
  return hierarchy && assembleProof(hierarchy);
}
