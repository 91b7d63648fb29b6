import * as z from "zod";
import { allocationSchema, deliverySchema, resultSchema, shipmentSchema } from "../legacy/market/result.ts";
import { hashSchema, hexSchema, PREFIX, type Sha256 } from "./hash.ts";
import { signedManifestSchema } from "./manifest.ts";

/** A million links can share one level of thousands of digits, so a longer flow stands in its leaf as a hash. */
const LONGEST_PLAIN_FLOW = 80;
export const SALT_BYTES = 16;

const report = z.string().nullable().describe("The report that set the amount, or null where the market's own holds");
const linkRowSchema = allocationSchema.extend({
  kind: z.literal("link"),
  flow: resultSchema.shape.total.describe("The exact flow"),
  report,
});
const supplierRowSchema = shipmentSchema.extend({ kind: z.literal("supplier"), report });
const demanderRowSchema = deliverySchema.extend({ kind: z.literal("demander"), report });

const place = {
  format: z.literal(1),
  explanation: z.unknown().optional().describe("The reason in words. It is not signed."),
  salt: hexSchema(SALT_BYTES),
  index: z.int32().min(0).describe("The row's place in the tree"),
  path: z.array(hashSchema).max(31).describe("The hashes beside the way from the leaf to the root"),
  signed: signedManifestSchema,
};

export const rowProofSchema = z.discriminatedUnion("kind", [
  linkRowSchema.extend(place),
  supplierRowSchema.extend(place),
  demanderRowSchema.extend(place),
]);

/** A row of a result, with the report behind it and, for a link, its exact flow. */
export type Row = z.output<typeof linkRowSchema | typeof supplierRowSchema | typeof demanderRowSchema>;
/** Shows that one row is in a signed round, and shows no other row: a link proof, or the same for a node. */
export type RowProof = z.output<typeof rowProofSchema>;

/** A flow as it stands in a leaf. What this returns comes back unchanged if it is given again. */
export function shortFlow(flow: string, sha256: Sha256): string {
  return flow.length > LONGEST_PLAIN_FLOW ? `#${sha256(PREFIX.flow + flow)}` : flow;
}

export function leafHash(row: Row, salt: string, sha256: Sha256): string {
  return sha256(PREFIX.leaf + JSON.stringify([salt, row.kind, row.id, row.report, ...figuresOf(row, sha256)]));
}

function figuresOf(row: Row, sha256: Sha256): unknown[] {
  if (row.kind === "supplier") return [row.supply, row.shipped];
  if (row.kind === "demander") return [row.demand, row.received];
  const { from, to, capacity, level, flow, allocation, reason, scheduled = null } = row;
  return [from, to, capacity, level, shortFlow(flow, sha256), allocation, reason, scheduled];
}
