// What a manifest's two hashes are taken over. The root covers the links' rows, and the proof's hash all the rest.
import * as z from "zod";
import type { Result } from "../legacy/market/result.ts";
import { limits } from "../limits.ts";
import { fractionOf, fractionText, inLowestTerms } from "../market/fraction.ts";
import { canonicalJson, hashSchema, PREFIX, type Sha256 } from "./hash.ts";
import type { Manifest } from "./manifest.ts";
import { hashLeaf, type Row, SALT_BYTES, shortenFlow } from "./row.ts";
import { findRoot } from "./tree.ts";

const MOST_ROWS = limits.links + 2 * limits.nodes;

/** Rows are numbered links first, then suppliers, then demanders. Nodes have rows only where they are the agents. */
export const openingSchema = z.strictObject({
  secret: hashSchema.describe("The salts follow from it"),
  reports: z.array(z.string()).max(MOST_ROWS).describe("The reports that set an amount in this round"),
  setBy: z.array(z.int32().min(-1)).max(MOST_ROWS).describe("By row number, an index into the reports, or -1"),
});

/** What it takes, beside the result, to work a manifest's hashes out. Only those who may see every row get it. */
export type Opening = z.output<typeof openingSchema>;

export function rowCountOf({ links, suppliers, demanders }: Result, agents: Manifest["agents"]): number {
  return links.length + (agents === "nodes" ? suppliers.length + demanders.length : 0);
}

/** Returns the rows from one number up to another. Their flows are short, as in a leaf. */
export function rowReader(result: Result, opening: Opening, _sha256: Sha256): (start: number, end: number) => Row[] {
  const { links, suppliers, demanders } = result;
  const levelFlows = result.levels.map((level) => shortenFlow(level));
  const rowNumbered = (number: number): Row => {
    const setBy = opening.setBy[number];
    const report = setBy < 0 ? null : opening.reports[setBy];
    const node = number - links.length;
    if (node >= suppliers.length) return { kind: "demander", ...demanders[node - suppliers.length], report };
    if (node >= 0) return { kind: "supplier", ...suppliers[node], report };
    const { id, from, to, capacity, level, allocation, reason, scheduled } = links[number];
    const flow = level === null ? exactAmount(capacity ?? "0") : levelFlows[level];
    return { kind: "link", id, from, to, capacity, level, allocation, reason, scheduled, flow, report };
  };
  return (start, end) => opening.setBy.slice(start, end).map((_, offset) => rowNumbered(start + offset));
}

function exactAmount(amount: string): string {
  return amount.includes(".") ? fractionText(inLowestTerms(fractionOf(amount))) : amount;
}

export function saltOf(secret: string, index: number, sha256: Sha256): string {
  return sha256(PREFIX.salt + secret + index).slice(0, 2 * SALT_BYTES);
}

/** The leaves of some rows, of which the first has the number `start`. */
export function leavesOf(rows: readonly Row[], start: number, secret: string, sha256: Sha256): string[] {
  return rows.map((row, offset) => hashLeaf(1, row, saltOf(secret, start + offset, sha256)));
}

/** The root of each chunk of rows. `chunkRows` is a power of two, and the tree's root does not depend on it. */
export function chunkRootsOf(result: Result, opening: Opening, chunkRows: number, sha256: Sha256): string[] {
  const rowsBetween = rowReader(result, opening, sha256);
  const roots: string[] = [];
  for (let start = 0; start < opening.setBy.length; start += chunkRows) {
    roots.push(findRoot(leavesOf(rowsBetween(start, start + chunkRows), start, opening.secret, sha256)));
  }
  return roots;
}

/** The secret is part of it: without that, one who knew the rest of a small market could try capacities against it. */
export function proofHashOf(result: Result, opening: Opening, sha256: Sha256): string {
  return sha256(PREFIX.proof + canonicalJson([opening, { ...result, links: undefined }]));
}
