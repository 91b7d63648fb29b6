import { Refusal } from "../../lib/api/problems.ts";
import type { Round } from "../../lib/api/rounds.ts";
import { limits } from "../../lib/limits.ts";
import { loggableError } from "../../lib/service/loggable-error.ts";
import { closeGateNow } from "../../lib/service/markets/gates.ts";
import { type MarketState, readMarketRecord } from "../../lib/service/markets/market-record.ts";
import type { CoreServices, TickServices } from "../../lib/service/ports.ts";
import {
  type BlockedReason,
  formatRoundId,
  isPublished,
  isRoundId,
  latestRound,
  queryRounds,
  type RoundRecord,
  readRound,
  roundAt,
  settleRound,
  untouchedRound,
} from "../../lib/service/storage/round-record.ts";
import { formatTime } from "../../lib/service/timing.ts";
import { counted, quote } from "../../lib/support/text.ts";
import type { Actions } from "./call.ts";
import { badCursor, scannedPage, USUAL_PAGE } from "./paging.ts";

export const roundActions: Actions<"closeGate" | "listRounds" | "getRound" | "cancelRound"> = {
  async closeGate({ services, path: { market } }) {
    const gate = await closeGateNow(services, market);
    await startClearing(services, market);
    return roundOf(untouchedRound(gate));
  },

  async listRounds({ services, path: { market }, query: { cursor, limit = USUAL_PAGE.items } }) {
    const { state } = await readMarketRecord(services, market);
    const rounds = newestRounds(services, state, roundCursor(cursor), limit + 1);
    const { items, next } = await scannedPage(rounds, limit, ({ id }) => id);
    const oldest = await oldestWaiting(services, state);
    return { items: items.map((round) => roundOf(round, oldest)), next };
  },

  async getRound({ services, path }) {
    const { state } = await readMarketRecord(services, path.market);
    const round = await findRound(services, state, path.round);
    return roundOf(round, round.outcome === undefined ? await oldestWaiting(services, state) : undefined);
  },

  async cancelRound({ services, path: { market, round: id } }) {
    const { gate } = await findRound(services, (await readMarketRecord(services, market)).state, id);
    const round = await settleRound(services, market, gate, "cancelled");
    if (isPublished(round)) throw new Refusal("conflict", "this round is published, and will never change");
    services.telemetry.log("warn", "round cancelled", { market, round: round.id });
    await startClearing(services, market);
    return roundOf(round);
  },
};

/** It does not fail the request, whose change is made: the next tick would start the clearing anyway. */
export async function startClearing({ start, telemetry }: TickServices, market: string): Promise<void> {
  try {
    await start("clearing", { market });
  } catch (error) {
    telemetry.log("warn", "clearing not started", { market, failure: loggableError(error) });
  }
}

export function roundCursor(cursor: string | undefined): string | undefined {
  return cursor === undefined || isRoundId(cursor) ? cursor : badCursor();
}

/** The state must be read first: a round leaves the head only once it has an item. */
export async function findRound(services: CoreServices, state: MarketState, id: string): Promise<RoundRecord> {
  if (id === "latest") {
    const latest = await latestRound(services, state);
    if (latest === undefined) throw new Refusal("not-found", "this market has no published round yet");
    return latest;
  }
  const stored = isRoundId(id) ? await readRound(services, state.market, id) : undefined;
  if (stored !== undefined) return stored;
  const gate = state.waiting.find(({ time }) => formatRoundId(time) === id);
  if (gate === undefined) throw new Refusal("not-found", `this market has no round ${quote(id)}`);
  return untouchedRound(gate);
}

/** The rounds that have items, merged with those that only the head knows so far. */
async function* newestRounds(
  services: CoreServices,
  { market, waiting }: MarketState,
  after: string | undefined,
  batch: number,
): AsyncGenerator<RoundRecord> {
  const unseen = waiting.map(untouchedRound).filter(({ id }) => after === undefined || id < after);
  for await (const round of queryRounds(services, market, { after, newestFirst: true, batch })) {
    while (unseen.length > 0 && unseen[unseen.length - 1].id >= round.id) {
      const newer = unseen.pop() as RoundRecord;
      if (newer.id !== round.id) yield newer;
    }
    yield round;
  }
  yield* unseen.reverse();
}

async function oldestWaiting(
  services: CoreServices,
  { market, waiting }: MarketState,
): Promise<RoundRecord | undefined> {
  return waiting.length > 1 ? roundAt(services, market, waiting[0]) : undefined;
}

function obstacleTo({ outcome, obstacle, attempts, ended }: RoundRecord): BlockedReason | undefined {
  if (outcome !== undefined) return undefined;
  // The newest attempt may still be running, and one death alone is no cause for alarm.
  const deaths = attempts - ended - 1;
  if (obstacle !== undefined || deaths < 2) return obstacle;
  return { detail: `${counted(deaths, "clearing")} stopped midway, perhaps out of memory or time. It will try again.` };
}

function roundOf(round: RoundRecord, oldest?: RoundRecord): Round {
  const facts = { id: round.id, gate: formatTime(round.gate.time), marketVersion: round.gate.version.number };
  if (isPublished(round)) {
    const { signed, publishedAt, resultBytes } = round.outcome;
    const resultParts = Math.ceil(resultBytes / limits.partBytes);
    const { total } = signed.manifest;
    return { ...facts, status: "published", total, publishedAt: formatTime(publishedAt), resultParts, signed };
  }
  if (round.outcome === "cancelled") return { ...facts, status: "cancelled", total: null };
  const isBehind = oldest !== undefined && oldest.id < round.id && obstacleTo(oldest) !== undefined;
  const obstacle = isBehind ? { detail: `It waits for round ${oldest.id}, which is blocked.` } : obstacleTo(round);
  return { ...facts, status: obstacle === undefined ? "clearing" : "blocked", ...obstacle, total: null };
}
