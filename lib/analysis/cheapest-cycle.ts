// What it would cost to use an empty link: the cheapest cycle through it in the residual graph, by Dijkstra's method.
// The proof's prices make every step's reduced cost 0 or more, and cancel round a cycle.
import { wholeAt } from "../market/wholes.ts";
import type { Prices } from "../proof/proof.ts";
import type { Outcome } from "./outcome.ts";
import { markAllUnreached, type Residual, START, traceSteps } from "./residual.ts";

export interface Cycle {
  /** For each unit sent round it, in 1 / costScale. */
  readonly cost: bigint;
  readonly steps: number[];
}

type Entry = readonly [distance: bigint, node: number];

export function findCheapestCycle(
  { network }: Outcome,
  prices: Prices,
  residual: Residual,
  link: number,
): Cycle | undefined {
  const { forwards, backwards, lowers, source, sink } = residual;
  const priceAt = (node: number): bigint =>
    node === source ? prices.source : node === sink ? prices.sink : wholeAt(prices.node, node);
  function reducedCost(step: number): bigint {
    const cost = step >> 1 < network.linkCount ? wholeAt(network.cost, step >> 1) : 0n;
    return (lowers[step] ? -cost : cost) + priceAt(backwards.end[step]) - priceAt(forwards.end[step]);
  }

  function closeCycle(first: number): Cycle | undefined {
    const start = forwards.end[first];
    const cameBy = markAllUnreached(residual);
    const distances = new Map([[start, reducedCost(first)]]);
    const heap: Entry[] = [[reducedCost(first), start]];
    cameBy[start] = START;
    while (heap.length > 0) {
      const [distance, node] = takeLeast(heap);
      if (node === backwards.end[first])
        return { cost: distance, steps: traceSteps(backwards, node, cameBy).reverse() };
      if (distance !== distances.get(node)) continue;
      for (let at = forwards.steps.start[node]; at < forwards.steps.start[node + 1]; at++) {
        const step = forwards.steps.items[at];
        const [next, further] = [forwards.end[step], distance + reducedCost(step)];
        if (step >> 1 === link || further >= (distances.get(next) ?? further + 1n)) continue;
        distances.set(next, further);
        cameBy[next] = step;
        insert(heap, [further, next]);
      }
    }
    return undefined;
  }

  const [along, against] = [2 * link, 2 * link + 1].map((step) =>
    forwards.end[step] < 0 ? undefined : closeCycle(step),
  );
  return along && against ? (against.cost < along.cost ? against : along) : (along ?? against);
}

function insert(heap: Entry[], entry: Entry): void {
  let at = heap.length;
  for (; at > 0 && heap[(at - 1) >> 1][0] > entry[0]; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
  heap[at] = entry;
}

function takeLeast(heap: Entry[]): Entry {
  const [least] = heap;
  const last = heap.pop() as Entry;
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1][0] < heap[child][0]) child++;
    if (heap[child][0] >= last[0]) break;
    heap[at] = heap[child];
    at = child;
  }
  if (heap.length > 0) heap[at] = last;
  return least;
}
