// Where some amounts are not whole lots, a drawn rounding may unbalance a node, or leave supply unused. This changes which
// links are rounded up, along augmenting paths: first to balance every node, and then to move as much as any rounding can.
// Each sweep looks at a link at most twice and may find many paths; a sweep that finds none has searched everything.
import { type Groups, groupBy } from "../support/group-by.ts";
import type { Ends } from "./round-together.ts";

/** For each node, bounds on the links that go up out of it, less those that go up into it. */
export interface Bounds {
  /** Below this it would receive more than its demand. */
  readonly least: Int32Array;
  /** With this it ships its whole supply and receives its whole demand. */
  readonly ideal: Int32Array;
  /** Above this it would ship more than its supply. */
  readonly most: Int32Array;
}

/** Changes `isUp`, and returns whether every node is then within its bounds. */
export function refit(ends: Ends, isUp: Uint8Array, bounds: Bounds): boolean {
  const { from, to, side } = ends;
  dropSurplus(ends, isUp, bounds);
  const outflow = new Int32Array(side.length);
  for (let link = 0; link < isUp.length; link++) {
    outflow[from[link]] += isUp[link];
    outflow[to[link]] -= isUp[link];
  }
  const linksAt = groupBy(side.length, from, to);
  for (const target of [bounds.least, bounds.most, bounds.ideal]) augmentTowards(target, outflow, ends, linksAt, isUp);
  return outflow.every((net, node) => bounds.least[node] <= net && net <= bounds.most[node]);
}

/** Takes back, last first, the links that would pass a node's bound whatever its links in the other direction did. */
function dropSurplus({ from, to }: Ends, isUp: Uint8Array, { least, most }: Bounds): void {
  const [mayLeave, mayEnter] = [most.slice(), least.map((bound) => -bound)];
  for (let link = 0; link < isUp.length; link++) {
    mayLeave[to[link]]++;
    mayEnter[from[link]]++;
  }
  for (let link = 0; link < isUp.length; link++) {
    if (mayLeave[from[link]] <= 0 || mayEnter[to[link]] <= 0) isUp[link] = 0;
    mayLeave[from[link]] -= isUp[link];
    mayEnter[to[link]] -= isUp[link];
  }
}

/** Sends lots from nodes whose outflow is below the target to nodes where it is above, until no path is left. */
function augmentTowards(
  target: Int32Array,
  outflow: Int32Array,
  { from, to }: Ends,
  { start, items }: Groups,
  isUp: Uint8Array,
): void {
  const isOnPath = new Uint8Array(outflow.length);
  const pathNodes = new Int32Array(outflow.length);
  const pathLinks = new Int32Array(outflow.length);

  /** Looks for a path that goes along links that are down, and against links that are up. */
  function augment(origin: number, next: Int32Array): boolean {
    let depth = 0;
    pathNodes[0] = origin;
    isOnPath[origin] = 1;
    while (depth >= 0) {
      const node = pathNodes[depth];
      if (outflow[node] > target[node]) {
        outflow[node]--;
        outflow[origin]++;
        for (let step = 0; step < depth; step++) isUp[pathLinks[step]] ^= 1;
        for (let step = 0; step <= depth; step++) isOnPath[pathNodes[step]] = 0;
        return true;
      }
      if (next[node] === start[node + 1]) {
        isOnPath[pathNodes[depth--]] = 0;
        continue;
      }
      const link = items[next[node]++];
      const other = isUp[link] ? from[link] : to[link];
      if (isOnPath[other]) continue;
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
    for (const origins of [from, to]) {
      for (const origin of origins) if (outflow[origin] < target[origin] && augment(origin, next)) found = true;
    }
  }
}
