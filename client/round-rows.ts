// A round's rows in one shape, whether they come from the whole result or from an operator's proofs.
import type { NodeRow } from "../lib/files/write-csv.ts";
import type { Allocation, Result } from "../lib/legacy/market/result.ts";
import type { RowProof } from "../lib/signed/row.ts";

type LinkRow = Allocation & { readonly kind: "link" };
export type RoundRow = LinkRow | NodeRow;

export function rowOfProof(proof: RowProof): RoundRow {
  if (proof.kind === "supplier")
    return { kind: proof.kind, id: proof.id, supply: proof.supply, shipped: proof.shipped };
  if (proof.kind === "demander")
    return { kind: proof.kind, id: proof.id, demand: proof.demand, received: proof.received };
  const { kind, id, from, to, capacity, level, allocation, reason, scheduled } = proof;
  return { kind, id, from, to, capacity, level, allocation, reason, ...(scheduled !== undefined && { scheduled }) };
}

export function linkRowsOf({ links }: Result): LinkRow[] {
  return links.map((link) => ({ kind: "link", ...link }));
}

export function nodeRowsOf({ suppliers, demanders }: Result): NodeRow[] {
  return [
    ...suppliers.map((supplier) => ({ kind: "supplier" as const, ...supplier })),
    ...demanders.map((demander) => ({ kind: "demander" as const, ...demander })),
  ];
}
