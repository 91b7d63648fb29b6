import * as z from "zod";
import { RULES } from "../legacy/market/market.ts";
import { limits } from "../limits.ts";
import { canonicalJson, hashSchema, hexSchema, PREFIX, type Sha256 } from "./hash.ts";

// With every field at its longest a manifest stays below the 4,096 bytes that KMS signs. A test holds it to that.
const LONGEST_TOTAL = 1000;
const LONGEST_ROUND_ID = 64;

export const manifestSchema = z.strictObject({
  format: z.literal(1),
  market: z.string().max(limits.idLength),
  marketVersion: z.int().min(1),
  round: z.string().max(LONGEST_ROUND_ID),
  gate: z.iso.datetime({ precision: 3 }),
  rule: z.enum(RULES),
  agents: z.enum(["links", "nodes"]),
  unit: z.string().max(limits.unitLength).optional(),
  lot: z
    .string()
    .max(limits.amountDigits + 1 + limits.amountPlaces)
    .optional(),
  total: z.string().max(LONGEST_TOTAL),
  rows: z.int32().min(0).describe("How many rows the tree holds"),
  root: hashSchema.describe("The root of the salted Merkle tree over the rows"),
  proofHash: hashSchema.describe("The salted hash of the proof, with all else in the result but the links' rows"),
  previous: hashSchema.nullable().describe("The hash of the manifest published before, or null for the first"),
});

export const signedManifestSchema = z.strictObject({
  manifest: manifestSchema,
  signature: hexSchema(64).describe("Ed25519, over the manifest's canonical text"),
  publicKey: hexSchema(32),
});

/** What the house signs for a round. It fixes the whole result, and gives no capacity away. */
export type Manifest = z.output<typeof manifestSchema>;
export type SignedManifest = z.output<typeof signedManifestSchema>;

function manifestText(manifest: Manifest): string {
  return PREFIX.manifest + canonicalJson(manifest);
}

/** The message that is signed. */
export function manifestBytes(manifest: Manifest): Uint8Array {
  return new TextEncoder().encode(manifestText(manifest));
}

/** What the next round's manifest names as `previous`. */
export function manifestHash(manifest: Manifest, sha256: Sha256): string {
  return sha256(manifestText(manifest));
}
