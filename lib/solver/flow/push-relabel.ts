// Goldberg and Tarjan's push-relabel method, without a source or a sink: it moves as much excess as it can to the nodes
// that have a deficit. A node's label never exceeds its distance from a deficit in the residual graph. Excess moves
// only to the next lower label, and labels only rise, so the method ends, in O(n^3) at worst. A global relabel sets
// the labels to the true distances whenever a fixed share of the graph has been rescanned, which also retires excess
// that has no way out. Every amount is a whole number, and the caller keeps each node's sums below 2^53.
import { type Arcs, countArcEnds } from "../graph.ts";

const RESCANS_BETWEEN_RELABELS = 0.5;

export class PushRelabel {
  /** After a move: 1 for the nodes that could reach no deficit. */
  readonly isStuck: Uint8Array;
  private readonly nodeCount: number;
  private readonly first: Int32Array;
  private readonly neighbour: Int32Array;
  /** By arc: its position at its tail. */
  private readonly position: Int32Array;
  /** By position: the position of the same arc at its other end. */
  private readonly mate: Int32Array;
  /** By position: what can still be sent to the neighbour, and whether anything can be taken from it. */
  private readonly residual: Float64Array;
  private readonly canTake: Uint8Array;
  private readonly excess: Float64Array;
  private readonly label: Int32Array;
  private readonly nextToTry: Int32Array;
  private readonly byDistance: Int32Array;
  /** A ring of the nodes that have excess and may have a way out. */
  private readonly waiting: Int32Array;
  private waitingStart = 0;
  private waitingEnd = 0;
  private rescanned = 0;

  constructor(arcs: Arcs) {
    const { tail, head } = arcs;
    const first = countArcEnds(arcs);
    const neighbour = new Int32Array(2 * tail.length);
    const mate = new Int32Array(2 * tail.length);
    const position = new Int32Array(tail.length);
    for (let arc = tail.length - 1; arc >= 0; arc--) {
      const atTail = --first[tail[arc]];
      const atHead = --first[head[arc]];
      neighbour[atTail] = head[arc];
      neighbour[atHead] = tail[arc];
      mate[atTail] = atHead;
      mate[atHead] = atTail;
      position[arc] = atTail;
    }
    this.residual = new Float64Array(mate.length);
    this.canTake = new Uint8Array(mate.length);
    this.nodeCount = arcs.nodeCount;
    this.first = first;
    this.neighbour = neighbour;
    this.mate = mate;
    this.position = position;
    this.isStuck = new Uint8Array(arcs.nodeCount);
    this.excess = new Float64Array(arcs.nodeCount);
    this.label = new Int32Array(arcs.nodeCount);
    this.nextToTry = new Int32Array(arcs.nodeCount);
    this.byDistance = new Int32Array(arcs.nodeCount);
    this.waiting = new Int32Array(arcs.nodeCount + 1);
  }

  /**
   * Changes `flow` within 0 and `capacity`, and `amounts` with it. A positive amount is an excess, and a negative one a
   * deficit. Each ends between 0 and what it was.
   */
  moveExcess(capacity: Float64Array, flow: Float64Array, amounts: Float64Array): void {
    const { nodeCount, position, mate, residual, canTake, excess, label, isStuck } = this;
    for (let arc = 0; arc < position.length; arc++) {
      const atTail = position[arc];
      const atHead = mate[atTail];
      residual[atTail] = capacity[arc] - flow[arc];
      residual[atHead] = flow[arc];
      canTake[atTail] = flow[arc] > 0 ? 1 : 0;
      canTake[atHead] = flow[arc] < capacity[arc] ? 1 : 0;
    }
    excess.set(amounts);
    this.dischargeAll();
    // What is stuck goes back to where it came from: to the nodes that have sent some, and cannot reach a deficit.
    this.relabelGlobally();
    for (let node = 0; node < nodeCount; node++) {
      isStuck[node] = label[node] === nodeCount ? 1 : 0;
      amounts[node] = isStuck[node] ? Math.max(0, amounts[node]) : excess[node];
      excess[node] -= amounts[node];
    }
    this.dischargeAll();
    for (let node = 0; node < nodeCount; node++) amounts[node] += excess[node];
    for (let arc = 0; arc < position.length; arc++) flow[arc] = capacity[arc] - residual[position[arc]];
  }

  private dischargeAll(): void {
    const { waiting } = this;
    this.relabelGlobally();
    while (this.waitingStart !== this.waitingEnd) {
      const node = waiting[this.waitingStart];
      if (++this.waitingStart === waiting.length) this.waitingStart = 0;
      this.discharge(node);
      if (this.rescanned > RESCANS_BETWEEN_RELABELS * this.mate.length) this.relabelGlobally();
    }
  }

  private relabelGlobally(): void {
    const { nodeCount, first, neighbour, canTake, excess, label, byDistance } = this;
    label.fill(nodeCount);
    let reached = 0;
    for (let node = 0; node < nodeCount; node++) {
      if (excess[node] >= 0) continue;
      label[node] = 0;
      byDistance[reached++] = node;
    }
    for (let done = 0; done < reached; done++) {
      const node = byDistance[done];
      for (let at = first[node], end = first[node + 1]; at < end; at++) {
        if (canTake[at] === 0 || label[neighbour[at]] !== nodeCount) continue;
        label[neighbour[at]] = label[node] + 1;
        byDistance[reached++] = neighbour[at];
      }
    }
    this.nextToTry.set(first.subarray(0, nodeCount));
    this.rescanned = this.waitingStart = this.waitingEnd = 0;
    // The farthest go first, so that excess gathers on its way.
    while (reached > 0) if (excess[byDistance[--reached]] > 0) this.waiting[this.waitingEnd++] = byDistance[reached];
  }

  private discharge(node: number): void {
    const { nodeCount, first, neighbour, mate, residual, canTake, excess, label, waiting } = this;
    const end = first[node + 1];
    let left = excess[node];
    let at = this.nextToTry[node];
    while (left > 0) {
      if (at === end) {
        at = this.relabel(node);
        if (label[node] === nodeCount) break;
      }
      const other = neighbour[at];
      if (residual[at] > 0 && label[other] < label[node]) {
        const amount = Math.min(left, residual[at]);
        left -= amount;
        residual[at] -= amount;
        residual[mate[at]] += amount;
        canTake[at] = 1;
        if (residual[at] === 0) canTake[mate[at]] = 0;
        if (excess[other] <= 0 && excess[other] + amount > 0) {
          waiting[this.waitingEnd] = other;
          if (++this.waitingEnd === waiting.length) this.waitingEnd = 0;
        }
        excess[other] += amount;
        this.rescanned++;
      }
      if (left > 0) at++;
    }
    excess[node] = left;
    this.nextToTry[node] = at;
  }

  /** Lifts a node just above its lowest neighbour with residual, and gives that neighbour's position. */
  private relabel(node: number): number {
    const { first, neighbour, residual, label } = this;
    let lowest = this.nodeCount - 1;
    let position = first[node];
    for (let at = position, end = first[node + 1]; at < end; at++) {
      if (residual[at] === 0 || label[neighbour[at]] >= lowest) continue;
      lowest = label[neighbour[at]];
      position = at;
    }
    label[node] = lowest + 1;
    this.rescanned += first[node + 1] - first[node];
    return position;
  }
}
