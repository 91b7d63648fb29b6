// Making a market's next version, or saying what it would be.
import type { MarketChange, VersionQuery } from "../../api/markets.ts";
import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import type { Market } from "../../market/market.ts";
import { forecastLongLevels } from "../../solver/forecast.ts";
import { InputError } from "../../support/input-error.ts";
import { withCommas } from "../../support/text.ts";
import { findViewers } from "../access/viewers.ts";
import type { StorageServices } from "../ports.ts";
import { addresses, folders } from "../storage/addresses.ts";
import { readMarket } from "../storage/read-version.ts";
import type { Version, VersionDescription } from "../storage/version.ts";
import { writeVersion } from "../storage/write-version.ts";
import { type Assessment, assessChange, requireUnitChoice } from "./assess-change.ts";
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
import { previewRound } from "./preview.ts";
import { requireAgents, reviewMarket } from "./review-market.ts";
import { summariseMarket } from "./summary.ts";

const ATTEMPTS = 16;
const NEW_MARKET: Assessment = { lapsing: [], warnings: [], dropsRows: false, endsReports: false };

export interface VersionRequest {
  readonly market: string;
  readonly query: VersionQuery;
  /** The version that the sender meant to follow. 0 is none. */
  readonly expectedVersion?: number;
  /** An upload may be read twice, or late. It takes effect once, and only on the version that it was meant to follow. */
  readonly upload?: { readonly id: string; readonly follows: number };
}

/** Makes the next market from the current version. It is called again if another version gets in first. */
export type Draft = (
  current: { readonly version: Version; readonly read: () => Promise<Market> } | undefined,
  warn: (warning: string) => void,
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
    return { ...(await summariseMarket(services, record)), lapsing: [] };
  }
  requireExpectedVersion(request, record);

  let stored: Promise<Market> | undefined;
  const read = (): Promise<Market> => {
    stored ??= readMarket(services, (record as MarketRecord).state.version);
    return stored;
  };
  const notes: string[] = [];
  const next = checkMarket(
    services,
    await draft(record && { version: record.state.version, read }, (note) => notes.push(note)),
  );
  const assess = async (seen?: MarketRecord): Promise<Assessment> =>
    seen === undefined ? NEW_MARKET : assessChange(services, seen, read, next, query);
  let assessment = await assess(record);
  const review = reviewMarket(next);
  const trial = runTrial(request, next, assessment);

  let outcome: Pick<MarketRecord, "state" | "clock"> | undefined;
  if (query.dryRun)
    outcome = imagine(
      services,
      request,
      record,
      await writeVersion(
        { ...services, blobs: { ...services.blobs, put: async () => {} } },
        "",
        next,
        findViewers(next),
      ),
    );
  else {
    requireUnitChoice(assessment, query);
    const committed = await commit(services, request, record, next, assessment);
    if (committed === undefined) return undefined;
    outcome = committed;
    // A report that came in meanwhile can have lapsed too.
    const mayHaveMissed = record !== undefined && assessment.dropsRows && !assessment.endsReports;
    if (mayHaveMissed && committed.slots !== record.slots)
      assessment = await assess({ ...record, slots: committed.slots });
  }

  const summary = await summariseMarket(services, outcome);
  const { changes, lapsing, unitChange } = assessment;
  const warnings = [notes, assessment.warnings, trial.warnings, review.warnings, summary.warnings ?? []].flat();
  return {
    ...summary,
    ...(query.dryRun && { dryRun: true }),
    ...review,
    changes,
    lapsing,
    unitChange,
    preview: trial.preview,
    warnings: warnings.length > 0 ? warnings : undefined,
  };
}

function requireExpectedVersion({ expectedVersion, upload }: VersionRequest, record: MarketRecord | undefined): void {
  const number = record?.state.version.number ?? 0;
  if (expectedVersion !== undefined && expectedVersion !== number) {
    const detail = number === 0 ? "there is no such market yet" : `the market is at version ${number}`;
    throw new Refusal(
      "version-changed",
      `${detail}, and this change was made for ${expectedVersion}; look at it again`,
    );
  }
  if (upload !== undefined && upload.follows !== number) {
    throw new Refusal("conflict", `the market got version ${number} while this upload was being read`);
  }
  if (record !== undefined) requireNotArchived(record.state);
}

function checkMarket({ now }: StorageServices, market: Market): Market {
  const { settings } = market;
  const schedule = settings.schedule && checkSchedule(settings.schedule, now());
  requireAgents(market);
  return { ...market, settings: { ...settings, schedule } };
}

/** Solving takes time, which an upload has and a request has not. */
function runTrial(
  { query, upload }: VersionRequest,
  next: Market,
  { inEffect }: Assessment,
): Pick<MarketChange, "preview"> & { readonly warnings: string[] } {
  const links = Math.max(next.links.id.length, inEffect?.before.links.id.length ?? 0);
  if (upload === undefined && links > limits.previewLinks) {
    const hasWeights = !next.links.weight.isBlank || !next.nodes.weight.isBlank;
    const advice = `over ${withCommas(limits.previewLinks)} links, that is done only for a file that is uploaded in parts`;
    return { warnings: query.dryRun || hasWeights ? [`no trial round was run: ${advice}`] : [] };
  }
  const tooLong = forecastLongLevels(next, next.settings.rule ?? "edge-fair");
  const warnings = tooLong === undefined ? [] : [tooLong];
  if (!query.dryRun) return { warnings };
  try {
    return { preview: previewRound(inEffect?.before, inEffect?.after ?? next), warnings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { warnings: [`the next round would be blocked: ${error.message}`] };
  }
}

function imagine(
  services: StorageServices,
  { market }: VersionRequest,
  record: MarketRecord | undefined,
  description: VersionDescription,
): Pick<MarketRecord, "state" | "clock"> {
  const version = { ...description, number: (record?.state.version.number ?? 0) + 1, updatedAt: services.now() };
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
  // It only tells a report's status where to look, so it does no harm if the version is never made.
  if (dropsRows)
    await services.table.update(addresses.drop(market, number), { set: { time: before?.state.lastGate ?? 0 } });

  const record = await changeMarketRecord(services, market, (state, time, lastReport) => {
    if (state.version.folder !== before?.state.version.folder || state.archived) return state;
    if (endsReports && query.onUnitChange === undefined && lastReport !== before.slots) return state;
    const reportsAfter = endsReports ? lastReport : state.version.reportsAfter;
    return rescheduled({ ...state, version: { ...version, reportsAfter } }, time);
  });
  if (record.state.version.folder !== folder) return undefined;
  services.telemetry.log("info", "market stored", { market, version: number, ...description.counts });
  return record;
}
