// A round as plain columns of doubles, for drawing and searching.

export const LINK_STATES = ["idle", "room", "full", "bottleneck"] as const;
export type LinkState = (typeof LINK_STATES)[number];

/** Links in the direction of their flow. */
export interface Topology {
  readonly nodeCount: number;
  readonly tail: Int32Array;
  readonly head: Int32Array;
}

export interface Graph extends Topology {
  /** Suppliers and demanders, with nothing passing through. */
  readonly isTwoLists: boolean;
  /** Whether most of its nodes have coordinates. */
  readonly hasMap: boolean;
  readonly nodes: {
    readonly id: readonly string[];
    readonly supply: Float64Array;
    readonly demand: Float64Array;
    readonly shipped: Float64Array;
    readonly received: Float64Array;
    /** NaN where not given. */
    readonly lon: Float64Array;
    readonly lat: Float64Array;
    readonly isBottleneck: Uint8Array;
  };
  readonly links: {
    readonly id: readonly string[];
    readonly capacity: Float64Array;
    readonly flow: Float64Array;
    /** An index into LINK_STATES. */
    readonly state: Uint8Array;
  };
}

export function countUpTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function findLargest(values: Iterable<number>): number {
  let largest = 0;
  for (const value of values) largest = Math.max(largest, value);
  return largest;
}
