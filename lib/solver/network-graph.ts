import { type Network, NO_LIMIT } from "../legacy/market/network.ts";
import { type Components, findComponents } from "./components.ts";
import { maxFlow, type Transport } from "./flow/max-flow.ts";
import { type FlowGraph, findDirections } from "./graph.ts";

export function transportOf({ supplierCount, peak, from, to, capacity }: Network): Transport {
  // More than its supplier has is as good as no limit, and can never be reached.
  const beyondReach: bigint[] = [];
  const finite = capacity.map((amount, link) => {
    if (amount !== NO_LIMIT) return amount;
    beyondReach[from[link]] ??= 2n * peak[from[link]] + 1n;
    return beyondReach[from[link]];
  });
  return { nodeCount: peak.length, supplierCount, tail: from, head: to, peak, capacity: finite };
}

/**
 * A maximum flow and its components, on a graph whose last two nodes are the source and the sink. The links are its first
 * arcs; then comes one arc for each node.
 */
export function maximumFlowGraph(transport: Transport, fairTo: "links" | "nodes"): [FlowGraph, Components] {
  const { nodeCount, supplierCount } = transport;
  const linkCount = transport.tail.length;
  const [source, sink] = [nodeCount, nodeCount + 1];
  const tail = new Int32Array(linkCount + nodeCount);
  const head = new Int32Array(tail.length);
  tail.set(transport.tail);
  head.set(transport.head);
  for (let node = 0; node < nodeCount; node++) {
    tail[linkCount + node] = node < supplierCount ? source : node;
    head[linkCount + node] = node < supplierCount ? node : sink;
  }
  const isFair = new Uint8Array(tail.length);
  if (fairTo === "links") isFair.fill(1, 0, linkCount);
  else isFair.fill(1, linkCount);
  const graph = { nodeCount: nodeCount + 2, tail, head, isFair, ...maxFlow(transport) };
  return [graph, findComponents(graph, findDirections(graph), source)];
}
