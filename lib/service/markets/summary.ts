import type { MarketSummary } from "../../api/markets.ts";
import type { CoreServices } from "../ports.ts";
import { latestRound } from "../storage/round-record.ts";
import { formatTime, formatTimeOrNull } from "../timing.ts";
import { gateAfter, listGates } from "./gate-times.ts";
import { measureClockLead } from "./gates.ts";
import type { MarketRecord } from "./market-record.ts";

const GATES_SHOWN = 5;

export async function summariseMarket(
  services: CoreServices,
  record: Pick<MarketRecord, "state" | "clock">,
): Promise<MarketSummary> {
  const { state } = record;
  const { market, version, paused, archived = false, lastGate, waiting, latest } = state;
  const { number, updatedAt, rule, agents, unit, lot, schedule, open, counts } = version;
  const isAhead = measureClockLead(services, record) > 0;
  const gates = listUpcomingGates(record, services.now(), isAhead).map(formatTime);
  return {
    id: market,
    version: number,
    updatedAt: formatTime(updatedAt),
    rule,
    agents,
    unit,
    lot,
    schedule,
    open,
    paused,
    archived,
    counts,
    nextGate: gates[0] ?? null,
    upcomingGates: gates,
    lastGate: formatTimeOrNull(lastGate),
    latestRound: waiting.length === 0 ? latest : ((await latestRound(services, state))?.id ?? null),
    ...(isAhead && { warnings: [warnOfClock(record.clock)] }),
  };
}

function listUpcomingGates({ state }: Pick<MarketRecord, "state">, now: number, isAhead: boolean): number[] {
  const { nextGate, version } = state;
  if (nextGate === null || version.schedule === null) return [];
  // A gate that is due has closed for every report, even if no tick has written it yet.
  const first = isAhead || nextGate <= now ? gateAfter(version.schedule, now) : nextGate;
  return first === null ? [] : listGates(version.schedule, first, GATES_SHOWN);
}

function warnOfClock(clock: number): string {
  const cause = `a server's clock was once ahead, and the market's clock waits at ${formatTime(clock)}`;
  return `${cause}: gates close on schedule, but until then rounds and reports bear that time, and plans go by it`;
}
