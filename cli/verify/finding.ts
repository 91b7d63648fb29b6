import type { Result } from "../../lib/legacy/market/result.ts";
import { parseResult } from "../../lib/legacy/proof/parse-result.ts";
import { Rejection } from "../../lib/legacy/proof/proof.ts";
import { checkResult } from "../../lib/legacy/proof/verify.ts";
import { kindOf } from "../../lib/signed/kind.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { counted, printable } from "../../lib/support/text.ts";

/** What a check that said yes has shown, and what it has not. */
export interface Finding {
  readonly ok: true;
  readonly kind: "result" | "signed result" | "link proof" | "node proof" | "proofs" | "rounds";
  readonly summary: string;
  /** Who signed it, and whether that key was demanded or merely named by the document. */
  readonly signer?: { readonly publicKey: string; readonly pinned: boolean };
  readonly notProven: readonly string[];
}

/** Checks any document that `verify` takes, or throws a Rejection. Only a signed one loads the cryptography. */
export async function checkDocument(document: unknown, key?: string): Promise<Finding> {
  const kind = kindOf(document);
  // What a download saves when the service said no.
  if (kind === "problem") refuse("", `is an error from the service: ${printable(String(Object(document).detail))}`);
  if (kind !== "result") return (await import("./signed-finding.ts")).checkSigned(kind, document, key);
  const result = parseResult(document);
  if (key !== undefined) throw new Rejection("signature", "a key is pinned, but this result is not signed");
  checkResult(result);
  return { ok: true, kind, summary: resultSummary(result), notProven: [] };
}

export function resultSummary({ links, total }: Result): string {
  return `${counted(links.length, "link")}, total ${total}`;
}

export function* findingLines({ summary, signer, notProven }: Finding): Generator<string> {
  yield `Accepted: ${summary}.\n`;
  if (signer)
    yield `Signed by the ${signer.pinned ? "pinned key" : "key that the document names,"} ${signer.publicKey}.\n`;
  for (const gap of notProven) yield `Not proven: ${gap}.\n`;
}
