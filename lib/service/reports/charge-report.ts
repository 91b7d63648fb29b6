// A report counts against its operator's rate limits, and against the bounds on what it may leave standing.
import { reportCharges } from "../access/quotas.ts";
import { type MarketRecord, marketTime, withDueGate } from "../markets/market-record.ts";
import { findRowDates, type ParsedReport } from "./check-report.ts";
import type { ApiInstance } from "./instance.ts";
import { chargeStanding, refundStanding } from "./standing-bounds.ts";

export type Refund = () => Promise<void>;

/** Throws a Refusal past any limit, and has then used up none. */
export async function chargeReport(
  services: ApiInstance,
  record: MarketRecord,
  operator: string,
  report: ParsedReport,
): Promise<Refund> {
  const { state } = record;
  const payer = { market: state.market, operator };
  const time = marketTime(services, record);
  const { rowsAhead, ending } = countDatedRows(report, time);
  const standing = { dated: rowsAhead + ending, ending };
  const charges = reportCharges(services.now(), withDueGate(state, time), { rows: report.rows.length, rowsAhead });

  const refunds: Refund[] = [];
  const refund = async (): Promise<void> => {
    for (const giveBack of refunds) await giveBack();
  };
  try {
    for (const charge of charges) {
      await services.meter.charge(payer, charge);
      refunds.push(() => services.meter.refund(payer, charge));
    }
    if (standing.dated > 0) {
      await chargeStanding(services, state, operator, standing);
      refunds.push(() => refundStanding(services, state.market, operator, standing));
    }
  } catch (error) {
    await refund();
    throw error;
  }
  return refund;
}

function countDatedRows(report: ParsedReport, time: number): { rowsAhead: number; ending: number } {
  const counts = { rowsAhead: 0, ending: 0 };
  for (const row of report.rows) {
    const { effectiveAt, expiresAt } = findRowDates(report, row);
    if ((effectiveAt ?? time) > time) counts.rowsAhead++;
    else if ((expiresAt ?? time) > time) counts.ending++;
  }
  return counts;
}
