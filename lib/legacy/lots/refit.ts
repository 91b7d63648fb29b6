// Where supplies or demands are not whole lots, a drawn rounding may pass one of them, or leave room unused. This takes
// back what is too much, and then rounds up as many links as can be, along augmenting paths. Each sweep looks at a link
// at most twice and may find many paths; a sweep that finds none has searched everything, so the count is the largest.
import { groupBy } from "../../support/group-by.ts";
import type { Ends } from "./round-together.ts";

/** Changes `isUp` so that at most `room[node]` links go up at each node, and as many as possible in all. */
export function refit({ nodeCount, from, to }: Ends, isUp: Uint8Array, room: Int32Array): void {
  const spare = room.slice();
  for (let link = 0; link < isUp.length; link++) {
    if (spare[from[link]] === 0 || spare[to[link]] === 0) isUp[link] = 0;
    spare[from[link]] -= isUp[link];
    spare[to[link]] -= isUp[link];
  }
  const { start, items } = groupBy(nodeCount, from, to);
  const isOnPath = new Uint8Array(nodeCount);
  const pathNodes = new Int32Array(nodeCount);
  const pathLinks = new Int32Array(nodeCount);

  /** Looks for a path that leaves suppliers by links that are down, and demanders by links that are up. */
  function augment(supplier: number, next: Int32Array): boolean {
    let depth = 0;
    pathNodes[0] = supplier;
    isOnPath[supplier] = 1;
    while (depth >= 0) {
      const node = pathNodes[depth];
      const atDemander = depth % 2;
      if (atDemander && spare[node] > 0) {
        spare[node]--;
        spare[supplier]--;
        for (let step = 0; step < depth; step++) isUp[pathLinks[step]] ^= 1;
        for (let step = 0; step <= depth; step++) isOnPath[pathNodes[step]] = 0;
        return true;
      }
      if (next[node] === start[node + 1]) {
        isOnPath[pathNodes[depth--]] = 0;
        continue;
      }
      const link = items[next[node]++];
      const other = atDemander ? from[link] : to[link];
      if (isUp[link] !== atDemander || isOnPath[other]) continue;
      pathLinks[depth++] = link;
      pathNodes[depth] = other;
      isOnPath[other] = 1;
    }
    return false;
  }

  // The links' order decides everything, so that the nodes' numbers decide nothing.
  for (let found = true; found; ) {
    found = false;
    const next = start.slice();
    for (const supplier of from) if (spare[supplier] > 0 && augment(supplier, next)) found = true;
  }
}
