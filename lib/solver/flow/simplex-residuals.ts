// The network simplex's flows, as the residual capacity at each end of each arc. The two ends add up to the capacity,
// so no number outgrows it. An augmentation costs its cycle's length.
//
// There are two copies, since the engine compiles a loop that has met both doubles and bigints far worse.
import type { Wholes } from "../../market/wholes.ts";

export interface Residuals {
  /** Sends all that it can round a cycle of arc ends. Gives the place of the last one that this exhausts. */
  augment(cycle: Int32Array, start: number, end: number): number;
  getFlows(arcCount: number): Wholes;
}

export class DoubleResiduals implements Residuals {
  private readonly residual: Float64Array;

  /** The arcs past those with a capacity are unlimited. */
  constructor(capacity: Float64Array, arcCount: number) {
    this.residual = new Float64Array(2 * arcCount);
    for (let arc = 0; arc < arcCount; arc++) this.residual[2 * arc] = arc < capacity.length ? capacity[arc] : Infinity;
  }

  augment(cycle: Int32Array, start: number, end: number): number {
    const { residual } = this;
    let blocking = end - 1;
    let amount = residual[cycle[blocking]];
    for (let at = end - 2; at >= start && amount > 0; at--) {
      if (residual[cycle[at]] >= amount) continue;
      amount = residual[cycle[at]];
      blocking = at;
    }
    for (let at = start; at < end && amount > 0; at++) {
      residual[cycle[at]] -= amount;
      residual[cycle[at] ^ 1] += amount;
    }
    return blocking;
  }

  getFlows(arcCount: number): Wholes {
    const flow = new Float64Array(arcCount);
    for (let arc = 0; arc < arcCount; arc++) flow[arc] = this.residual[2 * arc + 1];
    return flow;
  }
}

export class BigintResiduals implements Residuals {
  private readonly residual: bigint[] = [];

  /** The arcs past those with a capacity have `beyondReach`. */
  constructor(capacity: readonly bigint[], arcCount: number, beyondReach: bigint) {
    for (let arc = 0; arc < arcCount; arc++)
      this.residual.push(arc < capacity.length ? capacity[arc] : beyondReach, 0n);
  }

  augment(cycle: Int32Array, start: number, end: number): number {
    const { residual } = this;
    let blocking = end - 1;
    let amount = residual[cycle[blocking]];
    for (let at = end - 2; at >= start && amount > 0n; at--) {
      if (residual[cycle[at]] >= amount) continue;
      amount = residual[cycle[at]];
      blocking = at;
    }
    for (let at = start; at < end && amount > 0n; at++) {
      residual[cycle[at]] -= amount;
      residual[cycle[at] ^ 1] += amount;
    }
    return blocking;
  }

  getFlows(arcCount: number): Wholes {
    return Array.from({ length: arcCount }, (_, arc) => this.residual[2 * arc + 1]);
  }
}
