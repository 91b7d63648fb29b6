import * as z from "zod";
import { parseResult } from "../legacy/proof/parse-result.ts";
import { Rejection } from "../legacy/proof/proof.ts";
import { checkResult } from "../legacy/proof/verify.ts";
import { parseWith } from "../support/input-error.ts";
import { type CheckOptions, checkSignature, requireAsSigned } from "./check-manifest.ts";
import { chunkRootsOf, type Opening, openingSchema, proofHashOf, rowCountOf } from "./contents.ts";
import { portableSha256 } from "./hash.ts";
import { signedManifestSchema } from "./manifest.ts";
import type { SignedResult } from "./seal.ts";
import { findRoot } from "./tree.ts";

const ROWS_AT_A_TIME = 1024;

const outlineSchema = z.looseObject({ signed: signedManifestSchema.extend(openingSchema.shape) });

/** Returns a signed result once its proof holds and all of it is what was signed. Throws a Rejection otherwise. */
export function checkSignedResult(
  document: unknown,
  { key, sha256 = portableSha256 }: CheckOptions = {},
): SignedResult {
  const { signed, ...unsigned } = parseWith(outlineSchema, document);
  const { manifest, signature, publicKey, ...opening } = signed;
  const result = parseResult(unsigned);
  checkSignature({ manifest, signature, publicKey }, key);
  checkResult(result);
  for (const field of ["rule", "unit", "lot", "total"] as const) {
    requireAsSigned(`the ${field}`, result[field], manifest[field]);
  }
  requireAsSigned("the number of rows", rowCountOf(result, manifest.agents), manifest.rows);
  checkOpening(opening, manifest.rows);
  const root = findRoot(chunkRootsOf(result, opening, ROWS_AT_A_TIME, sha256));
  if (root !== manifest.root)
    throw new Rejection("root", `the rows have the root ${root}, but ${manifest.root} is signed`);
  requireAsSigned("the proof's hash", proofHashOf(result, opening, sha256), manifest.proofHash);
  return { ...result, signed };
}

/** Each row has one leaf, so the tree holds nothing that the result does not show. */
function checkOpening({ reports, setBy }: Opening, rows: number): void {
  requireAsSigned("the length of setBy", setBy.length, rows);
  const stray = setBy.find((report) => report >= reports.length);
  if (stray !== undefined) throw new Rejection("rows", `setBy names report ${stray}, of ${reports.length} reports`);
}
