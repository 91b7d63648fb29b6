// The amounts that a signed document shows, each with the report that set it.

import { type AmountField, arcField, arcNode } from "../market/arcs.ts";
import { nodeKind } from "../market/market.ts";
import { findSignedArc } from "./opening.ts";
import type { InclusionProof, RowKind } from "./row.ts";
import type { SignedClearing } from "./signed-result.ts";

export interface CountedAmount {
  readonly kind: RowKind;
  readonly id: string;
  readonly field: AmountField;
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
  const counts = { linkCount: links.id.length, nodeCount: nodes.id.length };
  for (const [index, setBy] of opening.setBy.entries()) {
    const arc = findSignedArc(market, index);
    const [field, node] = [arcField(counts, arc), arcNode(counts, arc)];
    const report = setBy < 0 ? null : opening.reports[setBy];
    yield field === "capacity"
      ? { kind: "link", id: links.id.at(arc), field, amount: links.capacity.at(arc) || null, report }
      : { kind: nodeKind(market, node), id: nodes.id.at(node), field, amount: nodes[field].at(node) || null, report };
  }
}
