// One version of a market, as the market record and the rounds name it. write-version.ts says what its blobs hold.

import type { MarketSummary } from "../../api/markets.ts";
import { layOutNodeLists, type NodeList } from "../../market/market.ts";
import type { Settings } from "../../market/market-schema.ts";
import type { Section } from "./row-layout.ts";

export interface VersionDescription
  extends Pick<MarketSummary, "rule" | "agents" | "unit" | "lot" | "schedule" | "open" | "counts"> {
  /** The storage format of its blobs. It is missing in format 1. */
  readonly format?: 2;
  readonly folder: string;
}

export interface Version extends VersionDescription {
  readonly number: number;
  readonly updatedAt: number;
  /** The upload that it came from, if one did. */
  readonly upload?: string;
  /** Reports up to this number have lapsed, because they were made in another unit. */
  readonly reportsAfter?: number;
}

export function isNetwork({ counts }: VersionDescription): boolean {
  return counts.nodes !== undefined;
}

export function countRows({ counts: { links, suppliers, demanders, nodes = 0 } }: VersionDescription): number {
  return links + suppliers + demanders + nodes;
}

export function toNodeLists({ counts: { nodes, suppliers, demanders } }: VersionDescription): NodeList[] {
  if (nodes !== undefined) return layOutNodeLists([["node", nodes]]);
  return layOutNodeLists([
    ["supplier", suppliers],
    ["demander", demanders],
  ]);
}

export function wholeSection(version: VersionDescription): Section {
  const { links } = version.counts;
  return { links: { start: 0, end: links }, nodes: { start: links, end: countRows(version) } };
}

export function toSettings({ rule, agents, unit, lot, schedule, open }: VersionDescription): Settings {
  return {
    rule,
    agents,
    ...(unit !== null && { unit }),
    ...(lot !== null && { lot }),
    ...(schedule !== null && { schedule }),
    open,
  };
}
