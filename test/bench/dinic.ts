import { NO_LIMIT } from "../../lib/legacy/market/network.ts";

/** The value of a maximum flow by Dinic's method, in doubles on typed arrays: the yardstick for the solver. */
export function dinic({ supplierCount, peak, from, to, capacity }) {
  const [source, sink, nodeCount] = [peak.length, peak.length + 1, peak.length + 2];
  const arcCount = from.length + peak.length;
  const tailOf = (arc) =>
    arc < from.length ? from[arc] : arc - from.length < supplierCount ? source : arc - from.length;
  const headOf = (arc) => (arc < from.length ? to[arc] : arc - from.length < supplierCount ? arc - from.length : sink);
  const first = new Int32Array(nodeCount + 1);
  for (let arc = 0; arc < arcCount; arc++) {
    first[tailOf(arc)]++;
    first[headOf(arc)]++;
  }
  for (let node = 1; node <= nodeCount; node++) first[node] += first[node - 1];
  const target = new Int32Array(2 * arcCount);
  const mate = new Int32Array(2 * arcCount);
  const room = new Float64Array(2 * arcCount);
  for (let arc = arcCount - 1; arc >= 0; arc--) {
    const forward = --first[tailOf(arc)];
    const backward = --first[headOf(arc)];
    const amount = arc < from.length ? capacity[arc] : peak[arc - from.length];
    target[forward] = headOf(arc);
    target[backward] = tailOf(arc);
    mate[forward] = backward;
    mate[backward] = forward;
    room[forward] = amount === NO_LIMIT ? Infinity : Number(amount);
  }
  const graph = { source, sink, first, target, mate, room };
  const [depth, scratch] = [new Int32Array(nodeCount), new Int32Array(nodeCount)];
  let total = 0;
  while (layer(graph, depth, scratch)) total += blockingFlow(graph, depth, scratch);
  return total;
}

function layer({ source, sink, first, target, room }, depth, queue) {
  depth.fill(-1);
  depth[source] = 0;
  queue[0] = source;
  for (let done = 0, reached = 1; done < reached && depth[sink] < 0; done++) {
    const node = queue[done];
    for (let at = first[node]; at < first[node + 1]; at++) {
      if (room[at] === 0 || depth[target[at]] >= 0) continue;
      depth[target[at]] = depth[node] + 1;
      queue[reached++] = target[at];
    }
  }
  return depth[sink] >= 0;
}

function blockingFlow({ source, sink, first, target, mate, room }, depth, path) {
  const next = first.slice();
  let sent = 0;
  for (let length = 0; ; ) {
    const node = length === 0 ? source : target[path[length - 1]];
    if (node === sink) {
      let narrowest = 0;
      for (let step = 1; step < length; step++) if (room[path[step]] < room[path[narrowest]]) narrowest = step;
      const amount = room[path[narrowest]];
      for (let step = 0; step < length; step++) {
        room[path[step]] -= amount;
        room[mate[path[step]]] += amount;
      }
      sent += amount;
      length = narrowest;
      continue;
    }
    let at = next[node];
    while (at < first[node + 1] && (room[at] === 0 || depth[target[at]] !== length + 1)) at++;
    next[node] = at;
    if (at < first[node + 1]) path[length++] = at;
    else if (length-- === 0) return sent;
    else depth[node] = -1;
  }
}
