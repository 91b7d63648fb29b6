import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import type { CoreServices } from "../ports.ts";
import { changeMarketRecord, type Gate, type MarketRecord, rescheduled, withGate } from "./market-record.ts";

const LONGEST_LEAD_MILLISECONDS = 250;

/** Closes a gate that is after every report accepted so far. Requests that race may share one. */
export async function closeGateNow(services: CoreServices, market: string): Promise<Gate> {
  let earliest: number | undefined;
  let attempts = 0;
  const { state } = await changeMarketRecord(services, market, (state, time) => {
    earliest ??= time;
    if (state.lastGate !== null && state.lastGate >= earliest) return state;
    if (state.paused) throw new Refusal("conflict", "the market is paused; resume it first");
    if (state.waiting.length >= limits.waitingRounds) {
      const advice = "see why the oldest is not published, or cancel some";
      throw new Refusal("conflict", `the limit of ${limits.waitingRounds} rounds are waiting; ${advice}`);
    }
    // In a stream of reports the clock can pass the gate before it is written, so each new try aims further ahead.
    const lead = attempts++ === 0 ? 0 : Math.min(2 ** attempts, LONGEST_LEAD_MILLISECONDS);
    return withGate(state, Math.min(time + lead, state.nextGate ?? Number.POSITIVE_INFINITY));
  });
  return state.waiting.at(-1) ?? { time: state.lastGate as number, version: state.version };
}

export function setPaused(services: CoreServices, market: string, paused: boolean): Promise<MarketRecord> {
  return changeMarketRecord(services, market, (state, time) =>
    state.paused === paused ? state : rescheduled({ ...state, paused }, time),
  );
}
