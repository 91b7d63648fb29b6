// What every signed statement shares: the message that is signed, and the shapes of its common fields.
import * as z from "zod";

const LONGEST_ROUND_ID = 64;

export const hashSchema = hexSchema(32);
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

export function hexSchema(bytes: number): z.ZodString {
  return z.string().regex(new RegExp(`^[0-9a-f]{${2 * bytes}}$`), `must be ${2 * bytes} lower-case hex digits`);
}

/** JSON without spaces and with sorted keys, as in RFC 8785. Fields that are undefined are left out. */
export function canonicalJson(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) {
    return value.some((entry) => typeof entry === "object") ? `[${value.map(canonicalJson)}]` : JSON.stringify(value);
  }
  let fields = "";
  for (const key of Object.keys(value).sort()) {
    const field = (value as Record<string, unknown>)[key];
    if (field !== undefined) fields += `,${JSON.stringify(key)}:${canonicalJson(field)}`;
  }
  return `{${fields.slice(1)}}`;
}
