// Finds the empty links that run back against the flow: goods already go from the link's end to its start, so whatever
// it carried would go round in a circle.
//
// No linear method answers that for every link, so each gets an equal part of a fixed amount of work. That searches a
// network of a few thousand links whole, and a larger one near each link.
import { type Groups, groupBy } from "../support/group-by.ts";
import { CARRIES, type Outcome, orientLinks } from "./outcome.ts";

const STEPS_IN_ALL = 2 ** 24;

/** The links that carry something, by the node at which a search meets them, and the node to which each leads it. */
interface FlowGraph {
  readonly linksAt: Groups;
  readonly far: Int32Array;
}

/** Those of the empty one-way links given that run back against the flow. */
export function findBackflowLinks(outcome: Outcome, states: Uint8Array, links: readonly number[]): number[] {
  if (links.length === 0) return [];
  const { nodeCount, from, to } = outcome.network;
  const { tail, head } = orientLinks(outcome);
  const buildGraph = (near: Int32Array, far: Int32Array): FlowGraph => {
    const ends = near.map((node, link) => (states[link] & CARRIES ? node : -1));
    return { linksAt: groupBy(nodeCount, ends), far };
  };
  const [downstream, upstream] = [buildGraph(tail, head), buildGraph(head, tail)];
  const lastSearchAt = new Int32Array(nodeCount);
  let searches = 0;

  /** Breadth first. It takes a layer whole or not at all, so the order of the rows decides nothing. */
  function reaches({ linksAt: { start, items }, far }: FlowGraph, origin: number, goal: number): boolean {
    searches++;
    let stepsLeft = STEPS_IN_ALL / links.length;
    for (let layer = [origin]; layer.length > 0; ) {
      for (const node of layer) stepsLeft -= start[node + 1] - start[node];
      if (stepsLeft < 0) return false;
      const next: number[] = [];
      for (const node of layer) {
        for (let at = start[node]; at < start[node + 1]; at++) {
          const reached = far[items[at]];
          if (reached === goal) return true;
          if (lastSearchAt[reached] !== searches) next.push(reached);
          lastSearchAt[reached] = searches;
        }
      }
      layer = next;
    }
    return false;
  }

  // One end may be a hub, with more links than the search can afford.
  return links.filter((link) => reaches(downstream, to[link], from[link]) || reaches(upstream, from[link], to[link]));
}
