// Fetches and checks a whole round, and keeps it. The page is sent the graph to draw, and rows as it needs them.
import type { WholeRound } from "../../client/checks.ts";
import { EVIDENCE } from "../../client/evidence.ts";
import { Client, type ClientOptions } from "../../client/index.ts";
import { findBottlenecks } from "../../lib/analysis/bottlenecks.ts";
import { type Bottlenecks, causeAt } from "../../lib/analysis/cause.ts";
import { linkSentence, nodeReason } from "../../lib/analysis/sentences.ts";
import type { RoundRow } from "../../lib/api/round-rows.ts";
import { roundTables } from "../../lib/files/export/result-tables.ts";
import { REASONS, type Reason } from "../../lib/market/result-schema.ts";
import type { Manifest } from "../../lib/signed/manifest.ts";
import { writeSignedResultJson } from "../../lib/signed/signed-result.ts";
import { type ExportFormat, toBlob, writeTables } from "../files.ts";
import { type Line, type LineQuery, type Selection, type Side, selectLines, toLines } from "../lines.ts";
import { type BottleneckEntry, listBottlenecks } from "../picture/bottlenecks.ts";
import { countUpTo, type Graph } from "../picture/graph.ts";
import { toGraph } from "../picture/to-graph.ts";

export interface CheckedRound {
  readonly manifest: Manifest;
  /** Where the market has costs, or routes of several links. */
  readonly cost: string | undefined;
  readonly counts: Record<Reason, number>;
  readonly graph: Graph;
  readonly bottlenecks: readonly BottleneckEntry[];
}

type Rows = readonly number[] | undefined;

let round: WholeRound & { readonly bottlenecks: Bottlenecks };
/** Each page of a table asks for the same selection, so the last is kept. */
let last: { readonly key: string; readonly selection: Selection } | undefined;

export async function openRound(connection: ClientOptions, market: string, id: string): Promise<CheckedRound> {
  const checked = await new Client(connection).market(market)[EVIDENCE].clearing(id);
  const { clearing, signed } = checked;
  round = { ...checked, bottlenecks: findBottlenecks(clearing) };
  const counts = { full: 0, shared: 0, unused: 0, unreported: 0 };
  for (const reason of clearing.reason) counts[REASONS[reason]]++;
  const bottlenecks = listBottlenecks(clearing, round.bottlenecks);
  const graph = toGraph(clearing, bottlenecks);
  const hasCost = !graph.isTwoLists || !clearing.market.links.cost.isBlank;
  return { manifest: signed.manifest, cost: hasCost ? clearing.cost : undefined, counts, graph, bottlenecks };
}

function explainRow(side: Side, index: number): RoundRow {
  const { bottlenecks, signed } = round;
  const row = round.rowAt(side, index);
  const explanation =
    row.kind === "link"
      ? linkSentence(row, causeAt(bottlenecks, index), signed.manifest)
      : nodeReason(row, bottlenecks.atPeak[index] === 1, signed.manifest).sentence;
  return { ...row, explanation };
}

function select(side: Side, rows: Rows, query: LineQuery): Selection {
  const key = JSON.stringify([side, rows, query]);
  if (last?.key !== key) {
    const lines = (rows ?? countUpTo(round.clearing.market[side].id.length)).flatMap((row) =>
      toLines(round.rowAt(side, row), row),
    );
    last = { key, selection: selectLines(lines, query) };
  }
  return last.selection;
}

export function selectPage(side: Side, rows: Rows, query: LineQuery, start: number, end: number): Selection {
  const { lines, totals } = select(side, rows, query);
  const explain = (line: Line): Line => ({ ...line, explanation: explainRow(side, line.row).explanation });
  return { lines: lines.slice(start, end).map(explain), totals };
}

/** A workbook of all the links has a sheet of all the nodes too. */
export function writeSelection(side: Side, rows: Rows, query: LineQuery, format: ExportFormat): Promise<Blob> {
  const { clearing, signed } = round;
  const chosen = [...new Set(select(side, rows, query).lines.map(({ row }) => row))];
  const hasAllLinks = side === "links" && chosen.length === clearing.market.links.id.length;
  const nodes = hasAllLinks && format.type === "xlsx" ? countUpTo(clearing.network.nodeCount) : [];
  const explained = [...chosen.map((row) => explainRow(side, row)), ...nodes.map((node) => explainRow("nodes", node))];
  return writeTables(roundTables(explained), signed.manifest, format);
}

export function writeResult(): Blob {
  return toBlob(writeSignedResultJson(round.clearing, round.signed, round.opening));
}
