// Closing gates, and stopping and starting a market's schedule.
import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import type { CoreServices } from "../ports.ts";
import { addresses } from "../storage/addresses.ts";
import { formatRoundId, type Gate, queryRounds } from "../storage/round-record.ts";
import { gateAfter } from "./gate-times.ts";
import {
  changeMarketRecord,
  type MarketRecord,
  type MarketState,
  marketTime,
  requireNotArchived,
  rescheduled,
  withGate,
} from "./market-record.ts";

const LONGEST_LEAD_MILLISECONDS = 250;
/** Clocks that differ by less than this are taken to agree. */
const CLOCK_TOLERANCE_MILLISECONDS = 60_000;

/**
 * Closes a gate that is after every report accepted so far. Requests that race may share one. A request that repeats
 * an idempotency key gets the first gate since that key was first seen.
 */
export async function closeGateNow(services: CoreServices, market: string, idempotencyKey?: string): Promise<Gate> {
  let earliest = idempotencyKey === undefined ? undefined : await noteRequest(services, market, idempotencyKey);
  let attempts = 0;
  const { state } = await changeMarketRecord(services, market, (state, time) => {
    earliest ??= time;
    if (state.lastGate !== null && state.lastGate >= earliest) return state;
    requireGateMayClose(state);
    // In a stream of reports the clock can pass the gate before it is written, so each new try aims further ahead.
    const lead = attempts === 0 ? 0 : Math.min(2 ** (attempts + 1), LONGEST_LEAD_MILLISECONDS);
    attempts++;
    return withGate(state, Math.min(Math.max(time + lead, earliest), state.nextGate ?? Number.POSITIVE_INFINITY));
  });
  return firstGateFrom(services, state, Math.min(earliest as number, state.lastGate as number));
}

function requireGateMayClose(state: MarketState): void {
  requireNotArchived(state);
  if (state.paused) throw new Refusal("conflict", "the market is paused; resume it first");
  if (state.waiting.length < limits.waitingRounds) return;
  const advice = "see why the oldest is not published, or cancel some";
  throw new Refusal("conflict", `the limit of ${limits.waitingRounds} rounds are waiting; ${advice}`);
}

/** Returns the market's time at the first request with this key. */
async function noteRequest(services: CoreServices, market: string, idempotencyKey: string): Promise<number> {
  const address = addresses.gateRequest(market, idempotencyKey);
  const earlier = await services.table.get(address);
  if (earlier !== undefined) return Number(earlier.earliest);
  const record = await changeMarketRecord(services, market);
  requireGateMayClose(record.state);
  const set = { earliest: marketTime(services, record) };
  const noted = await services.table.update(address, { set, when: { absent: ["earliest"] } });
  return Number((noted ?? (await services.table.get(address)))?.earliest);
}

/** A gate leaves `waiting` only once its round has an item. */
async function firstGateFrom(services: CoreServices, state: MarketState, time: number): Promise<Gate> {
  const waiting = state.waiting.find((gate) => gate.time >= time);
  for await (const { gate } of queryRounds(services, state.market, { after: formatRoundId(time - 1), batch: 1 })) {
    return waiting !== undefined && waiting.time < gate.time ? waiting : gate;
  }
  return waiting as Gate;
}

export function setPaused(services: CoreServices, market: string, paused: boolean): Promise<MarketRecord> {
  return changeMarketRecord(services, market, (state, time) =>
    state.paused === paused ? state : rescheduled({ ...state, paused }, time),
  );
}

export function setArchived(services: CoreServices, market: string, archived: boolean): Promise<MarketRecord> {
  return changeMarketRecord(services, market, (state, time) =>
    (state.archived ?? false) === archived ? state : rescheduled({ ...state, archived }, time),
  );
}

/** By how many milliseconds the market's clock is ahead of this function's, or 0 if they agree. */
export function measureClockLead({ now }: CoreServices, { clock }: Pick<MarketRecord, "clock">): number {
  const lead = clock - now();
  return lead > CLOCK_TOLERANCE_MILLISECONDS ? lead : 0;
}

/**
 * Mends a schedule that a wrong clock has touched. The market's clock cannot go back, so while it is ahead, gates
 * close on the real schedule but are stamped with the market's time. Returns the same state where nothing is to be done.
 */
export function keepSchedule(state: MarketState, time: number, now: number): MarketState {
  const { nextGate, realGate, version, waiting } = state;
  if (nextGate === null || version.schedule === null) return state;
  const latestAgreed = now + CLOCK_TOLERANCE_MILLISECONDS;
  if (time <= latestAgreed) {
    const isTooFar = nextGate > latestAgreed && nextGate > (gateAfter(version.schedule, latestAgreed) ?? nextGate);
    return isTooFar || realGate !== undefined ? rescheduled(state, time) : state;
  }
  const next = gateAfter(version.schedule, now) ?? undefined;
  if (realGate === undefined || realGate > now) return next === realGate ? state : { ...state, realGate: next };
  const closed = waiting.length < limits.waitingRounds ? withGate(state, time) : state;
  return { ...closed, realGate: next };
}
