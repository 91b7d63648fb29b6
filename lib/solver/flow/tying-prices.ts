// Looks for prices under which every arc is tied, by union-find with offsets, in nearly linear time. Each node holds
// its price less its parent's; an arc either joins two trees, or must agree with the prices that its ends already have.
import type { Wholes } from "../../market/wholes.ts";
import type { NetworkGraph } from "../network-graph.ts";

/** Up to this sum of all costs, a few times that sum is still exact in a double. */
export const LARGEST_DOUBLE_COSTS = 2n ** 50n;

/** Prices of 0 or more that tie the first `arcCount` arcs, or undefined if there are none in doubles. */
export function findTyingPrices(
  { nodeCount, tail, head, links }: NetworkGraph,
  linkCost: Wholes,
  allCosts: bigint,
  arcCount: number,
): Float64Array | undefined {
  if (allCosts > LARGEST_DOUBLE_COSTS || !(linkCost instanceof Float64Array)) return undefined;
  const parent = new Int32Array(nodeCount).map((_, node) => node);
  const offset = new Float64Array(nodeCount);
  /** Hangs a node, and all on its way, straight from the root. */
  const findRoot = (start: number): number => {
    let root = start;
    let above = 0;
    for (; parent[root] !== root; root = parent[root]) above += offset[root];
    for (let node = start; parent[node] !== root; ) {
      const next = parent[node];
      const step = offset[node];
      parent[node] = root;
      offset[node] = above;
      above -= step;
      node = next;
    }
    return root;
  };
  // The nodes' own arcs go first, which gathers suppliers and demanders into two flat trees.
  for (let arc = arcCount - 1; arc >= 0; arc--) {
    const tailRoot = findRoot(tail[arc]);
    const headRoot = findRoot(head[arc]);
    const shortfall = (arc < links.length ? linkCost[links[arc]] : 0) + offset[tail[arc]] - offset[head[arc]];
    if (tailRoot === headRoot) {
      if (shortfall !== 0) return undefined;
      continue;
    }
    const lower = Math.min(tailRoot, headRoot);
    parent[lower] = Math.max(tailRoot, headRoot);
    offset[lower] = lower === headRoot ? shortfall : -shortfall;
  }
  let lowest = 0;
  for (let node = 0; node < nodeCount; node++) {
    findRoot(node);
    lowest = Math.min(lowest, offset[node]);
  }
  return offset.map((price) => price - lowest);
}
