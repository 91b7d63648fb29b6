// A round's rows in one shape, whether they come from the whole result or from an operator's proofs.
import { cutFigures } from "../lib/api/figures.ts";
import type { NodeKind } from "../lib/market/fields.ts";
import type { Allocation, NodeResult } from "../lib/market/result-schema.ts";
import type { InclusionProof } from "../lib/signed/row.ts";

export type LinkRow = Allocation & { readonly kind: "link" };
export type NodeRow = NodeResult & { readonly kind: NodeKind };
export type RoundRow = LinkRow | NodeRow;

/** The row without its evidence, and with its figures cut for showing. */
export function rowOfProof(proof: InclusionProof): RoundRow {
  const { format: _, explanation: _words, salt: _salt, index: _index, path: _path, signed: _signed, ...row } = proof;
  if (row.kind === "node") {
    const { supplyReport: _supply, demandReport: _demand, ...node } = row;
    return cutFigures(node);
  }
  const { report: _report, ...rest } = row;
  if (rest.kind !== "link") return cutFigures(rest);
  const { flow: _flow, ...link } = rest;
  return cutFigures(link);
}
