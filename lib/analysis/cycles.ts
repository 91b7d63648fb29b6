// Which arcs lie on cycles of the residual graph, and so differ between flows that move the same. All in linear time.
import { findComponents } from "../solver/components.ts";
import { CAN_RISE } from "../solver/constants.ts";
import { groupBy } from "../support/group-by.ts";
import { CARRIES } from "./outcome.ts";
import { type Direction, markAllUnreached, type Residual, START, UNREACHED } from "./residual.ts";

export const ON_NO_CYCLE = -1;

/** A label for each node, the same for two exactly when each can reach the other. */
export function findStrongComponents({ nodeCount, forwards, backwards }: Residual): Int32Array {
  const steps = forwards.steps.items;
  const [tail, head] = [backwards, forwards].map(({ end }) => steps.map((step) => end[step]));
  return findComponents({ nodeCount, tail, head }, new Uint8Array(steps.length).fill(CAN_RISE)).componentOf;
}

/**
 * For each arc ON_NO_CYCLE, or a label that it shares with every arc that lies on a cycle with it. The labels are the
 * biconnected components within the strong ones. A bridge is on no cycle: there and back over one arc changes nothing.
 */
export function labelCycles(residual: Residual): Int32Array {
  const { nodeCount } = residual;
  const { tail, undirected } = keepWithinComponents(residual);
  const { visited, cameBy } = searchDepthFirst(undirected);
  const order = new Int32Array(nodeCount);
  for (let at = 0; at < nodeCount; at++) order[visited[at]] = at;

  // The earliest node that each subtree reaches by an arc other than the one into it.
  const earliest = order.slice();
  const { steps, end } = undirected;
  for (const node of visited.toReversed()) {
    for (let at = steps.start[node]; at < steps.start[node + 1]; at++) {
      const step = steps.items[at];
      if ((step ^ 1) === cameBy[node]) continue;
      const reached = cameBy[end[step]] === step ? earliest[end[step]] : order[end[step]];
      earliest[node] = Math.min(earliest[node], reached);
    }
  }
  const labelInto = new Int32Array(nodeCount).fill(ON_NO_CYCLE);
  for (const node of visited) {
    if (cameBy[node] === START) continue;
    const parent = tail[cameBy[node]];
    if (earliest[node] === order[parent]) labelInto[node] = node;
    else if (earliest[node] < order[parent]) labelInto[node] = labelInto[parent];
  }
  return new Int32Array(tail.length / 2).map((_, arc) => {
    const [a, b] = [tail[2 * arc], tail[2 * arc + 1]];
    return a < 0 ? ON_NO_CYCLE : labelInto[order[a] > order[b] ? a : b];
  });
}

/** Whether an arc lies on a cycle with one that carries, and so could take over some of that flow or give some up. */
export function findMovableArcs(residual: Residual): (arc: number) => boolean {
  const { states } = residual;
  const labels = labelCycles(residual);
  const hasFlow = new Uint8Array(residual.nodeCount);
  for (let arc = 0; arc < states.length; arc++) {
    if (labels[arc] !== ON_NO_CYCLE && states[arc] & CARRIES) hasFlow[labels[arc]] = 1;
  }
  return (arc) => labels[arc] !== ON_NO_CYCLE && hasFlow[labels[arc]] === 1;
}

/** Both steps of each arc that has a step within a strong component. */
function keepWithinComponents(residual: Residual): { tail: Int32Array; undirected: Direction } {
  const { forwards, backwards, nodeCount } = residual;
  const component = findStrongComponents(residual);
  const tail = new Int32Array(forwards.end.length).fill(-1);
  const end = tail.slice();
  for (const step of forwards.steps.items) {
    if (component[backwards.end[step]] !== component[forwards.end[step]]) continue;
    tail[step] = end[step ^ 1] = backwards.end[step];
    end[step] = tail[step ^ 1] = forwards.end[step];
  }
  return { tail, undirected: { steps: groupBy(nodeCount, tail), end } };
}

/** All the nodes in the order that they were entered, and the step that entered each. */
function searchDepthFirst({ steps, end }: Direction): Record<"visited" | "cameBy", Int32Array> {
  const nodeCount = steps.start.length - 1;
  const [visited, path] = [new Int32Array(nodeCount), new Int32Array(nodeCount)];
  const cameBy = markAllUnreached({ nodeCount });
  const next = steps.start.slice();
  let entered = 0;
  for (let root = 0; root < nodeCount; root++) {
    if (cameBy[root] !== UNREACHED) continue;
    cameBy[root] = START;
    path[0] = visited[entered++] = root;
    for (let depth = 0; depth >= 0; ) {
      const node = path[depth];
      if (next[node] === steps.start[node + 1]) {
        depth--;
        continue;
      }
      const step = steps.items[next[node]++];
      if (cameBy[end[step]] !== UNREACHED) continue;
      cameBy[end[step]] = step;
      path[++depth] = visited[entered++] = end[step];
    }
  }
  return { visited, cameBy };
}
