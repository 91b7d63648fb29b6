import type { MarketState } from "../markets/market-record.ts";
import type { StorageServices } from "../ports.ts";
import { readAmountsInEffect } from "../rounds/amounts-in-effect.ts";
import { isStored, queryEntries, type ReportRow, type StoredEntry } from "../storage/report-log.ts";
import { latestRound } from "../storage/round-record.ts";
import { findRow, findSection, readMarketRows, type VersionDescription } from "../storage/version.ts";

const partOf = ({ agents }: VersionDescription): "links" | "nodes" => (agents === "links" ? "links" : "nodes");

export async function findHeld(
  { blobs }: StorageServices,
  version: VersionDescription,
  operator: string,
  rows: readonly ReportRow[],
): Promise<string[]> {
  const range = (await findSection(blobs, version, operator))[partOf(version)];
  const own = new Set((await readMarketRows(blobs, version, range)).map(({ kind, id }) => `${kind} ${id}`));
  const found: string[] = [];
  for (const [kind, id] of rows) {
    if (own.has(`${kind} ${id}`)) found.push("held");
    else found.push((await findRow(blobs, version, kind, id)) ? "foreign" : "unknown");
  }
  return found;
}

export async function countHeld(
  { blobs }: StorageServices,
  version: VersionDescription,
  operator: string,
): Promise<number> {
  const { start, end } = (await findSection(blobs, version, operator))[partOf(version)];
  return end - start;
}

export async function readStanding(
  services: StorageServices,
  state: MarketState,
  operator: string | undefined,
  time: number,
): Promise<{ rows: number; reports: number[]; holding: number[] }> {
  const { blobs } = services;
  const { version, market } = state;
  const range = (await findSection(blobs, version, operator))[partOf(version)];
  const rows = await readMarketRows(blobs, version, range);
  const previous = (await latestRound(services, state))?.outcome;
  const reports: StoredEntry[] = [];
  for await (const entry of queryEntries(services, market, { operator, after: previous?.through })) {
    if (isStored(entry)) reports.push(entry);
  }
  const offers = await readAmountsInEffect(blobs, { version, rows, range, operator, previous, reports, time });
  const all = offers.flat().map(({ report }) => report);
  const dated = all.filter(({ effectiveAt, expiresAt }) => effectiveAt > time || expiresAt !== null);
  const numbers = (list: typeof all): number[] => [...new Set(list.map(({ slot }) => slot))];
  return { rows: dated.length, reports: numbers(dated), holding: numbers(all) };
}
