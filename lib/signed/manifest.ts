// A round's manifest, which the house signs, and the countersignatures that witnesses add to it.
import * as z from "zod";
import { limits } from "../limits.ts";
import { RULES } from "../market/market-schema.ts";
import { sha256 } from "./hash.ts";
import { houseSignatureSchema } from "./house-key.ts";
import {
  encodeStatement,
  hashSchema,
  instantSchema,
  publicKeySchema,
  roundIdSchema,
  signatureSchema,
} from "./statement.ts";

/** A witness's word that it checked a whole round, and that the round extends all that it has seen. */
export const countersignatureSchema = z.strictObject({
  format: z.literal(1),
  market: z.string().max(limits.idLength),
  round: roundIdSchema,
  manifestHash: hashSchema,
  witnessedAt: instantSchema.describe("By the witness's own clock"),
  witness: publicKeySchema.describe("The witness's public key"),
  signature: signatureSchema,
});

export type Countersignature = z.output<typeof countersignatureSchema>;

/** The message that the witness signs. */
export function countersignatureBytes(statement: Omit<Countersignature, "signature">): Uint8Array {
  return encodeStatement("countersignature", statement);
}

// With every field at its longest a manifest stays below the 4,096 bytes that KMS signs. A test holds it to that.
const LONGEST_TOTAL = 1000;

export const manifestSchema = z.strictObject({
  format: z.literal([1, 2]).describe("2 for a network, costs, weights, or agents of both kinds"),
  market: z.string().max(limits.idLength),
  marketVersion: z.int().min(1),
  round: roundIdSchema,
  gate: instantSchema,
  rule: z.enum(RULES),
  agents: z.enum(["links", "nodes", "both"]),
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
  ...houseSignatureSchema.shape,
  witnesses: z
    .array(countersignatureSchema)
    .max(limits.witnessesInRound)
    .optional()
    .describe("Countersignatures, which a client adds from the round's list of them"),
});

/** What the house signs for a round. It fixes the whole result, and gives no capacity away. */
export type Manifest = z.output<typeof manifestSchema>;
export type SignedManifest = z.output<typeof signedManifestSchema>;

/** The message that is signed. */
export function manifestBytes(manifest: Manifest): Uint8Array {
  return encodeStatement("manifest", manifest);
}

/** What the next round's manifest names as `previous`, and what a witness signs. */
export function manifestHash(manifest: Manifest): string {
  return sha256(manifestBytes(manifest));
}
