// The primal network simplex method, for a maximum flow of least cost.
//
// The source and the sink are one node, the root, and each unit that enters the sink earns a reward above any route's
// cost. The cheapest circulation is then the flow that we want. The invariant is a strongly feasible spanning tree:
// its arcs are tied, all others are full or empty, and every node can send some flow up to the root. That rules out
// cycling (Cunningham, 1976). No polynomial bound holds, but a few pivots for each node is usual, and a pivot costs
// its cycle and the subtree that it moves.
//
// Before the exact run come stages, in doubles, with a reward that starts at two links' cost and grows. So goods go to
// near demand first, and few pivots are undone. A stage may round its costs, since all that it hands on is its tree.
import { asBigints, asDoubles, collectWholes, markPositive, sumWholes, type Wholes } from "../../market/wholes.ts";
import { NONE } from "../constants.ts";
import type { Arcs } from "../graph.ts";
import type { NetworkGraph } from "../network-graph.ts";
import { BasisTree } from "./basis-tree.ts";
import { findFirstTree } from "./first-tree.ts";
import { BigintPrices, DoublePrices, type Prices } from "./simplex-prices.ts";
import { BigintResiduals, DoubleResiduals, type Residuals } from "./simplex-residuals.ts";
import { LARGEST_DOUBLE_COSTS } from "./tying-prices.ts";

const REWARD_GROWTH = 4;
const PIVOTS_BETWEEN_REPORTS = 4096;
const RECENT_PIVOTS = 32;
const SAMPLES = 64;
/** Any cost above 0 keeps flow off the artificial arcs, since it can as well stay at the source. */
const ARTIFICIAL_COST = 1;

export interface Circulation {
  readonly flow: Wholes;
  /** From 0 at the source to the reward at the sink. */
  readonly price: Wholes;
  readonly isTied: Uint8Array;
}

/** `reward` must be above the cost of every route. */
export function runNetworkSimplex(
  graph: NetworkGraph,
  cost: Wholes,
  reward: bigint,
  progress: () => void,
): Circulation {
  const roughCost = asDoubles(cost);
  const simplex = new NetworkSimplex(graph, roughCost, progress);
  const { arcs, tree, residuals } = simplex;
  const firstSinkArc = graph.head.findLastIndex((node) => node !== graph.nodeCount - 1) + 1;
  const stageCost = new Float64Array(arcs.tail.length).fill(ARTIFICIAL_COST);
  const rewardInDoubles = (amount: number): Prices => {
    for (let arc = firstSinkArc; arc < cost.length; arc++) stageCost[arc] -= amount;
    return new DoublePrices(arcs, stageCost, tree);
  };
  for (let stageReward = 2 * findTypicalCost(roughCost); ; stageReward *= REWARD_GROWTH) {
    const unit = roundCosts(roughCost, stageReward, stageCost);
    if (unit === undefined) break;
    simplex.optimise(rewardInDoubles(Math.floor(stageReward / unit)));
  }
  let prices: Prices;
  if (reward <= LARGEST_DOUBLE_COSTS) {
    stageCost.set(roughCost);
    prices = rewardInDoubles(Number(reward));
  } else {
    const exact = asBigints(cost).concat(new Array<bigint>(tree.root).fill(BigInt(ARTIFICIAL_COST)));
    for (let arc = firstSinkArc; arc < cost.length; arc++) exact[arc] -= reward;
    prices = new BigintPrices(arcs, exact, tree);
  }
  simplex.optimise(prices);
  const price = clampPrices(prices.price, reward);
  return { flow: residuals.getFlows(graph.tail.length), price, isTied: findTies(graph, cost, price) };
}

/** The median of a sample of the costs above 0, or 0. */
function findTypicalCost(cost: Float64Array): number {
  const sample = new Float64Array(SAMPLES).map((_, at) => cost[Math.floor((at * cost.length) / SAMPLES)]);
  const positive = sample.filter((amount) => amount > 0).sort();
  return positive[positive.length >> 1] ?? 0;
}

/**
 * Writes a stage's costs, in a unit that keeps its prices exact, and gives that unit. Undefined once the reward pays
 * for all the cheaper arcs together, so that a larger one would change little.
 */
function roundCosts(cost: Float64Array, reward: number, rounded: Float64Array): number | undefined {
  let cheaper = 0;
  let all = reward;
  for (let arc = 0; arc < cost.length; arc++) {
    if (cost[arc] < reward) cheaper += cost[arc];
    all += Math.min(cost[arc], reward);
  }
  if (cheaper <= reward || all === Infinity) return undefined;
  const unit = Math.max(1, all / Number(LARGEST_DOUBLE_COSTS));
  for (let arc = 0; arc < cost.length; arc++) rounded[arc] = Math.floor(Math.min(cost[arc], reward) / unit);
  return unit;
}

/** Every node that carries flow is priced between the source and the sink, so the others can be brought there too. */
function clampPrices(price: Wholes, reward: bigint): Wholes {
  return collectWholes(price.length + 1, (node) => {
    if (node === price.length || price[node] > reward) return reward;
    return price[node] < 0 ? 0n : BigInt(price[node]);
  });
}

function findTies({ tail, head }: Arcs, cost: Wholes, price: Wholes): Uint8Array {
  const isTied = new Uint8Array(tail.length);
  if (cost instanceof Float64Array && price instanceof Float64Array) {
    for (let arc = 0; arc < tail.length; arc++) isTied[arc] = price[head[arc]] - price[tail[arc]] === cost[arc] ? 1 : 0;
    return isTied;
  }
  const exact = asBigints(price);
  return isTied.map((_, arc) => (exact[head[arc]] - exact[tail[arc]] === BigInt(cost[arc]) ? 1 : 0));
}

class NetworkSimplex {
  /** The graph's arcs, and then an artificial one from each node to the root. Those only make up the first tree. */
  readonly arcs: Arcs;
  readonly tree: BasisTree;
  readonly residuals: Residuals;
  /** By arc of the graph: 1 where it is empty, -1 where it is full, and 0 where it cannot enter the tree. */
  private readonly sign: Int8Array;
  private readonly progress: () => void;
  private pivots = 0;

  constructor(graph: NetworkGraph, roughCost: Float64Array, progress: () => void) {
    this.progress = progress;
    const root = graph.nodeCount - 2;
    const arcCount = graph.tail.length;
    const tail = new Int32Array(arcCount + root);
    const head = new Int32Array(tail.length).fill(root);
    tail.set(graph.tail);
    for (let arc = 0; arc < arcCount; arc++) head[arc] = Math.min(graph.head[arc], root);
    for (let node = 0; node < root; node++) tail[arcCount + node] = node;
    this.arcs = { nodeCount: root + 1, tail, head };
    const { capacity } = graph;
    this.residuals =
      capacity instanceof Float64Array
        ? new DoubleResiduals(capacity, tail.length)
        : new BigintResiduals(capacity, tail.length, sumWholes(capacity) + 1n);
    this.sign = new Int8Array(markPositive(capacity).buffer);
    const parentArc = findFirstTree(this.arcs, roughCost, this.sign);
    for (const arc of parentArc) if (arc < arcCount) this.sign[arc] = 0;
    this.tree = new BasisTree(head, parentArc);
  }

  optimise(prices: Prices): void {
    const { tree, residuals, sign } = this;
    const { tail, head } = this.arcs;
    // Far less than the usual √m, since with rewards in stages most arcs that can enter are good enough. But where
    // pivots move large subtrees, as at a hub, it pays to search about as long for a better one.
    const leastBlock = 8 + Math.ceil(Math.sqrt(sign.length) / 32);
    let recentlyMoved = 0;
    for (;;) {
      const arc = prices.findEntering(sign, Math.max(leastBlock, Math.ceil(recentlyMoved)));
      if (arc === NONE) return;
      if (++this.pivots % PIVOTS_BETWEEN_REPORTS === 0) this.progress();
      const isFull = sign[arc] < 0;
      const enteringEnd = 2 * arc + (isFull ? 1 : 0);
      const sender = isFull ? head[arc] : tail[arc];
      const receiver = isFull ? tail[arc] : head[arc];
      tree.findCycle(sender, receiver, enteringEnd);
      const blocking = residuals.augment(tree.cycle, tree.cycleStart, tree.cycleEnd);
      const leavingEnd = tree.cycle[blocking];
      sign[arc] = 0;
      if (leavingEnd >> 1 < sign.length) sign[leavingEnd >> 1] = leavingEnd & 1 ? 1 : -1;
      if (leavingEnd === enteringEnd) continue;
      const isSenderCutOff = blocking < tree.cycleMiddle;
      const leaving = leavingEnd >> 1;
      const top = isSenderCutOff === ((leavingEnd & 1) === 0) ? head[leaving] : tail[leaving];
      if (isSenderCutOff) tree.rehang(top, sender, receiver, enteringEnd);
      else tree.rehang(top, receiver, sender, enteringEnd ^ 1);
      prices.tie(arc, tree.moved, tree.movedCount);
      recentlyMoved += (tree.movedCount - recentlyMoved) / RECENT_PIVOTS;
    }
  }
}
