// What every signed statement shares: the message that is signed, and the shapes of its common fields.
import * as z from "zod";
import { canonicalJson, hexSchema } from "./hash.ts";

const LONGEST_ROUND_ID = 64;

export const publicKeySchema = hexSchema(32);
export const signatureSchema = hexSchema(64).describe("Ed25519");
/** In UTC and to the millisecond, so that two of them compare as text. */
export const instantSchema = z.iso.datetime({ precision: 3 });
export const roundIdSchema = z.string().max(LONGEST_ROUND_ID);

type StatementKind = "manifest" | "handover" | "receipt key" | "receipt" | "countersignature";

/** The message opens with its kind, so that no signature on one kind of statement can pass for another. */
export function encodeStatement(kind: StatementKind, statement: object): Uint8Array {
  return new TextEncoder().encode(`edgefair ${kind}\n${canonicalJson(statement)}`);
}
