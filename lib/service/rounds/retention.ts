// Removes old rounds' rows and old reports. A round's record, with its signed manifest, is kept for good, and so are the
// versions and the newest round. Each step marks before it deletes, so the work may be repeated or cut short.
import pMap from "p-map";
import { limits } from "../../limits.ts";
import { readStandingOffers, readWithdrawn } from "../amounts/standing-file.ts";
import { loggableError } from "../loggable-error.ts";
import { findMarketRecord } from "../markets/market-record.ts";
import type { UpkeepServices } from "../ports.ts";
import { addresses, folders, partitions } from "../storage/addresses.ts";
import { type LogEntry, queryEntries } from "../storage/report-log.ts";
import {
  findRoundBefore,
  formatRoundId,
  isPublished,
  markRemoved,
  type Publication,
  type PublishedRound,
  readRound,
} from "../storage/round-record.ts";
import { countRows } from "../storage/version.ts";

const DAY_MILLISECONDS = 86_400_000;
const DELETIONS_AT_ONCE = { concurrency: 16 };
/** Of a round's blobs, these hold reports, and last as long as reports do. */
const STANDING_BLOBS = ["standing", "withdrawn"];

/** What is not given is kept for ever. */
export interface Retention {
  readonly roundDays?: number;
  readonly reportDays?: number;
}

export async function removeExpired(services: UpkeepServices, retention: Retention): Promise<void> {
  if (retention.roundDays === undefined && retention.reportDays === undefined) return;
  const markets: string[] = [];
  for await (const { item } of services.table.query(partitions.markets)) markets.push(`${item.market}`);
  let failures = 0;
  for (const market of markets) {
    try {
      await removeFromMarket(services, market, retention);
    } catch (error) {
      services.telemetry.log("error", "old data not removed", { market, failure: loggableError(error) });
      failures++;
    }
  }
  if (failures > 0) throw new Error(`old data could not be removed from ${failures} of ${markets.length} markets`);
}

async function removeFromMarket(services: UpkeepServices, market: string, { roundDays, reportDays }: Retention) {
  const latest = (await findMarketRecord(services, market))?.state.latest;
  if (latest == null) return;
  const findHorizon = (days: number): string => {
    const id = formatRoundId(Math.max(0, services.now() - days * DAY_MILLISECONDS));
    return id < latest ? id : latest;
  };
  const blobs = await listRoundBlobs(services, market);
  if (roundDays !== undefined) {
    const isDoomed = (name: string): boolean => !isStandingBlob(name);
    await removeRoundBlobs(services, market, { blobs, before: findHorizon(roundDays), isDoomed }, { removed: true });
  }
  if (reportDays === undefined) return;
  // A report can be withdrawn for some days, and what it overrode must be there to come back.
  const base = await findRoundBefore(services, market, findHorizon(Math.max(reportDays, limits.withdrawalDays)));
  // What stood after the base must be sound, because it cannot then be worked out from the log.
  if (base?.outcome.format === undefined) return;
  const plans = await listPlans(services, base);
  await markRemoved(services, market, base, { reportsRemoved: true });
  // A round that recovery made from a manifest uses the folder of an earlier one.
  const isDoomed = (name: string): boolean => isStandingBlob(name) && !name.startsWith(`${base.outcome.folder}/`);
  await removeRoundBlobs(services, market, { blobs, before: base.id, isDoomed }, { reportsRemoved: true });
  await removeReports(services, market, base.outcome.through, plans);
}

function isStandingBlob(name: string): boolean {
  return STANDING_BLOBS.includes(name.slice(name.lastIndexOf("/") + 1));
}

/** By round id, with the blobs of attempts that did not publish. */
async function listRoundBlobs({ blobs }: UpkeepServices, market: string): Promise<Map<string, string[]>> {
  const sample = folders.round(market, "", "");
  const folder = `${sample.slice(0, sample.lastIndexOf("/"))}/` as const;
  const byRound = new Map<string, string[]>();
  for (const name of await blobs.list(folder)) {
    const id = name.slice(folder.length, folder.length + formatRoundId(0).length);
    byRound.set(id, [...(byRound.get(id) ?? []), name]);
  }
  return byRound;
}

async function removeRoundBlobs(
  services: UpkeepServices,
  market: string,
  { blobs, before, isDoomed }: { blobs: Map<string, string[]>; before: string; isDoomed: (name: string) => boolean },
  marks: Pick<Publication, "removed" | "reportsRemoved">,
): Promise<void> {
  for (const [id, all] of blobs) {
    const names = all.filter(isDoomed);
    if (id >= before || names.length === 0) continue;
    const round = await readRound(services, market, id);
    if (isPublished(round)) await markRemoved(services, market, round, marks);
    await pMap(names, (name) => services.blobs.delete(name), DELETIONS_AT_ONCE);
  }
}

/** The reports with a row that had yet to begin or to end after a round. They are kept, so that they can be called off. */
async function listPlans(services: UpkeepServices, { gate, outcome }: PublishedRound): Promise<Set<number>> {
  await readWithdrawn(services, outcome);
  const range = { start: 0, end: countRows(outcome.version) };
  const { report, effectiveAt, expiresAt } = await readStandingOffers(services, outcome, range);
  return new Set(report.filter((_, offer) => effectiveAt[offer] > gate.time || Number.isFinite(expiresAt[offer])));
}

async function removeReports(services: UpkeepServices, market: string, through: number, plans: Set<number>) {
  const { table, blobs } = services;
  const isExpired = ({ number }: LogEntry): boolean => number <= through && !plans.has(number);
  // The first release stored reports of the same rows in one blob.
  const stillUsed = new Set<string | undefined>();
  for await (const entry of queryEntries(services, market, {})) {
    if (entry.terms?.rowsDigest !== undefined) break;
    if (!isExpired(entry) && entry.contents?.startsWith('"')) stillUsed.add(entry.contents);
  }
  const remove = async ({ number, terms, contents }: LogEntry): Promise<void> => {
    if (contents?.startsWith('"') && !stillUsed.has(contents)) await blobs.delete(JSON.parse(contents));
    if (terms !== undefined) await table.delete(addresses.reportBy(market, terms.operator, number));
    await table.delete(addresses.logEntry(market, number));
  };
  async function* queryExpired(): AsyncGenerator<LogEntry> {
    for await (const entry of queryEntries(services, market, {})) {
      if (entry.number > through) return;
      if (isExpired(entry)) yield entry;
    }
  }
  await pMap(queryExpired(), remove, DELETIONS_AT_ONCE);
}
