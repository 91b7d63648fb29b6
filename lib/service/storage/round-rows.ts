// A round's rows. They hold only what differs from round to round, at the same places as the version's rows.
import {
  type Bottlenecks,
  type Cause,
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
import { TextColumn, TextColumnBuilder } from "../../support/text-column.ts";
import type { Range } from "../ports.ts";
import { type BlobServices, writeBlocks } from "./block-file.ts";
import { encodeColumns } from "./column-bytes.ts";
import { readColumnFile, splitIntoBlocks } from "./column-file.ts";
import { pickRows } from "./columns.ts";
import * as format1 from "./format-1/round.ts";
import { type MarketRow, type RowAmounts, textOrNull, toRowAmounts } from "./market-rows.ts";
import { readMarketRows } from "./read-version.ts";
import { formatReportId } from "./report-log.ts";
import type { Publication } from "./round-record.ts";

/** The lowest entry that `Bottlenecks.ofLink` can have. */
const FIRST_CAUSE = Math.min(NO_CAUSE, DEARER, OFF_ROUTE);

/** A row as it is signed, with what it takes to explain it. */
export interface RoundRow {
  readonly number: number;
  /** Where in the list it was read. */
  readonly place: number;
  readonly row: TreeRow;
  /** Whether a node got all that it asked for. */
  readonly isAtPeak?: boolean;
  readonly cause?: Cause;
}

/** By row, the numbers of the reports that set its amounts, or 0 where the market's own hold. */
export type RowReports = Readonly<Record<"report" | "demandReport", Float64Array>>;

/** `figure` is a link's allocation or what a node ships. */
export type RoundColumns = RowAmounts &
  RowReports &
  Readonly<Record<"figure" | "received" | "scheduled", TextColumn>> &
  Readonly<Record<"reason" | "reversed" | "atPeak", Uint8Array>> & { readonly level: Int32Array };

type StoredColumns = RoundColumns & { readonly number: Int32Array; readonly cause: TextColumn };

export function toRoundColumns(clearing: Clearing, reports: RowReports, { atPeak }: Bottlenecks): RoundColumns {
  const { market, allocation, shipped, received, lots } = clearing;
  const [linkCount, rowCount] = [allocation.length, allocation.length + shipped.length];
  const widen = <Numbers extends Uint8Array | Int32Array>(all: Numbers, part: Numbers, start = 0): Numbers => {
    all.set(part, start);
    return all;
  };
  return {
    ...toRowAmounts(market),
    ...reports,
    figure: allocation.concat(shipped),
    received: TextColumn.blank(linkCount).concat(received),
    scheduled: lots?.scheduled.concat(TextColumn.blank(shipped.length)) ?? TextColumn.blank(rowCount),
    level: widen<Int32Array>(new Int32Array(rowCount), clearing.level),
    reason: widen<Uint8Array>(new Uint8Array(rowCount), clearing.reason),
    reversed: widen<Uint8Array>(new Uint8Array(rowCount), clearing.flows.reversed),
    atPeak: widen<Uint8Array>(new Uint8Array(rowCount), atPeak, linkCount),
  };
}

export function writeRoundRows(
  services: BlobServices,
  folder: string,
  columns: RoundColumns,
  bottlenecks: Bottlenecks,
  order: Int32Array,
): Promise<void> {
  const causes = { cause: packCauses(bottlenecks) };
  const { ofLink } = bottlenecks;
  function* encodeBlocks(): Generator<Uint8Array> {
    for (const { start, end } of splitIntoBlocks(order.length)) {
      const number = order.subarray(start, end);
      const entries = number.map((row) => (row < ofLink.length ? ofLink[row] : NO_CAUSE) - FIRST_CAUSE);
      yield encodeColumns({ number, ...pickRows(columns, number), ...pickRows(causes, entries) });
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
): Promise<RoundRow[]> {
  if (range.start >= range.end) return [];
  if (publication.format === undefined) {
    const rows = await format1.readRoundRows(services, publication, range);
    return rows.map((row, at) => ({ ...row, place: range.start + at }));
  }
  const [own, columns] = await Promise.all([
    readMarketRows(services, publication.version, range),
    readColumnFile<StoredColumns>(services, `${publication.folder}/rows`, range),
  ]);
  return own.map((marketRow, at): RoundRow => {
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
