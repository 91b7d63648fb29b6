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
  /** The figures to write. Without them, the doubles are written roughly. */
  readonly exact?: Readonly<Record<Figure, readonly string[]>>;
  /** Present where this is one period of several. */
  readonly time?: {
    /** By link: how long goods take, as in "2 days", or "" for no time. */
    readonly travel: readonly string[];
    /** By link: what reaches its end in this period, and what is under way, or in store, when the period ends. */
    readonly arriving: readonly string[];
    readonly held: readonly string[];
    /** Each link's largest flow and each node's largest amount in any period, so that all periods share one scale. */
    readonly peakFlow: Float64Array;
    readonly peakAmount: Float64Array;
  };
}

export type Figure = "supply" | "demand" | "shipped" | "received" | "capacity" | "flow";

export function isStore({ tail, head }: Topology, link: number): boolean {
  return tail[link] === head[link];
}

export function countUpTo(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function findLargest(values: Iterable<number>): number {
  let largest = 0;
  for (const value of values) largest = Math.max(largest, value);
  return largest;
}
