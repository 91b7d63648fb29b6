// A handover passes the house's authority from one signing key to the next.
import * as z from "zod";
import { limits } from "../limits.ts";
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
