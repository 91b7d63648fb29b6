// The tick closes the gates that are due, and starts a clearing wherever a round waits and none is running.
// It keeps nothing of its own, so it may come twice, late or not at all.

import pMap from "p-map";
import { loggableError } from "../loggable-error.ts";
import { keepSchedule, measureClockLead } from "../markets/gates.ts";
import {
  changeMarketRecord,
  listMarketNames,
  type MarketRecord,
  type MarketState,
  marketTime,
  readMarketRecords,
} from "../markets/market-record.ts";
import type { TickServices } from "../ports.ts";
import { roundAt } from "../storage/round-record.ts";
import { CLEARING_SECONDS } from "../timing.ts";

const MARKETS_AT_ONCE = { concurrency: 16 };
const NEVER = Number.POSITIVE_INFINITY;
/** How soon to look again at a market whose clearing was just started. */
const LOOK_AGAIN_MILLISECONDS = 5000;

/** It stays for `watchSeconds`, so that gates close on time although the scheduler comes only once a minute. */
export async function tick(services: TickServices, watchSeconds: number): Promise<void> {
  const { telemetry, now } = services;
  const end = now() + watchSeconds * 1000;
  const records = await readMarketRecords(services, await listMarketNames(services));
  const states = records.map(({ state }) => state);
  const oldest = states.reduce((time, { waiting }) => Math.min(time, waiting[0]?.time ?? NEVER), now());
  telemetry.metric("OldestWaitingRoundSeconds", Math.max(0, now() - oldest) / 1000);

  const failed = new Set<string>();
  const visit = async (market: string): Promise<number> => {
    try {
      return await attendTo(services, market);
    } catch (error) {
      telemetry.log("error", "market not attended to", { market, failure: loggableError(error) });
      failed.add(market);
      return now() + LOOK_AGAIN_MILLISECONDS;
    }
  };
  const wakes = await pMap(
    records,
    async (record) => {
      const { state } = record;
      const isOffSchedule = keepSchedule(state, marketTime(services, record), now()) !== state;
      reportClock(services, record, isOffSchedule);
      const wake = hasWork(state) || isOffSchedule ? 0 : findNextGate(state);
      return wake <= now() ? visit(state.market) : wake;
    },
    MARKETS_AT_ONCE,
  );
  if (watchSeconds > 0) {
    const watch = async ({ market }: MarketState, index: number): Promise<void> => {
      for (let wake = wakes[index]; Math.max(wake, now()) <= end; wake = await visit(market)) {
        await services.sleep(Math.max(1, wake - now()));
      }
    };
    await Promise.all(states.map(watch));
  }
  if (failed.size > 0) throw new Error(`the tick failed for ${failed.size} of ${states.length} markets`);
}

/** A clock that is ahead is logged once for each gate, and measured at every tick. */
function reportClock(services: TickServices, record: MarketRecord, isOffSchedule: boolean): void {
  const seconds = measureClockLead(services, record) / 1000;
  if (seconds === 0 || record.state.archived) return;
  services.telemetry.metric("ClockAheadSeconds", seconds);
  if (isOffSchedule) services.telemetry.log("error", "market clock ahead", { market: record.state.market, seconds });
}

function findNextGate({ realGate, nextGate }: MarketState): number {
  return realGate ?? nextGate ?? NEVER;
}

function hasWork({ waiting, latest, announced }: MarketState): boolean {
  return waiting.length > 0 || latest !== announced;
}

/** Returns when the market next needs looking at. */
async function attendTo(services: TickServices, market: string): Promise<number> {
  const { state } = await changeMarketRecord(services, market, (state, time) =>
    keepSchedule(state, time, services.now()),
  );
  const nextGate = findNextGate(state);
  if (!hasWork(state)) return nextGate;
  const round = state.waiting.length > 0 ? await roundAt(services, market, state.waiting[0]) : undefined;
  const ready = round === undefined || round.outcome !== undefined ? 0 : Math.max(round.leaseEnd, round.retryAt);
  // No lease is this long, unless a clock that was wrong gave it.
  const isPlausible = ready <= services.now() + CLEARING_SECONDS * 1000;
  if (ready > services.now() && isPlausible) return Math.min(nextGate, ready);
  await services.start("clearing", { market });
  return Math.min(nextGate, services.now() + LOOK_AGAIN_MILLISECONDS);
}
