// Making a market's next version, or saying what it would be.
import type { MarketChange, VersionQuery } from "../../api/markets.ts";
import { Refusal } from "../../api/problems.ts";
import type { Market } from "../../market/market.ts";
import { type Phrase, word } from "../../support/phrase.ts";
import { findViewers } from "../access/visibility.ts";
import type { StorageServices } from "../ports.ts";
import { addresses, folders } from "../storage/addresses.ts";
import { openVersion } from "../storage/read-version.ts";
import type { Version } from "../storage/version.ts";
import { describeVersion, writeVersion } from "../storage/write-version.ts";
import { type Assessment, assessChange, requireUnitChoice } from "./assess-change.ts";
import { refuseFormat3 } from "./format-3.ts";
import { checkSchedule } from "./gate-times.ts";
import {
  busy,
  changeMarketRecord,
  createMarketRecord,
  findMarketRecord,
  firstState,
  type MarketRecord,
  marketTime,
  requireNotArchived,
  rescheduled,
} from "./market-record.ts";
import { requireAgents, reviewMarket } from "./review-market.ts";
import { summariseMarket } from "./summary.ts";
import { runTrial } from "./trial-round.ts";

const ATTEMPTS = 16;
const NEW_MARKET: Assessment = { lapsing: [], warnings: [], dropsRows: false, endsReports: false };

/** The version that a change was made for. 0 means that the market must be new. */
export type ExpectedVersion = number | "any";

type Outcome = Pick<MarketRecord, "state" | "clock">;

export interface VersionRequest {
  readonly market: string;
  readonly query: VersionQuery;
  readonly expectedVersion?: ExpectedVersion;
  /** An upload may be read twice, or late. It takes effect once, and only on the version that it was meant to follow. */
  readonly upload?: { readonly id: string; readonly follows: number };
}

/** Makes the next market from the current version. It is called again if another version gets in first. */
export type Draft = (
  current: { readonly version: Version; readonly read: () => Promise<Market> } | undefined,
  warn: (warning: Phrase) => void,
) => Promise<Market>;

export async function makeVersion(
  services: StorageServices,
  request: VersionRequest,
  draft: Draft,
): Promise<MarketChange> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const made = await tryVersion(services, request, draft);
    if (made !== undefined) return made;
  }
  throw busy();
}

async function tryVersion(
  services: StorageServices,
  request: VersionRequest,
  draft: Draft,
): Promise<MarketChange | undefined> {
  const { market, query, upload } = request;
  const record = await findMarketRecord(services, market);
  if (upload !== undefined && record?.state.version.upload === upload.id) {
    const warnings = ["this upload had taken effect already, so what it changed and which reports lapsed is not known"];
    return { ...(await summariseMarket(services, record)), lapsing: [], warnings };
  }
  requireExpectedVersion(request, record);

  const read = once(() => openVersion(services, (record as MarketRecord).state.version).readMarket());
  const notes: Phrase[] = [];
  const drafted = await draft(record && { version: record.state.version, read }, (note) => notes.push(note));
  const next = admitMarket(services, drafted);
  const assessment = record === undefined ? NEW_MARKET : await assessChange(services, record, read, next, query);
  if (!query.dryRun) requireUnitChoice(assessment, query);
  const trial = runTrial(next, assessment.inEffect, {
    preview: query.dryRun,
    isUpload: upload !== undefined,
    now: services.now,
  });
  const answer = async (
    outcome: Outcome,
    { changes, lapsing, unitChange, warnings }: Assessment,
  ): Promise<MarketChange> => {
    const [summary, review] = [await summariseMarket(services, outcome), reviewMarket(next)];
    const all = [notes, warnings, trial.warnings, review.warnings, summary.warnings ?? []].flat();
    return {
      ...summary,
      changes,
      lapsing,
      unitChange,
      ...trial,
      ...review,
      warnings: all.length > 0 ? all.map((warning) => word(warning)) : undefined,
      warningParts: all.some((warning) => typeof warning !== "string") ? all : undefined,
    };
  };
  if (query.dryRun) return { ...(await answer(imagine(services, market, record, next), assessment)), dryRun: true };

  const committed = await commit(services, request, record, next, assessment);
  if (committed === undefined) return undefined;
  const { lastReport } = committed;
  const canLapseMore = record !== undefined && assessment.dropsRows && !assessment.endsReports;
  if (!canLapseMore || lastReport === record.lastReport) return answer(committed, assessment);
  // Reports came in while the version was written.
  return answer(committed, await assessChange(services, { ...record, lastReport }, read, next, query));
}

function once<Value>(work: () => Promise<Value>): () => Promise<Value> {
  let result: Promise<Value> | undefined;
  return () => {
    result ??= work();
    return result;
  };
}

function requireExpectedVersion({ expectedVersion, upload }: VersionRequest, record: MarketRecord | undefined): void {
  const number = record?.state.version.number ?? 0;
  const isExpected = expectedVersion === "any" ? number > 0 : (expectedVersion ?? number) === number;
  if (!isExpected) {
    const detail = number === 0 ? "there is no such market yet" : `the market is at version ${number}`;
    throw new Refusal("version-changed", `${detail}, and this change was made for another; look at it again`);
  }
  if (upload !== undefined && upload.follows !== number) {
    throw new Refusal("conflict", `the market got version ${number} while this upload was being read`);
  }
  if (record !== undefined) requireNotArchived(record.state);
}

function admitMarket({ now }: StorageServices, market: Market): Market {
  const { settings } = market;
  const schedule = settings.schedule && checkSchedule(settings.schedule, now());
  refuseFormat3(market);
  requireAgents(market);
  return { ...market, settings: { ...settings, schedule } };
}

function imagine(services: StorageServices, market: string, record: MarketRecord | undefined, next: Market): Outcome {
  const number = (record?.state.version.number ?? 0) + 1;
  const version = { ...describeVersion("", next), number, updatedAt: services.now() };
  if (record === undefined) return { state: firstState(market, version, services.now()), clock: 0 };
  return { ...record, state: rescheduled({ ...record.state, version }, marketTime(services, record)) };
}

/** Undefined if the assessment no longer holds, because another version or a report in the old unit got in first. */
async function commit(
  services: StorageServices,
  { market, query, upload }: VersionRequest,
  before: MarketRecord | undefined,
  next: Market,
  { dropsRows, endsReports }: Assessment,
): Promise<MarketRecord | undefined> {
  const folder = folders.version(market, services.random(8));
  const description = await writeVersion(services, folder, next, findViewers(next));
  const number = (before?.state.version.number ?? 0) + 1;
  const version: Version = { ...description, number, updatedAt: services.now(), upload: upload?.id };
  if (before === undefined) await createMarketRecord(services, firstState(market, version, services.now()));
  if (dropsRows) {
    // This only tells a report's status where to look, so it does no harm if the version is never made.
    await services.table.update(addresses.drop(market, number), { set: { time: before?.state.lastGate ?? 0 } });
  }

  const record = await changeMarketRecord(services, market, (state, time, lastReport) => {
    if (state.version.folder !== before?.state.version.folder || state.archived) return state;
    if (endsReports && query.onUnitChange === undefined && lastReport !== before.lastReport) return state;
    const reportsAfter = endsReports ? lastReport : state.version.reportsAfter;
    const lastUnit = version.unit ?? state.version.unit ?? state.lastUnit;
    return rescheduled({ ...state, lastUnit, version: { ...version, reportsAfter } }, time);
  });
  if (record.state.version.folder !== folder) return undefined;
  services.telemetry.log("info", "market stored", { market, version: number, ...description.counts });
  return record;
}
