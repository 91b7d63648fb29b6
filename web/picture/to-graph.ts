import { hasTwoLists } from "../../lib/market/market.ts";
import type { Clearing } from "../../lib/proof/clearing.ts";
import { FULL } from "../../lib/proof/proof.ts";
import type { TextColumn } from "../../lib/support/text-column.ts";
import { toNumber } from "../format.ts";
import type { BottleneckEntry } from "./bottlenecks.ts";
import { type Graph, LINK_STATES } from "./graph.ts";

const [IDLE, ROOM, IS_FULL, BOTTLENECK] = LINK_STATES.keys();

function toNumbers(column: TextColumn, absent = 0): Float64Array {
  return Float64Array.from(column, (text) => (text === "" ? absent : toNumber(text)));
}

export function toGraph(
  { market, network, flows, level, allocation, shipped, received }: Clearing,
  bottlenecks: readonly BottleneckEntry[],
): Graph {
  const { nodeCount, from, to } = network;
  const flow = toNumbers(allocation);
  const isTwoLists = hasTwoLists(market);
  const whenFull = isTwoLists ? IS_FULL : BOTTLENECK;
  const state = Uint8Array.from(flow, (amount, link) => (amount === 0 ? IDLE : level[link] === FULL ? whenFull : ROOM));
  const isBottleneck = new Uint8Array(nodeCount);
  if (isTwoLists) for (const node of bottlenecks.flatMap(({ nodes }) => nodes)) isBottleneck[node] = 1;
  const lon = toNumbers(market.nodes.lon, Number.NaN);
  const lat = toNumbers(market.nodes.lat, Number.NaN);
  const located = lon.filter((value, node) => !Number.isNaN(value + lat[node])).length;
  const isReversed = (link: number): boolean => flows.reversed[link] === 1 && flow[link] > 0;
  return {
    nodeCount,
    tail: from.map((node, link) => (isReversed(link) ? to[link] : node)),
    head: to.map((node, link) => (isReversed(link) ? from[link] : node)),
    isTwoLists,
    hasMap: 2 * located > nodeCount,
    nodes: {
      id: [...market.nodes.id],
      supply: toNumbers(market.nodes.supply),
      demand: toNumbers(market.nodes.demand),
      shipped: toNumbers(shipped),
      received: toNumbers(received),
      lon,
      lat,
      isBottleneck,
    },
    links: { id: [...market.links.id], capacity: toNumbers(market.links.capacity), flow, state },
  };
}
