import type { Network } from "../market/network.ts";

/** The ends of the links at node v are `ends[start[v]]` up to `ends[start[v + 1]]`. */
export interface Incidence {
  readonly start: Int32Array;
  /** Twice the link's number, plus 1 at its `to`. */
  readonly ends: Int32Array;
}

export function listLinkEnds({ nodeCount, from, to }: Network): Incidence {
  const start = new Int32Array(nodeCount + 1);
  for (let link = 0; link < from.length; link++) {
    start[from[link]]++;
    start[to[link]]++;
  }
  for (let node = 1; node <= nodeCount; node++) start[node] += start[node - 1];
  const ends = new Int32Array(2 * from.length);
  for (let link = from.length - 1; link >= 0; link--) {
    ends[--start[from[link]]] = 2 * link;
    ends[--start[to[link]]] = 2 * link + 1;
  }
  return { start, ends };
}
