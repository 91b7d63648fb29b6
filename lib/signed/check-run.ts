import * as z from "zod";
import { Rejection } from "../legacy/proof/proof.ts";
import { parseWith, refuse } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { type CheckOptions, checkSignature, requireAsSigned } from "./check-manifest.ts";
import { portableSha256 } from "./hash.ts";
import { manifestHash, type SignedManifest, signedManifestSchema } from "./manifest.ts";

const roundSchema = z.looseObject({
  id: z.string(),
  gate: z.string(),
  status: z.string(),
  signed: signedManifestSchema.nullish(),
});
const runSchema = z.looseObject({ items: z.array(roundSchema) });

/**
 * Checks a list of rounds as the service gives it, in any order: each published one is signed, by one key, and follows
 * the one before. Returns their manifests, oldest first, or throws a Rejection.
 */
export function checkRun(document: unknown, { key, sha256 = portableSha256 }: CheckOptions = {}): SignedManifest[] {
  const { items } = parseWith(runSchema, Array.isArray(document) ? { items: document } : document);
  const run = items.flatMap(signedManifestOf);
  if (run.length === 0) refuse("", "none of these rounds is published, so there is nothing to check");
  run.sort((a, b) => Date.parse(a.manifest.gate) - Date.parse(b.manifest.gate));
  for (const signed of run) checkSignature(signed, key);
  for (let index = 1; index < run.length; index++) {
    const [{ manifest: before, publicKey }, { manifest }] = [run[index - 1], run[index]];
    const both = `rounds ${quote(before.round)} and ${quote(manifest.round)}`;
    if (run[index].publicKey !== publicKey) throw new Rejection("key", `${both} are signed by different keys`);
    if (manifest.market !== before.market) throw new Rejection("chain", `${both} are of different markets`);
    const hash = manifestHash(before, sha256);
    if (manifest.previous === hash) continue;
    const values = `the later follows ${manifest.previous ?? "nothing"}, but the earlier is ${hash}`;
    throw new Rejection("chain", `${both} do not join, so a round is missing, repeated or replaced: ${values}`);
  }
  return run;
}

function signedManifestOf({ id, gate, status, total, signed }: z.output<typeof roundSchema>): SignedManifest[] {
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
