// Rate limits, counted in the table so that they hold across all instances of the API.
import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import { withCommas } from "../../support/text.ts";
import { type MarketState, withDueGate } from "../markets/market-record.ts";
import type { CoreServices } from "../ports.ts";
import type { ParsedReport } from "../reports/check-report.ts";
import { addresses } from "../storage/addresses.ts";

const MINUTE = 60_000;

/** An operator, or with none a market's auditors. */
interface Payer {
  readonly market: string;
  readonly operator: string | null;
}

/** The time over which a limit counts. Counting starts afresh with each later start. */
interface Period {
  readonly start: number;
  readonly end: number;
  readonly words: string;
}

type Use = readonly [noun: string, used: number, limit: number];

export function meterRequest(services: CoreServices, payer: Payer): Promise<void> {
  const seconds = limits.rateWindowSeconds;
  const window = periodOf(services.now(), seconds * 1000, `in ${seconds} s`);
  return meter(services, payer, "requests", window, [["requests", 1, limits.requestsInWindow]]);
}

/** A round reads every report since the last and carries every plan, so neither may pile up without end. */
export async function meterReport(
  services: CoreServices,
  state: MarketState,
  operator: string,
  { rows, effectiveAt }: ParsedReport,
): Promise<void> {
  const [now, payer] = [services.now(), { market: state.market, operator }];
  const minute = periodOf(now, MINUTE, "in a minute");
  await meter(services, payer, "reports", minute, [["reports", 1, limits.reportsInMinute]]);
  if (effectiveAt !== null && effectiveAt > now) {
    const day = periodOf(now, 24 * 60 * MINUTE, "dated ahead in a day");
    await meter(services, payer, "plans", day, [["rows", rows.length, limits.plannedRowsInDay]]);
  }
  const { lastGate, nextGate } = withDueGate(state, now);
  const round = { start: lastGate ?? 0, end: nextGate ?? now + MINUTE, words: "between two gates" };
  await meter(services, payer, "round", round, [
    ["reports", 1, limits.reportsInRound],
    ["rows", rows.length, limits.reportedRowsInRound],
  ]);
}

function periodOf(now: number, length: number, words: string): Period {
  const start = now - (now % length);
  return { start, end: start + length, words };
}

/** Throws a Refusal once a limit is passed. */
async function meter(
  { table, now, telemetry }: CoreServices,
  { market, operator }: Payer,
  name: string,
  { start, end, words }: Period,
  uses: readonly Use[],
): Promise<void> {
  const address = addresses.meter(market, operator, name);
  const used = Object.fromEntries(uses.map(([noun, count]) => [noun, count]));
  const add = { add: used, when: { above: { start: start - 1 } } };
  const counts =
    (await table.update(address, add)) ??
    (await table.update(address, { set: { start, ...used }, when: { below: { start } } })) ??
    (await table.update(address, add));
  const passed = uses.find(([noun, , limit]) => Number(counts?.[noun]) > limit);
  if (passed === undefined) return;
  const wait = Math.max(1, Math.ceil((end - now()) / 1000));
  telemetry.metric("RequestsThrottled", 1);
  const detail = `the limit is ${withCommas(passed[2])} ${passed[0]} ${words}; try again in ${wait} s`;
  throw new Refusal("too-many-requests", detail, { headers: { "retry-after": `${wait}` } });
}
