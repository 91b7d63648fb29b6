// A sound signature is not enough: the document must also be of the market and the round that were asked for.
// Loaded on use, so that a program that only reports carries no cryptography.
import { readJson } from "../lib/files/read-document.ts";
import { Rejection } from "../lib/proof/rejection.ts";
import { requireAsSigned } from "../lib/signed/check-manifest.ts";
import { checkRowProofs } from "../lib/signed/check-row-proof.ts";
import { checkSignedResult } from "../lib/signed/check-signed-result.ts";
import type { Manifest } from "../lib/signed/manifest.ts";
import type { RowProof } from "../lib/signed/row.ts";
import type { SignedResult } from "../lib/signed/seal.ts";
import { quote } from "../lib/support/text.ts";

export interface Expected {
  readonly market: string;
  readonly round: string;
  readonly key: string | undefined;
}

/** Node's own hash is several times as fast as the portable one. A browser has none that answers at once. */
const nodeHash = globalThis.process?.getBuiltinModule?.("node:crypto").hash;
const sha256 = nodeHash && ((text: string): string => nodeHash("sha256", text));

export function checkedResult(bytes: Uint8Array, expected: Expected): SignedResult {
  const result = checkSignedResult(readJson(bytes), { key: expected.key, sha256 });
  requireRound(result.signed.manifest, expected);
  return result;
}

export function checkedProofs(documents: readonly unknown[], expected: Expected): RowProof[] {
  const proofs = checkRowProofs(documents, { key: expected.key, sha256 });
  for (const { signed } of proofs) requireRound(signed.manifest, expected);
  return proofs;
}

function requireRound(manifest: Manifest, { market, round }: Expected): void {
  requireAsSigned("the market asked for", market, manifest.market);
  requireAsSigned("the round asked for", round, manifest.round);
}

export function checkedProof(document: unknown, kind: RowProof["kind"], id: string, expected: Expected): RowProof {
  const [proof] = checkedProofs([document], expected);
  if (proof.kind === kind && proof.id === id) return proof;
  throw new Rejection("rows", `the proof is of ${proof.kind} ${quote(proof.id)}, not of ${kind} ${quote(id)}`);
}
