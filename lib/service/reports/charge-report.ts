// A report counts against its operator's rate limits, and against the bound on dated rows that it may leave standing.
import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import { withCommas } from "../../support/text.ts";
import { reportCharges } from "../access/quotas.ts";
import { readStanding } from "../amounts/in-effect.ts";
import { type MarketRecord, marketTime, readMarketRecord, withDueGate } from "../markets/market-record.ts";
import type { StorageServices } from "../ports.ts";
import { addresses } from "../storage/addresses.ts";
import { findOperator } from "../storage/read-version.ts";
import { countQueued } from "../storage/report-log.ts";
import type { VersionDescription } from "../storage/version.ts";
import { findRowDates, type ParsedReport } from "./check-report.ts";
import type { ApiInstance } from "./instance.ts";

/** Counting reads all that stands, so an operator at its bound has that done only so often. */
const RECOUNT_MILLISECONDS = 60_000;

export type Refund = () => Promise<void>;

/** Throws a Refusal past any limit, and has then used up none. */
export async function chargeReport(
  services: ApiInstance,
  record: MarketRecord,
  operator: string,
  report: ParsedReport,
): Promise<Refund> {
  const { market, version } = record.state;
  const time = marketTime(services, record);
  let [rowsAhead, datedRows] = [0, 0];
  for (const row of report.rows) {
    const { effectiveAt, expiresAt } = findRowDates(report, row);
    const isAhead = (effectiveAt ?? time) > time;
    if (isAhead) rowsAhead++;
    if (isAhead || (expiresAt ?? time) > time) datedRows++;
  }

  const refunds: Refund[] = [];
  const refund = async (): Promise<void> => void (await Promise.all(refunds.map((giveBack) => giveBack())));
  const gates = withDueGate(record.state, time);
  try {
    for (const charge of reportCharges(services.now(), gates, { rows: report.rows.length, rowsAhead })) {
      await services.meter.charge({ market, operator }, charge);
      refunds.push(() => services.meter.refund({ market, operator }, charge));
    }
    if (datedRows > 0) refunds.push(await chargeStanding(services, market, version, operator, datedRows));
  } catch (error) {
    await refund();
    throw error;
  }
  return refund;
}

/** The most dated rows that an operator may leave standing, which grows with its share of the market. */
export async function findStandingLimit(
  services: StorageServices,
  version: VersionDescription,
  operator: string,
): Promise<number> {
  const { least, perRow, most } = limits.standingRows;
  const holds = (await findOperator(services, version, operator))?.holds ?? 0;
  return Math.min(most, Math.max(least, perRow * holds));
}

/** The meter counts every dated row that comes, so it is an upper bound. Only at the limit is the truth counted. */
async function chargeStanding(
  services: StorageServices,
  market: string,
  version: VersionDescription,
  operator: string,
  rows: number,
): Promise<Refund> {
  const { table, now } = services;
  const address = addresses.meter(market, operator, "standing");
  const limit = await findStandingLimit(services, version, operator);
  const add = () => table.update(address, { add: { rows }, when: { below: { rows: limit - rows + 1 } } });
  const refund = async (): Promise<void> => void (await table.update(address, { add: { rows: -rows } }));
  if (rows <= limit) {
    if (await add()) return refund;
    const { rows: before, full = 0, countedAt = 0 } = (await table.get(address)) ?? {};
    // A count that found room to spare is no reason to put off the next.
    if (full === 0 || Math.abs(now() - Number(countedAt)) >= RECOUNT_MILLISECONDS) {
      const counted = await countStanding(services, market, operator);
      const set = { countedAt: now(), full: Number(counted > limit * 0.9 || counted + rows > limit) };
      await table.update(address, { set: { ...set, rows: counted }, when: { equal: { rows: before } } });
      if (await add()) return refund;
    }
  }
  const detail = `the limit is ${withCommas(limit)} dated rows standing at once, and these would pass it`;
  throw new Refusal("too-many-plans", `${detail}; withdraw some reports, or wait until they end`);
}

async function countStanding(services: StorageServices, market: string, operator: string): Promise<number> {
  const queued = await countQueued(services, market, operator);
  const record = await readMarketRecord(services, market);
  return queued.rows + (await readStanding(services, record.state, operator, marketTime(services, record))).rows;
}

/** After a withdrawal the next report need not wait for a new count. */
export async function allowRecount({ table }: StorageServices, market: string, operator: string): Promise<void> {
  await table.update(addresses.meter(market, operator, "standing"), { set: { full: 0 } });
}
