// Removes old rounds' rows and old reports. A round's record, with its signed manifest, is kept for good, and so are the
// versions and the newest round. Each step marks before it deletes, so the work may be repeated or cut short.

import pMap from "p-map";
import { limits } from "../../limits.ts";
import { readStandingOffers, readWithdrawn } from "../amounts/standing-file.ts";
import { loggableError } from "../loggable-error.ts";
import { findMarketRecord, listMarketNames } from "../markets/market-record.ts";
import type { UpkeepServices } from "../ports.ts";
import { addresses, folders } from "../storage/addresses.ts";
import { openRound } from "../storage/read-round.ts";
import { type LogEntry, queryEntries } from "../storage/report-log.ts";
import {
  findRoundBefore,
  formatRoundId,
  isPublished,
  markRemoved,
  type PublishedRound,
  queryRounds,
  type RemovalMark,
} from "../storage/round-record.ts";
import { countSection } from "../storage/row-layout.ts";
import { wholeSection } from "../storage/version.ts";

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
  const markets = await listMarketNames(services);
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

async function removeFromMarket(
  services: UpkeepServices,
  market: string,
  { roundDays, reportDays }: Retention,
): Promise<void> {
  const latest = (await findMarketRecord(services, market))?.state.latest;
  if (latest == null) return;
  const findHorizon = (days: number): string => {
    const id = formatRoundId(Math.max(0, services.now() - days * DAY_MILLISECONDS));
    return id < latest ? id : latest;
  };
  if (roundDays !== undefined) {
    const horizon = findHorizon(roundDays);
    await markRoundsBefore(services, market, horizon, "removed");
    await removeBlobsBefore(services, market, horizon, (name) => !isStandingBlob(name));
  }
  if (reportDays === undefined) return;

  // A report can be withdrawn for some days, and what it superseded must then be restored.
  const horizon = findHorizon(Math.max(reportDays, limits.withdrawalDays));
  const base = await findRoundBefore(services, market, horizon);
  // Once the log is cut, the base's offers cannot be rebuilt. So they need digests, which listPlans checks.
  if (base === undefined || !openRound(services, base.outcome).hasDigests) return;
  const { folder, through } = base.outcome;
  const plans = await listPlans(services, base);
  await markRoundsBefore(services, market, horizon, "reportsRemoved");
  await removeBlobsBefore(services, market, horizon, (name) => isStandingBlob(name) && !name.startsWith(`${folder}/`));
  await removeReports(services, market, through, plans);
}

function isStandingBlob(name: string): boolean {
  return STANDING_BLOBS.includes(name.slice(name.lastIndexOf("/") + 1));
}

/** Marks the oldest first, so the search can stop at a round that has the mark. */
async function markRoundsBefore(
  services: UpkeepServices,
  market: string,
  horizon: string,
  mark: RemovalMark,
): Promise<void> {
  const unmarked: PublishedRound[] = [];
  for await (const round of queryRounds(services, market, { after: horizon, newestFirst: true })) {
    if (!isPublished(round)) continue;
    // A round that recovery made from a manifest is marked from the start, and has no folder of its own.
    if (round.outcome[mark] && round.outcome.folder.includes(round.id)) break;
    unmarked.push(round);
  }
  for (const round of unmarked.reverse()) await markRemoved(services, market, round, mark);
}

/** The blobs of attempts that did not publish go too. */
async function removeBlobsBefore(
  { blobs }: UpkeepServices,
  market: string,
  horizon: string,
  isDoomed: (name: string) => boolean,
): Promise<void> {
  // A folder's name begins with its round's id, so names sort as the rounds do.
  const firstKept = folders.round(market, horizon, "");
  const all = await blobs.list(`${firstKept.slice(0, firstKept.lastIndexOf("/"))}/`);
  const doomed = all.filter((name) => name < firstKept && isDoomed(name));
  await pMap(doomed, (name) => blobs.delete(name), DELETIONS_AT_ONCE);
}

/** The reports with a row that had yet to begin or to end after a round. They are kept, so that they can be called off. */
async function listPlans(services: UpkeepServices, { gate, outcome }: PublishedRound): Promise<Set<number>> {
  await readWithdrawn(services, outcome);
  const counts = countSection(wholeSection(outcome.version));
  const { report, effectiveAt, expiresAt } = await readStandingOffers(services, outcome, 0, counts);
  return new Set(report.filter((_, offer) => effectiveAt[offer] > gate.time || Number.isFinite(expiresAt[offer])));
}

async function removeReports(
  services: UpkeepServices,
  market: string,
  through: number,
  plans: Set<number>,
): Promise<void> {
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
