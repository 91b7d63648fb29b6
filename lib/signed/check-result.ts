import type { ClaimedResult } from "../proof/read-result.ts";
import { Rejection } from "../proof/rejection.ts";
import { checkResult } from "../proof/verify.ts";
import { parseWith } from "../support/input-error.ts";
import { compile } from "../support/list-format.ts";
import { type CheckOptions, checkManifest, requireAsSigned } from "./check-manifest.ts";
import type { Manifest } from "./manifest.ts";
import { countAmounts, type Opening } from "./opening.ts";
import { sealRound } from "./seal-round.ts";
import { type SignedClearing, signedPartSchema } from "./signed-result.ts";

const CHUNK_ROWS = 1024;
const LINKS_WORTH_COMPILING = 5000;

/** Returns a signed result once its proof holds and all of it is what was signed. Throws a Rejection otherwise. */
export function checkSignedResult(claimed: ClaimedResult, options?: CheckOptions): SignedClearing {
  if (claimed.signed === undefined) throw new Rejection("signature", "this result is not signed");
  const isLarge = claimed.market.links.id.length > LINKS_WORTH_COMPILING;
  const schema = isLarge ? compile(signedPartSchema) : signedPartSchema;
  const { secret, reports, setBy, ...signed } = parseWith(schema, claimed.signed, ["signed"]);
  checkManifest(signed, options);
  const clearing = checkResult(claimed);

  const { market, marketVersion, round, gate, agents, previous } = signed.manifest;
  const opening = { secret, reports, setBy: new Int32Array(setBy) };
  checkOpening(opening, countAmounts(clearing.market, agents));
  const facts = { market, marketVersion, round, gate, agents, previous };
  requireAsSigned("the total", clearing.total, signed.manifest.total);
  compareManifests(sealRound({ ...facts, clearing, opening, chunkRows: CHUNK_ROWS }).manifest, signed.manifest);
  return { clearing, signed, opening };
}

function checkOpening({ reports, setBy }: Opening, amountCount: number): void {
  requireAsSigned("the length of setBy", setBy.length, amountCount);
  const stray = setBy.find((report) => report >= reports.length);
  if (stray !== undefined) throw new Rejection("rows", `setBy names report ${stray}, of ${reports.length} reports`);
}

/** The result is sealed again, with one leaf for each row, so the tree holds nothing that the result does not show. */
function compareManifests(found: Manifest, signed: Manifest): void {
  for (const field of ["format", "rule", "unit", "lot"] as const) {
    requireAsSigned(`the ${field}`, found[field], signed[field]);
  }
  requireAsSigned("the number of rows", found.rows, signed.rows);
  if (found.root !== signed.root) {
    throw new Rejection("root", `the rows have the root ${found.root}, but ${signed.root} is signed`);
  }
  requireAsSigned("the proof's hash", found.proofHash, signed.proofHash);
}
