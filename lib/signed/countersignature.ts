// A countersignature is a witness's word that it checked a whole round, and that the round extends all that it has seen.
import * as z from "zod";
import { limits } from "../limits.ts";
import { hashSchema } from "./hash.ts";
import { encodeStatement, instantSchema, publicKeySchema, roundIdSchema, signatureSchema } from "./statement.ts";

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
