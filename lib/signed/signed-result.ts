// A result that carries its round's signature and opening, in the field `signed`.
import type * as z from "zod";
import type { AnyResult, NetworkResult, Result } from "../market/result-schema.ts";
import type { Clearing } from "../proof/clearing.ts";
import { toResult, writeResultJson } from "../proof/write-result.ts";
import { type SignedManifest, signedManifestSchema } from "./manifest.ts";
import { type Opening, openingSchema } from "./opening.ts";

export const signedPartSchema = signedManifestSchema.extend(openingSchema.shape);

type SignedPart = z.output<typeof signedPartSchema>;

/** A result that carries its round's signature. */
export interface SignedResult extends Result {
  signed: SignedPart;
}

export interface SignedNetworkResult extends NetworkResult {
  format: 2;
  signed: SignedPart;
}

/** The same in columns. */
export interface SignedClearing {
  readonly clearing: Clearing;
  readonly signed: SignedManifest;
  readonly opening: Opening;
}

export function writeSignedResultJson(
  clearing: Clearing,
  signed: SignedManifest,
  opening: Opening,
): Iterable<Uint8Array> {
  return writeResultJson(clearing, { signed: { ...signed, ...opening } });
}

export function toSignedResult({ clearing, signed, opening }: SignedClearing): AnyResult & { signed: SignedPart } {
  const { secret, reports, setBy } = opening;
  return { ...toResult(clearing), signed: { ...signed, secret, reports: [...reports], setBy: Array.from(setBy) } };
}
