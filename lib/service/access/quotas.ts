// What one operator may use of a market, so that it cannot crowd out the others.
import { limits } from "../../limits.ts";
import type { CoreServices } from "../ports.ts";
import { addresses } from "../storage/addresses.ts";
import { type Charge, currentPeriod, type Payer, throttle } from "./meter.ts";

const MINUTE = 60_000;
const DAY = 86_400_000;
/** Longer than a request can last. */
const LEASE_MILLISECONDS = 30_000;

export function requestCharge(now: number): Charge {
  const seconds = limits.rateWindowSeconds;
  const period = currentPeriod(now, seconds * 1000, `in ${seconds} s`);
  return { name: "requests", period, uses: [["requests", 1, limits.requestsInWindow]] };
}

function minuteCharge(now: number): Charge {
  const period = currentPeriod(now, MINUTE, "in a minute");
  return { name: "reports", period, uses: [["reports", 1, limits.reportsInMinute]] };
}

/** Withdrawing a report before it takes effect is cheap, so it is charged as a report. */
export function withdrawalCharge(now: number, { hasTakenEffect }: { readonly hasTakenEffect: boolean }): Charge {
  if (!hasTakenEffect) return minuteCharge(now);
  const period = currentPeriod(now, DAY, "in a day, of reports that had taken effect");
  return { name: "withdrawals", period, uses: [["withdrawals", 1, limits.withdrawalsInDay]], isExact: true };
}

/** A round reads every report since the last, so they may not pile up without end. */
export function reportCharges(
  now: number,
  { lastGate, nextGate }: { readonly lastGate: number | null; readonly nextGate: number | null },
  { rows, rowsAhead }: { readonly rows: number; readonly rowsAhead: number },
): Charge[] {
  const minute = minuteCharge(now);
  const round: Charge = {
    name: "round",
    period: { start: lastGate ?? 0, end: nextGate ?? now + MINUTE, words: "between two gates" },
    uses: [
      ["reports", 1, limits.reportsInRound],
      ["rows", rows, limits.reportedRowsInRound],
    ],
  };
  const day: Charge = {
    name: "plans",
    period: currentPeriod(now, DAY, "dated ahead in a day"),
    uses: [["rows", rowsAhead, limits.plannedRowsInDay]],
    isExact: true,
  };
  return rowsAhead > 0 ? [minute, round, day] : [minute, round];
}

/** Runs the reading of a large file. An operator has only a few under way, so that it cannot take every instance. */
export async function withReadingLease<Value>(
  services: CoreServices,
  { market, operator }: Payer,
  read: () => Promise<Value>,
): Promise<Value> {
  const { table, now } = services;
  const until = now() + LEASE_MILLISECONDS;
  // A lease that ends too far ahead was taken by a clock that was wrong.
  for (const when of [{ below: { until: now() } }, { above: { until: until + LEASE_MILLISECONDS } }]) {
    for (let lease = 0; lease < limits.filesReadAtOnce; lease++) {
      const address = addresses.meter(market, operator, `reading${lease}`);
      if ((await table.update(address, { set: { until }, when })) === undefined) continue;
      try {
        return await read();
      } finally {
        await table.update(address, { set: { until: 0 }, when: { equal: { until } } });
      }
    }
  }
  throw throttle(services, `the limit is ${limits.filesReadAtOnce} large reports at once`, 1);
}
