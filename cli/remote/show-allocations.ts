import type { MarketClient } from "../../client/index.ts";
import { linkRowsOf, nodeRowsOf, type RoundRow, rowOfProof } from "../../client/round-rows.ts";
import { allocationsCsv, nodeAllocationsCsv } from "../../lib/files/write-csv.ts";
import type { SignedManifest } from "../../lib/signed/manifest.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { counted } from "../../lib/support/text.ts";
import { print } from "../terminal/output.ts";
import type { Column } from "../terminal/table.ts";
import type { AllocationFlags } from "./allocations.ts";
import { connect, note, showList, totalText } from "./command.ts";

/** A row with what is said of it. */
type Shown = RoundRow & { readonly round: string; readonly explanation?: unknown };

interface Checked {
  readonly rows: Shown[];
  readonly signed: SignedManifest;
  readonly verdict: string;
}

export async function showAllocations(id: string, round: string | undefined, flags: AllocationFlags): Promise<void> {
  const client = await connect(flags);
  const seesAll = (await client.me()).role !== "operator" && flags.operator === undefined && flags.search === undefined;
  const { rows, signed, verdict } = await (seesAll ? wholeRound : ownRows)(client.market(id), round, flags);
  const [links, nodes] = [rows.filter((row) => row.kind === "link"), rows.filter((row) => row.kind !== "link")];
  if (flags.csv) await print(nodes.length > 0 ? nodeAllocationsCsv(nodes, flags) : allocationsCsv(links, flags));
  else await showList(rows, flags, "There are no rows.", columnsFor(rows));

  const { manifest, publicKey } = signed;
  const total = `${totalText(manifest.total)}${manifest.unit === undefined ? "" : ` ${manifest.unit}`}`;
  note(`round ${manifest.round} moves ${total} in all; ${verdict}`);
  note(flags.publicKey ? "signed by the pinned key" : `signed by ${publicKey}; require that key with --public-key`);
}

async function wholeRound(market: MarketClient, name: string | undefined): Promise<Checked> {
  const result = await market.result(name);
  const { round, agents } = result.signed.manifest;
  const rows: RoundRow[] = agents === "nodes" ? nodeRowsOf(result) : linkRowsOf(result);
  return {
    rows: rows.map((row) => Object.assign(row, { round })),
    signed: result.signed,
    verdict: `the checker accepts the proof that it is ${result.rule}`,
  };
}

async function ownRows(market: MarketClient, name: string | undefined, flags: AllocationFlags): Promise<Checked> {
  const rows: Shown[] = [];
  let signed: SignedManifest | undefined;
  for await (const proof of market.allocations(name, { operator: flags.operator, search: flags.search })) {
    signed = proof.signed;
    rows.push({ ...rowOfProof(proof), round: signed.manifest.round, explanation: proof.explanation });
  }
  if (signed === undefined) refuse("", "the round has no such rows that this key may see");
  return { rows, signed, verdict: `${counted(rows.length, "row")} checked against its signature` };
}

function columnsFor(rows: readonly Shown[]): Column<Shown>[] {
  const text = (field: string, title = field, align?: "right"): Column<Shown> => ({
    title,
    cell: (row) => String((row as Record<string, unknown>)[field] ?? "-"),
    align,
  });
  const amounts = ["capacity", "allocation", "scheduled", "supply", "shipped", "demand", "received"];
  const has = (field: string): boolean => rows.some((row) => (row as Record<string, unknown>)[field] !== undefined);
  return [
    text("id", rows[0]?.kind === "link" ? "link" : "node"),
    ...["from", "to"].filter(has).map((field) => text(field)),
    ...amounts.filter(has).map((field) => text(field, field, "right")),
    ...["explanation", "reason"]
      .filter(has)
      .slice(0, 1)
      .map((field) => text(field, "reason")),
  ];
}
