// The house's public key: how it is read, and the handovers that pass its authority from one key to the next.

import { bytesToHex } from "@noble/hashes/utils.js";
import * as z from "zod";
import { limits } from "../limits.ts";
import { refuse } from "../support/input-error.ts";
import { encodeStatement, instantSchema, publicKeySchema, signatureSchema } from "./statement.ts";

export const handoverSchema = z.strictObject({
  format: z.literal(1),
  from: publicKeySchema,
  to: publicKeySchema,
  at: instantSchema,
  signature: signatureSchema.describe("By the old key"),
  acceptance: signatureSchema.describe("By the new key, so that nobody else can claim to have come before it"),
});

export const handoversSchema = z
  .array(handoverSchema)
  .min(1)
  .max(limits.handovers)
  .describe("The handovers that lead to this key, oldest first. Absent for a first key.");

/** The house's signature on a statement, with what leads to its key from an earlier one. */
export const houseSignatureSchema = z.strictObject({
  signature: signatureSchema,
  publicKey: publicKeySchema,
  handovers: handoversSchema.optional(),
});

export const houseKeySchema = z.strictObject({
  algorithm: z.literal("Ed25519"),
  ...houseSignatureSchema.omit({ signature: true }).shape,
});

export type Handover = z.output<typeof handoverSchema>;
export type HouseSignature = z.output<typeof houseSignatureSchema>;
export type HouseKey = Omit<HouseSignature, "signature">;

/** The message that both keys sign. */
export function handoverBytes({ format, from, to, at }: Omit<Handover, "signature" | "acceptance">): Uint8Array {
  return encodeStatement("handover", { format, from, to, at });
}

const KEY = /^[0-9a-f]{64}$/i;
const PEM = /-----BEGIN PUBLIC KEY-----([\sA-Za-z0-9+/=]+)-----END PUBLIC KEY-----/;
const IN_JSON = /"publicKey"\s*:\s*"([0-9a-f]{64})"/;
const SIGNED_DOCUMENT = /"(?:signed|manifest|receiptKey)"\s*:/;
/** The DER that stands before every Ed25519 key in a SubjectPublicKeyInfo (RFC 8410). */
const SPKI_OPENING = "302a300506032b6570032100";

/** The 64 hex digits of an Ed25519 key, from the DER that KMS and Node export. */
export function readSpkiKey(der: Uint8Array): string {
  const hex = bytesToHex(der);
  const key = hex.slice(SPKI_OPENING.length);
  return hex.startsWith(SPKI_OPENING) && KEY.test(key) ? key : refuse("", "is not an Ed25519 public key");
}

/** Reads a public key as a user may have kept it: 64 hex digits, PEM, or the answer of the key's route. */
export function parsePublicKey(text: string): string {
  if (KEY.test(text.trim())) return text.trim().toLowerCase();
  if (text.includes("PRIVATE KEY")) refuse("", "is a private key; give its public half, from: openssl pkey -pubout");
  const base64 = PEM.exec(text)?.[1].replace(/[\s=]/g, "");
  if (base64 !== undefined && base64.length % 4 !== 1) {
    return readSpkiKey(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
  }
  // A signed document names its own signer, so taking the key from there would pin nothing.
  if (SIGNED_DOCUMENT.test(text)) refuse("", "is a signed document; pin a key that you got apart from it");
  return IN_JSON.exec(text)?.[1] ?? refuse("", "is not a public key: expected 64 hex digits, or PEM");
}
