// The amounts that a signed document shows, each with the report that set it.
import { nodeKind } from "../market/market.ts";
import type { TextColumn } from "../support/text-column.ts";
import type { InclusionProof, RowKind } from "./row.ts";
import type { SignedClearing } from "./signed-result.ts";

export interface CountedAmount {
  readonly kind: RowKind;
  readonly id: string;
  readonly field: "capacity" | "supply" | "demand";
  readonly amount: string | null;
  readonly report: string | null;
}

export function listProvenAmounts(proof: InclusionProof): CountedAmount[] {
  const { kind, id } = proof;
  if (proof.kind === "link") return [{ kind, id, field: "capacity", amount: proof.capacity, report: proof.report }];
  if (proof.kind === "supplier") return [{ kind, id, field: "supply", amount: proof.supply, report: proof.report }];
  if (proof.kind === "demander") return [{ kind, id, field: "demand", amount: proof.demand, report: proof.report }];
  return [
    { kind, id, field: "supply", amount: proof.supply ?? null, report: proof.supplyReport },
    { kind, id, field: "demand", amount: proof.demand ?? null, report: proof.demandReport },
  ];
}

export function* listClearedAmounts({ clearing: { market }, opening }: SignedClearing): Generator<CountedAmount> {
  const { links, nodes } = market;
  const read = (amounts: TextColumn, row: number): string | null => (amounts.has(row) ? amounts.at(row) : null);
  for (const [number, setBy] of opening.setBy.entries()) {
    const report = setBy < 0 ? null : opening.reports[setBy];
    if (number < links.id.length) {
      yield { kind: "link", id: links.id.at(number), field: "capacity", amount: read(links.capacity, number), report };
      continue;
    }
    const place = number - links.id.length;
    const node = place % nodes.id.length;
    const kind = nodeKind(market, node);
    const field = kind === "demander" || place >= nodes.id.length ? "demand" : "supply";
    yield { kind, id: nodes.id.at(node), field, amount: read(nodes[field], node), report };
  }
}
