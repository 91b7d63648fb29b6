// Finds what holds back each link that has room left. The answer follows from the flows, so every valid proof gives the same.
//
// Take such a link, at level λ. The links with room above λ join the nodes into pools, inside which flow can shift either
// way at no cost to a link at λ or below. The link's two ends lie in different pools. Either no more can reach the first
// or no more can leave the second: otherwise the link could be raised, or the total. So a supply runs out, a demand is
// met or some links are full, in that pool or beyond it, and the links at λ that cross its edge divide the last of it.
// Under the egalitarian rule each node's total stands in for its supply and demand.
//
// Going down through the levels, pools only merge, so one union-find pass serves all links.
import type { Clearing } from "../proof/clearing.ts";
import { groupBy, groupOf } from "../support/group-by.ts";
import { findBackflowLinks } from "./backflow.ts";
import { BACKFLOW, type Bottlenecks, DEARER, NO_CAUSE, OFF_ROUTE } from "./cause.ts";
import { findMovableArcs } from "./cycles.ts";
import { HAS_ROOM, listStates } from "./outcome.ts";
import { Pools } from "./pools.ts";
import { buildResidualForRule } from "./residual.ts";

export function findBottlenecks(clearing: Clearing): Bottlenecks {
  const { network, proof, flows } = clearing;
  const states = listStates(clearing);
  const ofLink = new Int32Array(network.linkCount).fill(NO_CAUSE);
  const pools = new Pools(clearing, states);
  const linksAtLevel = groupBy(proof.levels.length, flows.linkLevel);
  for (let level = proof.levels.length - 1; level > 0; level--) pools.descend(groupOf(linksAtLevel, level), ofLink);
  if (network.format > 1) explainEmptyLinks(clearing, states, ofLink);
  const atPeak = new Uint8Array(network.nodeCount).map((_, node) =>
    Number(flows.shipsAll(node) && flows.receivesAll(node)),
  );
  return { list: pools.bottlenecks, ofLink, atPeak };
}

/**
 * The rule leaves a link empty only if every flow of least cost does. If it lies on a cycle of the residual graph with an
 * arc that carries, it could take over some of that flow at a higher cost: it is dearer, or else it runs back against
 * the flow. Any other empty link is off every route.
 */
function explainEmptyLinks(clearing: Clearing, states: Uint8Array, ofLink: Int32Array): void {
  if (!states.subarray(0, ofLink.length).includes(HAS_ROOM)) return;
  const canMove = findMovableArcs(buildResidualForRule(clearing, clearing.rule, states));
  const { twoWay } = clearing.network;
  const mayLeadBack: number[] = [];
  for (let link = 0; link < ofLink.length; link++) {
    if (states[link] !== HAS_ROOM) continue;
    ofLink[link] = canMove(link) ? DEARER : OFF_ROUTE;
    if (ofLink[link] === DEARER && !twoWay[link]) mayLeadBack.push(link);
  }
  for (const link of findBackflowLinks(clearing, states, mayLeadBack)) ofLink[link] = BACKFLOW;
}
