// A result's rows one period at a time, and runs of periods in which a row has one reason.
import { type Allocation, type NodeResult, REASONS } from "../market/result-schema.ts";
import { locateLink, locateNode } from "../market/unroll.ts";
import type { Clearing } from "../proof/clearing.ts";
import { FULL } from "../proof/proof.ts";
import { linkRow, nodeRow } from "../proof/write-result.ts";
import { linkEnds, linkKey, linkText, nodeKey, nodeText, periodField, type RowKey } from "./names.ts";

export type LinkInPeriod = Allocation & RowKey;
export type NodeInPeriod = NodeResult & RowKey;

/** Periods that follow one another, by the starts in UTC of the first and the last. Without periods it has neither. */
export interface Run {
  readonly period?: string;
  readonly lastPeriod?: string;
  readonly count: number;
}

function dropBlanks(fields: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(fields).filter(([, text]) => text !== ""));
}

/** An opening has its amount for a capacity. */
export function linkInPeriod(clearing: Clearing, link: number): LinkInPeriod {
  const { market, network, level, lots, flows } = clearing;
  if (market.settings.periods === undefined) return linkRow(clearing, link);
  const isOpening = locateLink(network.layout, link).role === "opening";
  const text = (field: "capacity" | "operator" | "cost" | "weight"): string => linkText(clearing, link, field);
  return {
    ...linkKey(clearing, link),
    ...linkEnds(clearing, link),
    capacity: (isOpening ? nodeText(clearing, network.from[link], "supply") : text("capacity")) || null,
    ...dropBlanks({ operator: text("operator"), cost: text("cost"), weight: text("weight") }),
    ...(network.twoWay[link] === 1 && { twoWay: true }),
    level: level[link] === FULL ? null : level[link],
    allocation: clearing.allocation.at(link),
    ...(flows.reversed[link] === 1 && { reversed: true }),
    reason: REASONS[clearing.reason[link]],
    ...(lots && { scheduled: lots.scheduled.at(link) }),
  };
}

/** Null for the time after the last period. */
export function nodeInPeriod(clearing: Clearing, node: number): NodeInPeriod | null {
  const { market, network, shipped, received } = clearing;
  if (market.settings.periods === undefined) return nodeRow(clearing, node);
  if (locateNode(network.layout, node).role === "end") return null;
  const text = (field: "supply" | "demand" | "operator" | "weight"): string => nodeText(clearing, node, field);
  return {
    ...nodeKey(clearing, node),
    supply: text("supply") || null,
    demand: text("demand") || null,
    ...dropBlanks({ operator: text("operator"), weight: text("weight") }),
    shipped: shipped.at(node),
    received: received.at(node),
  };
}

/** Splits a row's copies where the key changes. */
export function splitIntoRuns(copies: readonly number[], keyOf: (copy: number) => string): number[][] {
  const runs: number[][] = [];
  let lastKey: string | undefined;
  for (const copy of copies) {
    const key = keyOf(copy);
    if (key !== lastKey) runs.push([]);
    runs[runs.length - 1].push(copy);
    lastKey = key;
  }
  return runs;
}

export function describeRun({ market, network }: Clearing, copies: readonly number[]): Run {
  const [first, last] = [copies[0], copies[copies.length - 1]].map((copy) =>
    periodField(market, copy % network.layout.periodCount),
  );
  return { ...first, ...(last.period && { lastPeriod: last.period }), count: copies.length };
}
