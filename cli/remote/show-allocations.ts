import { EVIDENCE } from "../../client/evidence.ts";
import type { Client, RowFilter } from "../../client/index.ts";
import { type LinkRow, type NodeRow, type RoundRow, rowOfProof } from "../../client/round-rows.ts";
import { findBottlenecks } from "../../lib/analysis/bottlenecks.ts";
import { causeAt } from "../../lib/analysis/cause.ts";
import { linkSentence } from "../../lib/analysis/sentences.ts";
import { roundTables } from "../../lib/files/export/result-tables.ts";
import { nodeKind } from "../../lib/market/market.ts";
import { linkRow, nodeRow } from "../../lib/proof/write-result.ts";
import type { SignedManifest } from "../../lib/signed/manifest.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { counted } from "../../lib/support/text.ts";
import { print } from "../terminal/output.ts";
import type { Column } from "../terminal/table.ts";
import { connect, formatTotal, note, type RemoteFlags, showList } from "./command.ts";
import { type ExportFlags, exportTables, wantsExport } from "./export.ts";

export type AllocationFlags = RemoteFlags & ExportFlags & RowFilter;

/** What is said of a row. */
interface Remarks {
  readonly round: string;
  readonly explanation?: string | undefined;
}

interface CheckedRows {
  readonly links: (LinkRow & Remarks)[];
  readonly nodes: (NodeRow & Remarks)[];
  readonly signed: SignedManifest;
  readonly verdict: string;
}

export async function showAllocations(id: string, round: string | undefined, flags: AllocationFlags): Promise<void> {
  const client = await connect(flags);
  const seesAll = (await client.me()).role !== "operator" && flags.operator === undefined && flags.search === undefined;
  const { links, nodes, signed, verdict } = await (seesAll ? fetchWholeRound : fetchOwnRows)(client, id, round, flags);
  const { manifest, publicKey } = signed;

  if (wantsExport(flags)) {
    const tables = roundTables([...links, ...nodes]);
    await exportTables(tables, { market: id, round: manifest.round, gate: manifest.gate, unit: manifest.unit }, flags);
  } else if (flags.json || links.length === 0 || nodes.length === 0) await showRows([...links, ...nodes], flags);
  else {
    await showRows(links, flags);
    await print(["\n"]);
    await showRows(nodes, flags);
  }

  const total = `${formatTotal(manifest.total)}${manifest.unit === undefined ? "" : ` ${manifest.unit}`}`;
  note(`round ${manifest.round} moves ${total} in all; ${verdict}`);
  note(flags.publicKey ? "signed by the pinned key" : `signed by ${publicKey}; require that key with --public-key`);
  if (flags.witness !== undefined) note("countersigned by each witness that you named");
}

/** The rows of those who report; a workbook has room for the others too. */
async function fetchWholeRound(
  client: Client,
  id: string,
  name: string | undefined,
  flags: AllocationFlags,
): Promise<CheckedRows> {
  const { clearing, signed } = await client.market(id)[EVIDENCE].clearing(name);
  const { round, agents } = signed.manifest;
  const { market } = clearing;
  const isWorkbook = flags.xlsx !== undefined;
  const bottlenecks = isWorkbook ? findBottlenecks(clearing) : undefined;
  const wording = { rule: clearing.rule, unit: market.settings.unit };
  const describeLink = (link: number): LinkRow & Remarks => {
    const row = linkRow(clearing, link);
    return {
      kind: "link",
      ...row,
      round,
      explanation: bottlenecks && linkSentence(row, causeAt(bottlenecks, link), wording),
    };
  };
  const linkCount = isWorkbook || agents !== "nodes" ? market.links.id.length : 0;
  const nodeCount = isWorkbook || agents !== "links" ? market.nodes.id.length : 0;
  return {
    links: Array.from({ length: linkCount }, (_, link) => describeLink(link)),
    nodes: Array.from({ length: nodeCount }, (_, node) => ({
      kind: nodeKind(market, node),
      ...nodeRow(clearing, node),
      round,
    })),
    signed,
    verdict: `the checker accepts the proof that it is ${clearing.rule}`,
  };
}

async function fetchOwnRows(
  client: Client,
  id: string,
  name: string | undefined,
  flags: AllocationFlags,
): Promise<CheckedRows> {
  const rows: (RoundRow & Remarks)[] = [];
  let signed: SignedManifest | undefined;
  for await (const proof of client.network(id).allocations(name, { operator: flags.operator, search: flags.search })) {
    signed = proof.signed;
    const explanation = typeof proof.explanation === "string" ? proof.explanation : undefined;
    rows.push({ ...rowOfProof(proof), round: signed.manifest.round, explanation });
  }
  if (signed === undefined) refuse("", "the round has no such rows that this key may see");
  return {
    links: rows.filter((row) => row.kind === "link"),
    nodes: rows.filter((row) => row.kind !== "link"),
    signed,
    verdict: `${counted(rows.length, "row")} checked against its signature`,
  };
}

function showRows(rows: readonly RoundRow[], flags: AllocationFlags): Promise<void> {
  const read = (row: RoundRow, field: string): unknown => (row as Record<string, unknown>)[field];
  const has = (field: string): boolean => rows.some((row) => read(row, field) !== undefined);
  const column = (field: string, title = field, align?: "right"): Column<RoundRow> => ({
    title,
    cell: (row) => String(read(row, field) ?? "-"),
    align,
  });
  const amounts = ["capacity", "allocation", "scheduled", "supply", "shipped", "demand", "received"];
  const direction: Column<RoundRow> = { title: "direction", cell: (row) => (read(row, "reversed") ? "reversed" : "") };
  const reason = ["explanation", "reason"].find(has);
  return showList(rows, flags, "There are no rows.", [
    column("id", rows[0]?.kind === "link" ? "link" : "node"),
    ...["from", "to"].filter(has).map((field) => column(field)),
    ...amounts.filter(has).map((field) => column(field, field, "right")),
    ...(has("reversed") ? [direction] : []),
    ...(reason === undefined ? [] : [column(reason, "reason")]),
  ]);
}
