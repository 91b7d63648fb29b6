// One version of a market, as the market record and the rounds name it. write-version.ts says what its blobs hold.
import type { MarketSummary } from "../../api/markets.ts";
import type { Settings } from "../../market/market-schema.ts";
import type { Section } from "./row-layout.ts";

export interface VersionDescription
  extends Pick<MarketSummary, "rule" | "agents" | "unit" | "lot" | "schedule" | "open" | "counts"> {
  /** That of its blobs. The first release gave none. */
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

export interface FoundRow {
  readonly number: number;
  readonly operator: string | null;
  readonly viewers: readonly string[];
}

export interface FoundOperator extends Section {
  readonly number: number;
  /** How many links and nodes it reports for. */
  readonly holds: number;
}

export function isNetwork({ counts }: VersionDescription): boolean {
  return counts.nodes !== undefined;
}

export function countRows({ counts: { links, suppliers, demanders, nodes = 0 } }: VersionDescription): number {
  return links + suppliers + demanders + nodes;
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
