import { type ByPeriod, type Timeline, valueAt } from "../../lib/analysis/timeline.ts";
import { describeSpan } from "../../lib/support/intervals.ts";
import { toNumber } from "../format.ts";
import { findLargest, type Graph, LINK_STATES } from "../picture/graph.ts";

const [IDLE, ROOM, IS_FULL, BOTTLENECK] = LINK_STATES.keys();

function findPeak(values: ByPeriod = []): number {
  return findLargest(values.map(toNumber));
}

/** Works out once what all periods share, and gives a function that makes the graph of any one. */
export function prepareGraphs({ nodes, links, calendar, isTwoLists }: Timeline): (period: number) => Graph {
  const [lon, lat] = (["lon", "lat"] as const).map((axis) =>
    Float64Array.from(nodes, (node) => node[axis] ?? Number.NaN),
  );
  const hasMap = 2 * lon.filter((value, node) => !Number.isNaN(value + lat[node])).length > nodes.length;
  const [nodeIds, linkIds] = [nodes, links].map((rows) => rows.map(({ id }) => id));
  const always = calendar && {
    travel: links.map(({ delay }) => (delay > 0 ? describeSpan(calendar.length, delay) : "")),
    peakFlow: Float64Array.from(links, ({ used }) => findPeak(used)),
    peakAmount: Float64Array.from(nodes, ({ supply, demand }) => findPeak(supply?.amount) + findPeak(demand?.amount)),
  };
  const whenFull = isTwoLists ? IS_FULL : BOTTLENECK;

  return (period) => {
    const read = (values: ByPeriod = ["0"]): string => valueAt(values, period);
    const exact = {
      supply: nodes.map(({ supply }) => read(supply?.amount)),
      shipped: nodes.map(({ supply }) => read(supply?.used)),
      demand: nodes.map(({ demand }) => read(demand?.amount)),
      received: nodes.map(({ demand }) => read(demand?.used)),
      capacity: links.map(({ amount }) => read(amount)),
      flow: links.map(({ used }) => read(used)),
    };
    const arriving = links.map((link) => read(link.arriving));
    const held = links.map((link) => read(link.held));
    const toNumbers = (figure: keyof typeof exact): Float64Array => Float64Array.from(exact[figure], toNumber);
    const ends = links.map(({ from, to, isReversed = [0] }) => (valueAt(isReversed, period) ? [to, from] : [from, to]));
    const state = Uint8Array.from(links, ({ isFull }, link) => {
      if (exact.flow[link] === "0") return held[link] === "0" && arriving[link] === "0" ? IDLE : ROOM;
      return valueAt(isFull, period) ? whenFull : ROOM;
    });
    return {
      nodeCount: nodes.length,
      tail: Int32Array.from(ends, ([tail]) => tail),
      head: Int32Array.from(ends, ([, head]) => head),
      isTwoLists,
      hasMap,
      nodes: {
        id: nodeIds,
        supply: toNumbers("supply"),
        demand: toNumbers("demand"),
        shipped: toNumbers("shipped"),
        received: toNumbers("received"),
        lon,
        lat,
        isBottleneck: new Uint8Array(nodes.length),
      },
      links: { id: linkIds, capacity: toNumbers("capacity"), flow: toNumbers("flow"), state },
      exact,
      time: always && { ...always, arriving, held },
    };
  };
}
