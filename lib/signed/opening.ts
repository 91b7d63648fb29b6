// A round's opening: the secret behind its salts, and which report set each amount.
import * as z from "zod";
import { limits } from "../limits.ts";
import { demandArc } from "../market/arcs.ts";
import { hasTwoLists, type Market, nodeKind } from "../market/market.ts";
import type { Manifest } from "./manifest.ts";
import { hashSchema } from "./statement.ts";

const MOST_AMOUNTS = limits.links + 2 * limits.nodes;

export const openingSchema = z.strictObject({
  secret: hashSchema.describe("The salts follow from it"),
  reports: z.array(z.string().min(1)).max(MOST_AMOUNTS).describe("The reports that set an amount in this round"),
  setBy: z.array(z.int32().min(-1)).max(MOST_AMOUNTS).describe("For each amount, an index into the reports, or -1"),
});

/** What it takes, beside the result, to work a manifest's hashes out. Only those who may see every row get it. */
export interface Opening {
  /** 32 random bytes in hex, new for each round. */
  readonly secret: string;
  readonly reports: readonly string[];
  /** For each amount, in the order of `findSignedArc`, an index into `reports`, or -1. */
  readonly setBy: Int32Array;
}

/** The tree's rows are the links and, where nodes report, the nodes. */
export function countRows({ links, nodes }: Market, agents: Manifest["agents"]): number {
  return links.id.length + (agents === "links" ? 0 : nodes.id.length);
}

export function countAmounts(market: Market, agents: Manifest["agents"]): number {
  const hasTwoForNode = agents !== "links" && !hasTwoLists(market);
  return countRows(market, agents) + (hasTwoForNode ? market.nodes.id.length : 0);
}

/** The arc at an index of `setBy`. The two are equal, except that `setBy` has one entry for a demander, not two. */
export function findSignedArc(market: Market, index: number): number {
  const linkCount = market.links.id.length;
  const node = index - linkCount;
  if (node < 0 || !hasTwoLists(market) || nodeKind(market, node) === "supplier") return index;
  return demandArc({ linkCount, nodeCount: market.nodes.id.length }, node);
}

/** `reportByArc` has the number of the report that set each arc's amount, or 0 for none. */
export function createOpening(
  market: Market,
  agents: Manifest["agents"],
  reportByArc: ArrayLike<number>,
  secret: string,
): Opening {
  const indexByReport = new Map<number, number>();
  const setBy = new Int32Array(countAmounts(market, agents)).map((_, index) => {
    const report = reportByArc[findSignedArc(market, index)];
    if (report !== 0 && !indexByReport.has(report)) indexByReport.set(report, indexByReport.size);
    return indexByReport.get(report) ?? -1;
  });
  return { secret, reports: Array.from(indexByReport.keys(), (report) => `r${report}`), setBy };
}
