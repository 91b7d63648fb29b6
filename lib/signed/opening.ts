// Amounts are numbered links first. Where nodes report, the suppliers and the demanders follow; in a network, every
// node's supply and then every node's demand. The tree's rows are the links and, where nodes report, the nodes.
import * as z from "zod";
import { limits } from "../limits.ts";
import type { Market } from "../market/market.ts";
import { hasTwoLists } from "../market/market.ts";
import { hashSchema } from "./hash.ts";
import type { Manifest } from "./manifest.ts";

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
  /** By amount number, an index into `reports`, or -1. */
  readonly setBy: Int32Array;
}

export function countRows({ links, nodes }: Market, agents: Manifest["agents"]): number {
  return links.id.length + (agents === "links" ? 0 : nodes.id.length);
}

export function countAmounts(market: Market, agents: Manifest["agents"]): number {
  const hasTwoForNode = agents !== "links" && !hasTwoLists(market);
  return countRows(market, agents) + (hasTwoForNode ? market.nodes.id.length : 0);
}
