// A round's rows. They hold only what differs from round to round, at the same places as the version's rows.
import {
  type Bottlenecks,
  causeAt,
  DEARER,
  NO_CAUSE,
  OFF_ROUTE,
  packCause,
  unpackCause,
} from "../../analysis/cause.ts";
import { REASONS } from "../../market/result-schema.ts";
import type { Clearing } from "../../proof/clearing.ts";
import { FULL } from "../../proof/proof.ts";
import type { TreeRow } from "../../signed/prove-rows.ts";
import { type TextColumn, TextColumnBuilder } from "../../support/text-column.ts";
import type { Range } from "../ports.ts";
import { type BlobServices, writeBlocks } from "./block-file.ts";
import { encodeColumns } from "./column-bytes.ts";
import { readColumnFile, splitIntoBlocks } from "./column-file.ts";
import { pickRows, widen } from "./columns.ts";
import { type MarketRow, type RowAmounts, stack, textOrNull, toRowAmounts } from "./market-rows.ts";
import { openVersion } from "./read-version.ts";
import type { PublishedRow } from "./readers.ts";
import { formatReportId } from "./report-log.ts";
import type { Publication } from "./round-record.ts";

/** The lowest entry that `Bottlenecks.ofLink` can have. */
const FIRST_CAUSE = Math.min(NO_CAUSE, DEARER, OFF_ROUTE);

/**
 * `figure` is a link's allocation or what a node ships. `report` and `demandReport` are the numbers of the reports that
 * set `amount` and `demand`, or 0 where the market's own hold.
 */
export type RoundColumns = RowAmounts &
  Readonly<Record<"report" | "demandReport", Float64Array>> &
  Readonly<Record<"figure" | "received" | "scheduled", TextColumn>> &
  Readonly<Record<"reason" | "reversed" | "atPeak", Uint8Array>> & { readonly level: Int32Array };

type StoredColumns = RoundColumns & { readonly number: Int32Array; readonly cause: TextColumn };

export function toRoundColumns(clearing: Clearing, reportByArc: Float64Array, { atPeak }: Bottlenecks): RoundColumns {
  const { market, allocation, shipped, received, lots } = clearing;
  const [linkCount, rowCount] = [allocation.length, allocation.length + shipped.length];
  return {
    ...toRowAmounts(market),
    report: reportByArc.subarray(0, rowCount),
    demandReport: widen(reportByArc.subarray(rowCount), rowCount, linkCount),
    figure: stack(market, allocation, shipped),
    received: stack(market, undefined, received),
    scheduled: stack(market, lots?.scheduled),
    level: widen(clearing.level, rowCount),
    reason: widen(clearing.reason, rowCount),
    reversed: widen(clearing.flows.reversed, rowCount),
    atPeak: widen(atPeak, rowCount, linkCount),
  };
}

export function writeRoundRows(
  services: BlobServices,
  folder: string,
  columns: RoundColumns,
  bottlenecks: Bottlenecks,
  order: Int32Array,
): Promise<void> {
  const causes = packCauses(bottlenecks);
  const { ofLink } = bottlenecks;
  function* encodeBlocks(): Generator<Uint8Array> {
    for (const { start, end } of splitIntoBlocks(order.length)) {
      const number = order.subarray(start, end);
      const entries = number.map((row) => (row < ofLink.length ? ofLink[row] : NO_CAUSE) - FIRST_CAUSE);
      yield encodeColumns({ number, ...pickRows(columns, number), cause: causes.pick(entries) });
    }
  }
  return writeBlocks(services, `${folder}/rows`, encodeBlocks());
}

/** Each distinct cause as JSON, from FIRST_CAUSE on. */
function packCauses(bottlenecks: Bottlenecks): TextColumn {
  const ofLink = new Int32Array(bottlenecks.list.length - FIRST_CAUSE).map((_, entry) => entry + FIRST_CAUSE);
  const distinct = { ...bottlenecks, ofLink };
  const texts = new TextColumnBuilder(ofLink.length);
  for (let entry = 0; entry < ofLink.length; entry++) {
    const packed = packCause(causeAt(distinct, entry));
    texts.push(packed === null ? "" : JSON.stringify(packed));
  }
  return texts.finish();
}

export async function readRoundRows(
  services: BlobServices,
  publication: Publication,
  range: Range,
): Promise<PublishedRow[]> {
  if (range.start >= range.end) return [];
  const [own, columns] = await Promise.all([
    openVersion(services, publication.version).readRows(range),
    readColumnFile<StoredColumns>(services, `${publication.folder}/rows`, range),
  ]);
  return own.map((marketRow, at): PublishedRow => {
    const [number, place] = [columns.number[at], range.start + at];
    if (marketRow.kind !== "link") {
      return { number, place, row: joinNode(marketRow, columns, at), isAtPeak: columns.atPeak[at] === 1 };
    }
    const cause = columns.cause.has(at) ? unpackCause(JSON.parse(columns.cause.at(at))) : undefined;
    return { number, place, row: joinLink(marketRow, columns, at), cause };
  });
}

function nameReport(number: number): string | null {
  return number === 0 ? null : formatReportId(number);
}

function joinLink({ id, from, to, terms }: MarketRow, columns: RoundColumns, at: number): TreeRow {
  return {
    kind: "link",
    id,
    from,
    to,
    capacity: textOrNull(columns.amount, at),
    ...terms,
    level: columns.level[at] === FULL ? null : columns.level[at],
    allocation: columns.figure.at(at),
    ...(columns.reversed[at] === 1 && { reversed: true }),
    reason: REASONS[columns.reason[at]],
    ...(columns.scheduled.has(at) && { scheduled: columns.scheduled.at(at) }),
    report: nameReport(columns.report[at]),
  };
}

function joinNode({ kind, id, terms }: MarketRow, columns: RoundColumns, at: number): TreeRow {
  const [supply, demand] = [textOrNull(columns.amount, at), textOrNull(columns.demand, at)];
  const [shipped, received] = [columns.figure.at(at), columns.received.at(at)];
  const [supplyReport, demandReport] = [nameReport(columns.report[at]), nameReport(columns.demandReport[at])];
  if (kind === "supplier") return { kind, id, supply, ...terms, shipped, report: supplyReport };
  if (kind === "demander") return { kind, id, demand, ...terms, received, report: demandReport };
  const amounts = { ...(supply !== null && { supply }), ...(demand !== null && { demand }) };
  return { kind: "node", id, ...amounts, ...terms, shipped, received, supplyReport, demandReport };
}
