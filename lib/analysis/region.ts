// Follows one link to what limits it. The comments speak of the supply side; the demand side is its mirror image.
import type { Network } from "../market/network.ts";
import { FULL } from "../proof/proof.ts";
import { groupBy, groupOf } from "../support/group-by.ts";
import type { Bottleneck } from "./cause.ts";
import { arcState, CARRIES, type Outcome, orientLinks } from "./outcome.ts";

/** A link's pool, and all that feeds it by links with room. The lists are in the market's order. */
export interface Region {
  readonly nodes: number[];
  /** The full links that bring goods in, to be passed on. */
  readonly fullLinks: number[];
  /** The links that draw on it: those that leave it, and those that end at one of its demands. */
  readonly claimants: number[];
}

/** For a link whose reason is "shared", and the side of its bottleneck. */
export function findRegion(outcome: Outcome, link: number, side: Bottleneck["side"]): Region {
  const { linkLevel } = outcome.flows;
  const { tail, head } = orientLinks(outcome);
  const [near, far] = side === "supply" ? [tail, head] : [head, tail];
  const linksAt = groupBy(outcome.network.nodeCount, near, far);
  const carries = (other: number): boolean => (arcState(outcome, other) & CARRIES) !== 0;
  const inside = new Set([near[link]]);
  const passing = new Set<number>();
  for (const node of inside) {
    const links = groupOf(linksAt, node);
    if (links.some((other) => near[other] === node && carries(other))) passing.add(node);
    for (const other of links) {
      const isFeeder = far[other] === node && passing.has(node) && linkLevel[other] > 0;
      if (isFeeder || linkLevel[other] > linkLevel[link]) inside.add(near[other]).add(far[other]);
    }
  }
  const all = [...linkLevel.keys()];
  const isFullInflow = (other: number): boolean =>
    passing.has(far[other]) && !inside.has(near[other]) && linkLevel[other] === FULL && carries(other);
  return {
    nodes: [...inside].sort((a, b) => a - b),
    fullLinks: all.filter(isFullInflow),
    claimants: all.filter((other) => inside.has(near[other]) && !passing.has(far[other])),
  };
}

/** The links without capacity that cut an empty link off from every supply, or from every demand. */
export function findClosedLinks(network: Network, link: number): number[] {
  const { nodeCount, from, to, twoWay, capacity } = network;
  const linksAt = groupBy(nodeCount, from, to);
  const sides = [
    { amounts: network.supply, near: from, far: to },
    { amounts: network.demand, near: to, far: from },
  ];
  const closed = sides.flatMap(({ amounts, near, far }) => {
    const reached = new Set(twoWay[link] ? [from[link], to[link]] : [near[link]]);
    const barriers: number[] = [];
    for (const node of reached) {
      if (amounts[node] > 0) return [];
      for (const other of groupOf(linksAt, node)) {
        if (far[other] !== node && !twoWay[other]) continue;
        if (Number(capacity[other]) === 0) barriers.push(other);
        else reached.add(from[other]).add(to[other]);
      }
    }
    return barriers.filter((other) => !reached.has(from[other]) || !reached.has(to[other]));
  });
  return [...new Set(closed)].sort((a, b) => a - b);
}
