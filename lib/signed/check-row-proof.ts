import { checkInclusionProofs } from "./check-inclusion.ts";
import type { CheckOptions } from "./check-manifest.ts";
import type { RowProof } from "./row.ts";

export function checkRowProof(document: unknown, options?: CheckOptions): RowProof {
  return checkRowProofs([document], options)[0];
}

export function checkRowProofs(documents: readonly unknown[], options?: CheckOptions): RowProof[] {
  return checkInclusionProofs(documents, options) as RowProof[];
}
