// A row of the signed tree, its leaf, and the inclusion proof that shows it.
import * as z from "zod";
import type { RowKind } from "../market/fields.ts";
import {
  allocationSchema,
  deliverySchema,
  exactSchema,
  nodeResultSchema,
  shipmentSchema,
} from "../market/result-schema.ts";
import { PREFIX, sha256 } from "./hash.ts";
import { type Manifest, signedManifestSchema } from "./manifest.ts";
import { hashSchema, hexSchema } from "./statement.ts";

/** A million links can share one level of thousands of digits, so a longer flow stands in its leaf as a hash. */
const LONGEST_PLAIN_FLOW = 80;
const SALT_BYTES = 16;

const report = z.string().nullable().describe("The report that set the amount, or null where the market's own holds");
const linkRowSchema = allocationSchema.extend({
  kind: z.literal("link"),
  flow: exactSchema.describe("The exact flow"),
  report,
});
const supplierRowSchema = shipmentSchema.extend({ kind: z.literal("supplier"), report });
const demanderRowSchema = deliverySchema.extend({ kind: z.literal("demander"), report });
const nodeRowSchema = nodeResultSchema.extend({ kind: z.literal("node"), supplyReport: report, demandReport: report });

const place = {
  format: z.literal([1, 2]).describe("That of the manifest"),
  explanation: z.unknown().optional().describe("The reason in words. It is not signed."),
  salt: hexSchema(SALT_BYTES),
  index: z.int32().min(0).describe("The row's place in the tree"),
  path: z.array(hashSchema).max(31).describe("The hashes beside the way from the leaf to the root"),
  signed: signedManifestSchema,
};

export const inclusionProofSchema = z.discriminatedUnion("kind", [
  linkRowSchema.extend(place),
  supplierRowSchema.extend(place),
  demanderRowSchema.extend(place),
  nodeRowSchema.extend(place),
]);

/** A row of a result, with the report behind it and, for a link, its exact flow. */
export type Row = z.output<typeof linkRowSchema | typeof supplierRowSchema | typeof demanderRowSchema>;
export type NodeRow = z.output<typeof nodeRowSchema>;
/** Shows that one row is in a signed round, and shows no other row. */
export type InclusionProof = z.output<typeof inclusionProofSchema>;
/** The inclusion proof of a link, a supplier or a demander. */
export type RowProof = Exclude<InclusionProof, { kind: "node" }>;

const FORMAT_1_FIELDS = {
  link: ["id", "report", "from", "to", "capacity", "level", "flow", "allocation", "reason", "scheduled"],
  supplier: ["id", "report", "supply", "shipped"],
  demander: ["id", "report", "demand", "received"],
  node: [],
};

/** By format and kind, the fields that follow the salt and the kind in a leaf. */
export const LEAF_FIELDS: Record<Manifest["format"], Record<RowKind, readonly string[]>> = {
  1: FORMAT_1_FIELDS,
  2: {
    link: [...FORMAT_1_FIELDS.link, "twoWay", "reversed", "cost", "weight"],
    supplier: [...FORMAT_1_FIELDS.supplier, "weight"],
    demander: [...FORMAT_1_FIELDS.demander, "weight"],
    node: ["id", "supplyReport", "demandReport", "supply", "demand", "shipped", "received", "weight", "lon", "lat"],
  },
};

export function deriveSalt(secret: string, index: number): string {
  return sha256(PREFIX.salt + secret + index).slice(0, 2 * SALT_BYTES);
}

/** A flow as it stands in a leaf. A flow that is already shortened stays as it is. */
export function shortenFlow(flow: string): string {
  return flow.length > LONGEST_PLAIN_FLOW ? `#${sha256(PREFIX.flow + flow)}` : flow;
}

/** For a link at a level, `flow` must be that level: its flow over its weight. Sealing then multiplies no fractions. */
export function hashLeaf(format: Manifest["format"], row: Row | NodeRow, salt: string): string {
  const fields: Record<string, unknown> = row.kind === "link" ? { ...row, flow: shortenFlow(row.flow) } : row;
  const values = LEAF_FIELDS[format][row.kind].map((name) => fields[name] ?? null);
  return sha256(PREFIX.leaf + JSON.stringify([salt, row.kind, ...values]));
}
