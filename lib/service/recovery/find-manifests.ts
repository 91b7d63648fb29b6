import * as z from "zod";
import { type SignedManifest, signedManifestSchema } from "../../signed/manifest.ts";
import { parseWith } from "../../support/input-error.ts";

const holderSchema = z.object(signedManifestSchema.shape);

/** The signed manifests in a round, a list of rounds, a signed result, an inclusion proof or a witness's state. */
export function findManifests(document: unknown): SignedManifest[] {
  if (typeof document !== "object" || document === null) return [];
  if ("manifest" in document) return [parseWith(holderSchema, document)];
  const { items, signed } = document as Record<string, unknown>;
  return (Array.isArray(document) ? document : [items, signed]).flatMap(findManifests);
}
