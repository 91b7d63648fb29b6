// The network simplex's prices, which tie every tree arc, and its pivot rule. That is block search: scan the arcs a
// block at a time, in a ring, and take the best of the first block that has any. A block costs its length.
//
// There are two copies, since the engine compiles a loop that has met both doubles and bigints far worse.
import type { Wholes } from "../../market/wholes.ts";
import { NONE } from "../constants.ts";
import type { Arcs } from "../graph.ts";
import type { BasisTree } from "./basis-tree.ts";

export interface Prices {
  readonly price: Wholes;
  /** An arc along which flow would be cheaper, or NONE. `sign` is 1 for an empty arc and -1 for a full one. */
  findEntering(sign: Int8Array, blockSize: number): number;
  /** Ties an arc by shifting the prices of some nodes, of which the first is one of its ends. */
  tie(arc: number, nodes: Int32Array, count: number): void;
}

export class DoublePrices implements Prices {
  readonly price: Float64Array;
  private readonly arcs: Arcs;
  private readonly cost: Float64Array;
  private nextArc = 0;

  constructor(arcs: Arcs, cost: Float64Array, tree: BasisTree) {
    this.arcs = arcs;
    this.cost = cost;
    this.price = new Float64Array(arcs.nodeCount);
    tree.listSubtree(tree.root, 0);
    for (let at = 1; at < tree.movedCount; at++) {
      const node = tree.moved[at];
      this.price[node] = this.findShift(tree.getParentArc(node) >> 1, node);
    }
  }

  findEntering(sign: Int8Array, blockSize: number): number {
    const { price, cost } = this;
    const { tail, head } = this.arcs;
    let best = NONE;
    let lowest = 0;
    for (let scanned = 0; scanned < sign.length && best === NONE; ) {
      const end = Math.min(this.nextArc + blockSize, sign.length);
      for (let arc = this.nextArc; arc < end; arc++) {
        const reducedCost = sign[arc] * (cost[arc] + price[tail[arc]] - price[head[arc]]);
        if (reducedCost >= lowest) continue;
        lowest = reducedCost;
        best = arc;
      }
      scanned += end - this.nextArc;
      this.nextArc = end % sign.length;
    }
    return best;
  }

  tie(arc: number, nodes: Int32Array, count: number): void {
    const { price } = this;
    const shift = this.findShift(arc, nodes[0]);
    for (let at = 0; at < count; at++) price[nodes[at]] += shift;
  }

  private findShift(arc: number, end: number): number {
    const { tail, head } = this.arcs;
    const reducedCost = this.cost[arc] + this.price[tail[arc]] - this.price[head[arc]];
    return end === head[arc] ? reducedCost : -reducedCost;
  }
}

export class BigintPrices implements Prices {
  readonly price: bigint[];
  private readonly arcs: Arcs;
  private readonly cost: readonly bigint[];
  private nextArc = 0;

  constructor(arcs: Arcs, cost: readonly bigint[], tree: BasisTree) {
    this.arcs = arcs;
    this.cost = cost;
    this.price = new Array<bigint>(arcs.nodeCount).fill(0n);
    tree.listSubtree(tree.root, 0);
    for (let at = 1; at < tree.movedCount; at++) {
      const node = tree.moved[at];
      this.price[node] = this.findShift(tree.getParentArc(node) >> 1, node);
    }
  }

  findEntering(sign: Int8Array, blockSize: number): number {
    const { price, cost } = this;
    const { tail, head } = this.arcs;
    let best = NONE;
    let lowest = 0n;
    for (let scanned = 0; scanned < sign.length && best === NONE; ) {
      const end = Math.min(this.nextArc + blockSize, sign.length);
      for (let arc = this.nextArc; arc < end; arc++) {
        if (sign[arc] === 0) continue;
        const rise = price[head[arc]] - price[tail[arc]];
        const reducedCost = sign[arc] > 0 ? cost[arc] - rise : rise - cost[arc];
        if (reducedCost >= lowest) continue;
        lowest = reducedCost;
        best = arc;
      }
      scanned += end - this.nextArc;
      this.nextArc = end % sign.length;
    }
    return best;
  }

  tie(arc: number, nodes: Int32Array, count: number): void {
    const { price } = this;
    const shift = this.findShift(arc, nodes[0]);
    for (let at = 0; at < count; at++) price[nodes[at]] += shift;
  }

  private findShift(arc: number, end: number): bigint {
    const { tail, head } = this.arcs;
    const reducedCost = this.cost[arc] + this.price[tail[arc]] - this.price[head[arc]];
    return end === head[arc] ? reducedCost : -reducedCost;
  }
}
