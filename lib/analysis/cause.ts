// What holds a link back, as a round stores it and a sentence tells it. It holds no amount, and names no link or operator.

export interface Members {
  readonly count: number;
  /** The first few in the order of their ids. */
  readonly ids: string[];
}

/** A supply, a demand or some full links, whose last part some links share. */
export interface Bottleneck {
  /** Whether it lies before those links or after them. */
  readonly side: "supply" | "demand";
  /** Whether what runs out is all that the nodes have or want, or their egalitarian share. */
  readonly limit: "peak" | "share";
  readonly suppliers: Members;
  readonly demanders: Members;
  /** How many links share the last of it. 0 if it is distant, where the count times a share could reveal a rival's capacity. */
  readonly links: number;
  /** A sum of TRAITS. Format 1 stored none. */
  readonly traits?: number;
}

export const TRAITS = {
  /** The market's routes can differ in cost. */
  costs: 1,
  /** The market's links have weights. */
  weights: 2,
  /** A link with room draws on it at more than the share. Full links are left out, to keep their capacities private. */
  unequal: 4,
  /** Other links lie between. Only the largest supply or demand is named, if there is one. */
  distant: 8,
  /** It is distant, and more nodes run out than the one that is named. */
  several: 16,
  /** It is distant, and full links are part of it. */
  fullLinks: 32,
} as const;

/**
 * An empty link is "dearer" where another route costs less, "backflow" where it runs back against the flow, and
 * "off-route" where no maximum flow could use it. Format 1 has only the last kind, and gives it no cause.
 */
type EmptyCause = "dearer" | "backflow" | "off-route";

/** A link with room shares a bottleneck or is empty. */
export type Cause = Bottleneck | EmptyCause | undefined;

/** These stand in place of an index into the list of bottlenecks. */
export const NO_CAUSE = -1;
export const DEARER = -2;
export const BACKFLOW = -3;
export const OFF_ROUTE = -4;

const EMPTY_CAUSES = new Map<number, EmptyCause>([
  [DEARER, "dearer"],
  [BACKFLOW, "backflow"],
  [OFF_ROUTE, "off-route"],
]);

export interface Bottlenecks {
  readonly list: readonly Bottleneck[];
  /** For each link whose reason is "shared", an index into the list. */
  readonly ofLink: Int32Array;
  /** For each node, 1 where it ships its whole supply and receives its whole demand. */
  readonly atPeak: Uint8Array;
}

export function causeAt({ list, ofLink }: Bottlenecks, link: number): Cause {
  const index = ofLink[link];
  return index >= 0 ? list[index] : EMPTY_CAUSES.get(index);
}

type PackedBottleneck = [
  Bottleneck["side"],
  Bottleneck["limit"],
  links: number,
  suppliers: number,
  supplierIds: string[],
  demanders: number,
  demanderIds: string[],
  traits?: number,
];

/** A cause as short JSON. */
export type PackedCause = PackedBottleneck | EmptyCause | null;

export function packCause(cause: Cause): PackedCause {
  if (typeof cause !== "object") return cause ?? null;
  const { side, limit, links, suppliers, demanders, traits = 0 } = cause;
  return [side, limit, links, suppliers.count, suppliers.ids, demanders.count, demanders.ids, traits];
}

export function unpackCause(packed: PackedCause | undefined): Cause {
  if (!Array.isArray(packed)) return packed ?? undefined;
  const [side, limit, links, suppliers, supplierIds, demanders, demanderIds, traits = 0] = packed;
  return {
    side,
    limit,
    suppliers: { count: suppliers, ids: supplierIds },
    demanders: { count: demanders, ids: demanderIds },
    links,
    traits,
  };
}
