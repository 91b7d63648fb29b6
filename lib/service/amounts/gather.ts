// An offer stands while it holds, or may yet. A round stores those that stand, and the next adds the newer reports.
//
// What is stored can always be worked out again. Where it is damaged, or is of format 1 and so has no digest, the log
// is replayed from the newest round whose offers are sound, or else from its start.

import { DamagedData, unlessDamaged } from "../storage/damage.ts";
import { openRound } from "../storage/read-round.ts";
import type { StoredEntry } from "../storage/report-log.ts";
import { isPublished, type PublishedRound, queryRounds } from "../storage/round-record.ts";
import type { VersionDescription } from "../storage/version.ts";
import { NO_OFFERS } from "./offers.ts";
import {
  addReports,
  dropLapsedOffers,
  queryCountedReports,
  type Reports,
  readStoredOffers,
  type Scope,
} from "./scope.ts";
import { readWithdrawn, type Standing } from "./standing-file.ts";
import { undoWithdrawnOffers } from "./withdrawals.ts";

export interface SinceLastRound {
  readonly previous: PublishedRound | undefined;
  readonly reports: readonly StoredEntry[];
  readonly time: number;
}

interface Checkpoint extends Standing {
  readonly round?: PublishedRound;
}

/** Rounds that follow one another and are of one version. `time` is the last one's gate. */
interface Stretch {
  readonly version: VersionDescription;
  readonly time: number;
  readonly through: number;
}

const START: Checkpoint = { offers: NO_OFFERS, withdrawn: new Set() };

/** The offers that stand at `time`, by arc and then by rising precedence. */
export async function gatherStanding(scope: Scope, since: SinceLastRound): Promise<Standing> {
  const { previous, reports, time } = since;
  const last = previous === undefined ? START : await restoreCheckpoint(scope, previous);
  const { offers, withdrawn } = await applyWithdrawals(scope, last, reports);
  return { offers: await addReports(scope, offers, reports, { withdrawn, time }), withdrawn };
}

async function applyWithdrawals(scope: Scope, checkpoint: Checkpoint, reports: Reports): Promise<Standing> {
  const { offers, round } = checkpoint;
  const withdrawn = new Set(checkpoint.withdrawn);
  for await (const { terms } of reports) if (terms.withdraws !== undefined) withdrawn.add(terms.withdraws);
  if (round === undefined || withdrawn.size === checkpoint.withdrawn.size) return { offers, withdrawn };
  const readOffers = async (own: Scope, earlier: PublishedRound) => (await restoreCheckpoint(own, earlier)).offers;
  return { offers: await undoWithdrawnOffers(scope, { offers, round }, withdrawn, readOffers), withdrawn };
}

/** What stood after a round. */
async function restoreCheckpoint(scope: Scope, round: PublishedRound): Promise<Checkpoint> {
  const stored = await readCheckpoint(scope, round);
  if (stored !== undefined) return stored;

  const { checkpoint, stretches } = await findCheckpointBefore(scope, round);
  let after = checkpoint.round?.outcome.through ?? 0;
  const standing = await applyWithdrawals(scope, checkpoint, queryCountedReports(scope, after, round.outcome.through));
  const { withdrawn } = standing;
  let { offers } = standing;
  for (const { version, time, through } of stretches) {
    offers = await addReports(scope, offers, queryCountedReports(scope, after, through), { withdrawn, time });
    // A version that cannot be read is taken to have changed nothing.
    offers = (await unlessDamaged(scope.services, scope.market, dropLapsedOffers(scope, offers, version))) ?? offers;
    after = through;
  }
  return { offers, withdrawn, round };
}

async function findCheckpointBefore(
  scope: Scope,
  last: PublishedRound,
): Promise<{ checkpoint: Checkpoint; stretches: Stretch[] }> {
  const stretches: Stretch[] = [];
  const note = ({ id, gate, outcome: { version, through, reportsRemoved } }: PublishedRound): void => {
    if (reportsRemoved)
      throw new DamagedData(`the list of offers standing after round ${id}`, "its reports are removed");
    if (stretches[0]?.version.folder !== version.folder) stretches.unshift({ version, through, time: gate.time });
  };
  note(last);
  for await (const round of queryRounds(scope.services, scope.market, { after: last.id, newestFirst: true })) {
    if (!isPublished(round)) continue;
    const checkpoint = await readCheckpoint(scope, round);
    if (checkpoint !== undefined) return { checkpoint, stretches };
    note(round);
  }
  return { checkpoint: START, stretches };
}

async function readCheckpoint(scope: Scope, round: PublishedRound): Promise<Checkpoint | undefined> {
  const { outcome } = round;
  if (!openRound(scope.services, outcome).hasDigests) return undefined;
  const reading = Promise.all([readStoredOffers(scope, outcome), readWithdrawn(scope.services, outcome)]);
  const stored = await unlessDamaged(scope.services, scope.market, reading);
  return stored && { offers: stored[0], withdrawn: new Set(stored[1]), round };
}
