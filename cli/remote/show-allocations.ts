import { EVIDENCE } from "../../client/evidence.ts";
import type { Client, RowFilter } from "../../client/index.ts";
import { findBottlenecks } from "../../lib/analysis/bottlenecks.ts";
import { causeAt } from "../../lib/analysis/cause.ts";
import { linkSentence } from "../../lib/analysis/sentences.ts";
import type { RoundRow } from "../../lib/api/round-rows.ts";
import { roundTables } from "../../lib/files/export/result-tables.ts";
import type { SignedManifest } from "../../lib/signed/manifest.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { counted } from "../../lib/support/text.ts";
import { print } from "../terminal/output.ts";
import type { Column } from "../terminal/table.ts";
import {
  connect,
  type ExportFlags,
  exportTables,
  formatTotal,
  note,
  type RemoteFlags,
  showList,
  wantsExport,
} from "./command.ts";

export type AllocationFlags = RemoteFlags & ExportFlags & RowFilter;

type PrintedRow = RoundRow & { readonly round: string };

interface CheckedRows {
  readonly rows: readonly PrintedRow[];
  readonly signed: SignedManifest;
  readonly verdict: string;
}

export async function showAllocations(id: string, round: string, flags: AllocationFlags): Promise<void> {
  const client = await connect(flags);
  const seesAll = (await client.me()).role !== "operator" && flags.operator === undefined && flags.search === undefined;
  const { rows, signed, verdict } = await (seesAll ? fetchWholeRound : fetchOwnRows)(client, id, round, flags);
  const { manifest, publicKey } = signed;
  const links = rows.filter((row) => row.kind === "link");
  const nodes = rows.filter((row) => row.kind !== "link");

  if (wantsExport(flags)) {
    const tables = roundTables(rows);
    await exportTables(tables, { market: id, round: manifest.round, gate: manifest.gate, unit: manifest.unit }, flags);
  } else if (flags.json || links.length === 0 || nodes.length === 0) await showRows(rows, flags);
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
async function fetchWholeRound(client: Client, id: string, name: string, flags: AllocationFlags): Promise<CheckedRows> {
  const { clearing, signed, rowAt } = await client.market(id)[EVIDENCE].clearing(name);
  const { round, agents } = signed.manifest;
  const { market } = clearing;
  const isWorkbook = flags.xlsx !== undefined;
  const bottlenecks = isWorkbook ? findBottlenecks(clearing) : undefined;
  const describe = (side: "links" | "nodes", index: number): PrintedRow => {
    const row = { ...rowAt(side, index), round };
    if (row.kind !== "link" || bottlenecks === undefined) return row;
    return { ...row, explanation: linkSentence(row, causeAt(bottlenecks, index), signed.manifest) };
  };
  const linkCount = isWorkbook || agents !== "nodes" ? market.links.id.length : 0;
  const nodeCount = isWorkbook || agents !== "links" ? market.nodes.id.length : 0;
  return {
    rows: [
      ...Array.from({ length: linkCount }, (_, link) => describe("links", link)),
      ...Array.from({ length: nodeCount }, (_, node) => describe("nodes", node)),
    ],
    signed,
    verdict: `the checker accepts the proof that it is ${clearing.rule}`,
  };
}

async function fetchOwnRows(client: Client, id: string, name: string, flags: AllocationFlags): Promise<CheckedRows> {
  const listing = await client.market(id)[EVIDENCE].rows(name, { operator: flags.operator, search: flags.search });
  const rows: PrintedRow[] = [];
  let signed: SignedManifest | undefined;
  for await (const proven of listing) {
    const { explanation, ...row } = proven.row;
    signed = proven.signed;
    rows.push({ ...row, round: signed.manifest.round, explanation });
  }
  if (signed === undefined) refuse("", "the round has no such rows that this key may see");
  return { rows, signed, verdict: `${counted(rows.length, "row")} checked against its signature` };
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
