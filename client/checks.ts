// A sound signature is not enough: the document must also be of the market and the round that were asked for.
// Loaded on use, so that a program that only reports carries no cryptography.
import { cutFigures, type RoundRow } from "../lib/api/round-rows.ts";
import type { RowKind } from "../lib/market/fields.ts";
import { nodeKind } from "../lib/market/market.ts";
import { readResultJson } from "../lib/proof/read-result.ts";
import { Rejection } from "../lib/proof/rejection.ts";
import { linkRow, nodeRow } from "../lib/proof/write-result.ts";
import { checkInclusionProofs, checkReceipt, checkSignedResult } from "../lib/signed/check-documents.ts";
import { type CheckOptions, requireAsSigned } from "../lib/signed/check-signatures.ts";
import type { Countersignature, Manifest } from "../lib/signed/manifest.ts";
import type { InclusionProof } from "../lib/signed/row.ts";
import type { SignedClearing } from "../lib/signed/signed-result.ts";
import { quote } from "../lib/support/text.ts";

export interface ExpectedRound extends CheckOptions {
  readonly market: string;
  readonly round: string;
  /** They are fetched apart from the documents, and go into each before it is checked. */
  readonly countersignatures: readonly Countersignature[];
}

function attachWitnesses<Document extends { signed?: unknown }>(document: Document, expected: ExpectedRound): Document {
  const { countersignatures } = expected;
  if (countersignatures.length === 0) return document;
  return { ...document, signed: { ...Object(document.signed), witnesses: countersignatures } };
}

function requireRound(manifest: Manifest, { market, round }: ExpectedRound): void {
  requireAsSigned("the market asked for", market, manifest.market);
  requireAsSigned("the round asked for", round, manifest.round);
}

export interface WholeRound extends SignedClearing {
  /** A link's or a node's row, as it is shown. */
  readonly rowAt: (side: "links" | "nodes", index: number) => RoundRow;
}

export function checkResultBytes(bytes: Uint8Array, expected: ExpectedRound, places: number): WholeRound {
  const checked = checkSignedResult(attachWitnesses(readResultJson(bytes), expected), expected);
  requireRound(checked.signed.manifest, expected);
  const { clearing } = checked;
  return {
    ...checked,
    rowAt: (side, index) =>
      side === "links"
        ? cutFigures({ kind: "link", ...linkRow(clearing, index) }, places)
        : cutFigures({ kind: nodeKind(clearing.market, index), ...nodeRow(clearing, index) }, places),
  };
}

export function checkProofs(documents: readonly InclusionProof[], expected: ExpectedRound): InclusionProof[] {
  const proofs = checkInclusionProofs(
    documents.map((document) => attachWitnesses(document, expected)),
    expected,
  );
  for (const { signed } of proofs) requireRound(signed.manifest, expected);
  return proofs;
}

export function checkOneProof(
  document: InclusionProof,
  kind: RowKind,
  id: string,
  expected: ExpectedRound,
): InclusionProof {
  const [proof] = checkProofs([document], expected);
  if (proof.kind === kind && proof.id === id) return proof;
  throw new Rejection("rows", `the proof is of ${proof.kind} ${quote(proof.id)}, not of ${kind} ${quote(id)}`);
}

interface ExpectedReceipt {
  readonly market: string;
  readonly id: string;
  readonly key: string | undefined;
}

export function checkOneReceipt(document: unknown, expected: ExpectedReceipt): void {
  const { market, id } = checkReceipt(document, expected).receipt;
  if (market === expected.market && id === expected.id) return;
  const asked = `${quote(expected.id)} of ${quote(expected.market)}`;
  throw new Rejection("receipt", `the receipt is for report ${quote(id)} of market ${quote(market)}, not ${asked}`);
}
