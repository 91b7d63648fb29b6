import { type Network, NO_LIMIT } from "../../legacy/market/network.ts";

/** A network with its source and sink. The links are the first arcs; then comes one arc for each node. */
export interface Graph {
  readonly nodeCount: number;
  readonly source: number;
  readonly sink: number;
  readonly tail: Int32Array;
  readonly head: Int32Array;
  readonly capacity: readonly bigint[];
  /** 1 for the arcs among which the flow is divided fairly. */
  readonly isFair: Uint8Array;
}

export function graphOf({ supplierCount, peak, from, to, capacity }: Network, fairTo: "links" | "nodes"): Graph {
  const [source, sink] = [peak.length, peak.length + 1];
  const tail = new Int32Array(from.length + peak.length);
  const head = new Int32Array(tail.length);
  tail.set(from);
  head.set(to);
  for (let node = 0; node < peak.length; node++) {
    tail[from.length + node] = node < supplierCount ? source : node;
    head[from.length + node] = node < supplierCount ? node : sink;
  }
  const isFair = new Uint8Array(tail.length);
  if (fairTo === "links") isFair.fill(1, 0, from.length);
  else isFair.fill(1, from.length);
  // More than its supplier has is as good as no limit, and can never be reached.
  const finite = capacity.map((amount, link) => (amount === NO_LIMIT ? 2n * peak[from[link]] + 1n : amount));
  return { nodeCount: peak.length + 2, source, sink, tail, head, capacity: finite.concat(peak), isFair };
}
