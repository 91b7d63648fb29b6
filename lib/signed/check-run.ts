import * as z from "zod";
import { Rejection } from "../proof/rejection.ts";
import { parseWith, refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { type CheckOptions, checkManifest, requireAsSigned } from "./check-manifest.ts";
import { vouchesFor } from "./check-signature.ts";
import { type Manifest, manifestHash, type SignedManifest, signedManifestSchema } from "./manifest.ts";

const roundSchema = z.looseObject({
  id: z.string(),
  gate: z.string(),
  status: z.string(),
  signed: signedManifestSchema.nullish(),
});
const runSchema = z.looseObject({ items: z.array(roundSchema) });

/**
 * Checks a list of rounds as the service gives it, in any order: each published one is signed and follows the one
 * before. Returns their manifests, oldest first, or throws a Rejection.
 */
export function checkRun(document: unknown, { key, witnesses }: CheckOptions = {}): SignedManifest[] {
  const { items } = parseWith(runSchema, Array.isArray(document) ? { items: document } : document);
  const run = items.flatMap(takeManifest);
  if (run.length === 0) refuse("", "none of these rounds is published, so there is nothing to check");
  run.sort((a, b) => Date.parse(a.manifest.gate) - Date.parse(b.manifest.gate));
  // The newest round fixes all before it by their hashes, so the pinned key need vouch only for that one.
  for (const signed of run) checkManifest(signed, { key: signed === run.at(-1) ? key : undefined, witnesses });
  for (let index = 1; index < run.length; index++) {
    const [earlier, later] = [run[index - 1], run[index]];
    if (!vouchesFor(earlier.publicKey, later)) {
      const both = nameBoth(earlier.manifest, later.manifest);
      throw new Rejection("key", `${both} are signed by different keys, with no handover from the one to the other`);
    }
    checkFollows(earlier.manifest, later.manifest);
  }
  return run;
}

/** Throws a Rejection unless the later round is the very next after the earlier. */
export function checkFollows(earlier: Manifest, later: Manifest): void {
  const both = nameBoth(earlier, later);
  if (later.market !== earlier.market) throw new Rejection("chain", `${both} are of different markets`);
  const hash = manifestHash(earlier);
  if (later.previous !== hash) {
    const hashes = `the later follows ${later.previous ?? "nothing"}, but the earlier is ${hash}`;
    throw new Rejection("chain", `${both} do not join, so a round is missing, repeated or replaced: ${hashes}`);
  }
  if (later.gate <= earlier.gate) throw new Rejection("chain", `${both} join, but their gates are out of order`);
}

function nameBoth(earlier: Manifest, later: Manifest): string {
  return `rounds ${quote(earlier.round)} and ${quote(later.round)}`;
}

function takeManifest({ id, gate, status, total, signed }: z.output<typeof roundSchema>): SignedManifest[] {
  const round = `round ${quote(id)}`;
  if (signed == null) {
    if (status === "published") throw new Rejection("signature", `${round} is published, but has no signature`);
    return [];
  }
  requireAsSigned(`the id of ${round}`, id, signed.manifest.round);
  requireAsSigned(`the gate of ${round}`, gate, signed.manifest.gate);
  requireAsSigned(`the total of ${round}`, total, signed.manifest.total);
  if (status !== "published") throw new Rejection("manifest", `${round} is signed, but shown as ${quote(status)}`);
  return [signed];
}
