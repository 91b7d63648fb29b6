import type { Bottleneck } from "../../analysis/bottlenecks.ts";
import { REASONS } from "../../legacy/market/result.ts";
import type { Row } from "../../signed/row.ts";
import { type ListKind, plainList } from "./list.ts";

/** A row as it is signed, with what it takes to explain it. */
export interface RoundRow {
  readonly number: number;
  readonly row: Row;
  /** Whether a node got all that it asked for. */
  readonly isAtPeak?: boolean;
  readonly bottleneck?: Bottleneck;
}

type Text = string | null;
type StoredNode = [
  number: number,
  kind: "supplier" | "demander",
  id: string,
  report: Text,
  peak: Text,
  total: string,
  isAtPeak: boolean,
];
type StoredLink = [
  number: number,
  reason: number,
  id: string,
  report: Text,
  from: string,
  to: string,
  capacity: Text,
  level: number | null,
  allocation: string,
  flowIfOther: string,
  scheduledIfAny: string,
  bottleneck?: StoredBottleneck,
];
type StoredBottleneck = [
  Bottleneck["side"],
  Bottleneck["limit"],
  links: number,
  suppliers: number,
  supplierIds: string[],
  demanders: number,
  demanderIds: string[],
];

export const ROUND_ROWS: ListKind<RoundRow, StoredLink | StoredNode> = {
  name: "rows",
  encode({ number, row, isAtPeak = false, bottleneck }) {
    if (row.kind === "supplier") return [number, row.kind, row.id, row.report, row.supply, row.shipped, isAtPeak];
    if (row.kind === "demander") return [number, row.kind, row.id, row.report, row.demand, row.received, isAtPeak];
    const { id, report, from, to, capacity, level, allocation, scheduled = "" } = row;
    const [reason, flow] = [REASONS.indexOf(row.reason), row.flow === allocation ? "" : row.flow];
    const stored: StoredLink = [number, reason, id, report, from, to, capacity, level, allocation, flow, scheduled];
    if (bottleneck !== undefined) {
      const { side, limit, links, suppliers, demanders } = bottleneck;
      stored.push([side, limit, links, suppliers.count, suppliers.ids, demanders.count, demanders.ids]);
    }
    return stored;
  },
  decode: (stored) => (typeof stored[1] === "number" ? linkOf(stored as StoredLink) : nodeOf(stored as StoredNode)),
};

/** The exact levels, for the rows that hold only the hash of a long one. */
export const LEVELS = plainList<string>("levels");

function nodeOf([number, kind, id, report, peak, total, isAtPeak]: StoredNode): RoundRow {
  const row: Row =
    kind === "supplier"
      ? { kind, id, supply: peak, shipped: total, report }
      : { kind, id, demand: peak, received: total, report };
  return { number, row, isAtPeak };
}

function linkOf(stored: StoredLink): RoundRow {
  const [number, reasonNumber, id, report, from, to, capacity, level, allocation, flow, scheduled, bottleneck] = stored;
  const figures = {
    capacity,
    level,
    allocation,
    reason: REASONS[reasonNumber],
    ...(scheduled !== "" && { scheduled }),
  };
  const row: Row = { kind: "link", id, from, to, ...figures, flow: flow || allocation, report };
  return { number, row, bottleneck: bottleneck && bottleneckOf(bottleneck) };
}

function bottleneckOf(stored: StoredBottleneck): Bottleneck {
  const [side, limit, links, suppliers, supplierIds, demanders, demanderIds] = stored;
  return {
    side,
    limit,
    suppliers: { count: suppliers, ids: supplierIds },
    demanders: { count: demanders, ids: demanderIds },
    links,
  };
}
