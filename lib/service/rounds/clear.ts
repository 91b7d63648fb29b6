// Clears a market's waiting rounds, oldest first. Any number of clearings may run, and any may die: each works from
// entries of the report log that are final, and writes to a folder of its own. The first outcome stands, and the lease
// only saves work.

import { limits } from "../../limits.ts";
import { toVerdict } from "../../proof/verify.ts";
import { checkManifest } from "../../signed/check-signatures.ts";
import { manifestHash } from "../../signed/manifest.ts";
import { InputError } from "../../support/input-error.ts";
import { counted } from "../../support/text.ts";
import { loggableError } from "../loggable-error.ts";
import { changeMarketRecord, type MarketRecord, type MarketState, readMarketRecord } from "../markets/market-record.ts";
import type { ClearingServices } from "../ports.ts";
import { proposeRound, recordRound, refuseFork } from "../recovery/chain.ts";
import { DamagedData, noteDamage } from "../storage/damage.ts";
import { openRound } from "../storage/read-round.ts";
import { readDescription } from "../storage/read-version.ts";
import { formatReportId } from "../storage/report-log.ts";
import {
  type BlockedReason,
  changeRound,
  isPublished,
  type Publication,
  type PublishedRound,
  queryRounds,
  type RoundRecord,
  readPublishedRound,
  roundAt,
  settleRound,
} from "../storage/round-record.ts";
import { countRows, type VersionDescription } from "../storage/version.ts";
import { CLEARING_SECONDS } from "../timing.ts";
import { collectReports } from "./collect.ts";
import { preparePublication } from "./publish.ts";

const LEASE_MILLISECONDS = { least: 5000, perRow: 0.1 };
const LONGEST_RETRY_MILLISECONDS = 30_000;

export async function clearWaitingRounds(services: ClearingServices, market: string): Promise<void> {
  // A round that begins later might not fit in this invocation, so it is left to the next tick.
  const lastStart = services.now() + (CLEARING_SECONDS * 1000) / 3;
  let record = await readMarketRecord(services, market);
  if (record.state.waiting.length === 0) record = await retire(services, record.state);
  while (record.state.waiting.length > 0 && services.now() < lastStart) {
    let round = await roundAt(services, market, record.state.waiting[0]);
    if (round.outcome === undefined && !isLeased(round, services.now())) round = await attempt(services, record, round);
    if (round.outcome === undefined) return;
    if (isPublished(round)) await recordRound(services, round);
    record = await retire(services, record.state, round);
  }
}

/** A lease longer than a clearing can run was set by a wrong clock, and is ignored. */
function isLeased({ leaseEnd }: RoundRecord, now: number): boolean {
  return leaseEnd > now && leaseEnd <= now + CLEARING_SECONDS * 1000;
}

/** Tries to publish the oldest waiting round, and returns it as it then is. */
async function attempt(services: ClearingServices, record: MarketRecord, found: RoundRecord): Promise<RoundRecord> {
  const { telemetry, now } = services;
  const { market, version: current } = record.state;
  const { id, gate } = found;
  const holder = services.random(8);
  const attempts = found.attempts + 1;
  const leaseEnd = (version: VersionDescription): number => now() + measureLease(version, found.attempts - found.ended);
  const round = await changeRound(
    services,
    market,
    gate,
    { holder, attempts, leaseEnd: leaseEnd(current) },
    { below: { attempts } },
  );
  if (round.holder !== holder || round.outcome !== undefined) return round;

  const block = (reason: BlockedReason, facts: object = {}): Promise<RoundRecord> => {
    telemetry.log("error", "round blocked", { market, round: id, ...reason, ...facts });
    telemetry.metric("RoundsFailed", 1);
    const retryAt = now() + Math.min(LONGEST_RETRY_MILLISECONDS, 1000 * 2 ** found.ended);
    const fields = { obstacle: JSON.stringify(reason), ended: found.ended + 1, leaseEnd: 0, retryAt };
    return changeRound(services, market, gate, fields, { equal: { holder } });
  };

  let step = "gather the reports";
  let publication: Publication;
  try {
    const previous = await findPrevious(services, record);
    const { folder } = gate.version;
    const known = [current, previous?.outcome.version].find((version) => version?.folder === folder);
    const version = known ?? (await readDescription(services, folder));
    const { reports, missing, through } = await collectReports(
      services,
      { market, gate: gate.time, after: previous?.outcome.through ?? 0, upTo: record.lastReport },
      () => changeRound(services, market, gate, { leaseEnd: leaseEnd(version) }, { equal: { holder } }),
    );
    if (missing.length > 0) return await block(describeMissing(missing));
    publication = await preparePublication(services, { market, gate, version, previous, reports, through }, (next) => {
      step = next;
    });
    await proposeRound(services, { id, gate, outcome: publication });
  } catch (error) {
    if (error instanceof DamagedData) {
      noteDamage(services, market, error);
      return block({ detail: `Nothing is signed, because ${error.message}. See "Damage" in the operations manual.` });
    }
    const failure = loggableError(error);
    // The market was valid when it was stored, so an InputError can only name a limit that the solver met.
    const cause = error instanceof InputError ? error.message : failure.name;
    return block({ detail: `The clearing could not ${step} (${cause}). It will try again.` }, { failure });
  }

  const settled = await settleRound(services, market, gate, publication);
  if (isPublished(settled) && settled.outcome.folder === publication.folder) {
    const seconds = Math.max(0, now() - gate.time) / 1000;
    telemetry.log("info", "round published", { market, round: id, links: publication.version.counts.links, seconds });
    telemetry.metric("RoundsPublished", 1);
    telemetry.metric("RoundSeconds", seconds);
  }
  return settled;
}

/** The round that the next one follows. Throws DamagedData where going on from it could fork the chain. */
async function findPrevious(services: ClearingServices, record: MarketRecord): Promise<PublishedRound | undefined> {
  const { market, latest } = record.state;
  const previous = latest === null ? undefined : await readPublishedRound(services, market, latest);
  await refuseFork(services, market, previous?.outcome);
  if (previous === undefined) return undefined;
  const { signed, through } = previous.outcome;
  // Without digests, only the signature can show damage.
  if (!openRound(services, previous.outcome).hasDigests && !toVerdict(() => checkManifest(signed)).ok) {
    throw new DamagedData(`the record of round ${latest}`, "its signature is wrong");
  }
  if (record.lastReport < through)
    throw new DamagedData("the market record", `it counts fewer reports than round ${latest}`);
  return previous;
}

/** The solver cannot stop to renew a lease, so it is sized by the market, and doubles each time one runs out. */
function measureLease(version: VersionDescription, lapses: number): number {
  const { least, perRow } = LEASE_MILLISECONDS;
  return Math.ceil(Math.min(CLEARING_SECONDS * 1000, (least + perRow * countRows(version)) * 2 ** lapses));
}

function describeMissing(numbers: readonly number[]): BlockedReason {
  const cause = `${counted(numbers.length, "report")} accepted before the gate did not come through the queue yet`;
  return {
    detail: `${cause}. The round goes on when they arrive, are redriven from the dead letters, or are discarded.`,
    missingReports: numbers.slice(0, limits.missingReportsShown).map(formatReportId),
  };
}

/** Announces what is published, and takes a settled round off the market record. */
async function retire(services: ClearingServices, state: MarketState, round?: RoundRecord): Promise<MarketRecord> {
  const latest = isPublished(round) ? round.id : state.latest;
  const announced = await announceUpTo(services, state, latest);
  return changeMarketRecord(services, state.market, (current) => {
    const isOldest = round !== undefined && current.waiting[0]?.time === round.gate.time;
    const retired = isOldest ? { ...current, waiting: current.waiting.slice(1), latest } : current;
    return (announced ?? "") > (current.announced ?? "") ? { ...retired, announced } : retired;
  });
}

/** Returns the last round announced. A failure delays no round, as a later clearing announces the rest. */
async function announceUpTo(
  services: ClearingServices,
  { market, announced }: MarketState,
  latest: string | null,
): Promise<string | null> {
  if (latest === null || latest === announced) return announced;
  let last = announced;
  try {
    for await (const found of queryRounds(services, market, { after: announced ?? undefined, batch: 10 })) {
      if (found.id > latest) break;
      if (!isPublished(found)) continue;
      const { manifest } = found.outcome.signed;
      const { round, gate, marketVersion, total } = manifest;
      const hash = manifestHash(manifest);
      await services.announce({ format: 1, market, round, gate, marketVersion, total, manifestHash: hash });
      last = round;
    }
  } catch (error) {
    services.telemetry.log("error", "round not announced", { market, round: latest, failure: loggableError(error) });
    services.telemetry.metric("AnnouncementsFailed", 1);
  }
  return last;
}
