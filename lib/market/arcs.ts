// The one numbering of amounts. Each amount is the capacity of an arc: first the links, then each node's arc from the
// source, for its supply, and then each node's arc to the sink, for its demand.
//
// Rows are numbered links first too. So a link's capacity and a node's supply have the number of their row.

/** How many rows there are: in a network, or in any run of links followed by nodes. */
export interface RowCounts {
  readonly linkCount: number;
  readonly nodeCount: number;
}

export const AMOUNT_FIELDS = ["capacity", "supply", "demand"] as const;
export type AmountField = (typeof AMOUNT_FIELDS)[number];

export function countArcs({ linkCount, nodeCount }: RowCounts): number {
  return linkCount + 2 * nodeCount;
}

export function supplyArc({ linkCount }: RowCounts, node: number): number {
  return linkCount + node;
}

export function demandArc({ linkCount, nodeCount }: RowCounts, node: number): number {
  return linkCount + nodeCount + node;
}

export function arcField({ linkCount, nodeCount }: RowCounts, arc: number): AmountField {
  return arc < linkCount ? "capacity" : arc < linkCount + nodeCount ? "supply" : "demand";
}

export function arcRow({ linkCount, nodeCount }: RowCounts, arc: number): number {
  return arc < linkCount + nodeCount ? arc : arc - nodeCount;
}

/** The node of an arc that is no link. */
export function arcNode(counts: RowCounts, arc: number): number {
  return arcRow(counts, arc) - counts.linkCount;
}
