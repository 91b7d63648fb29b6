// A plan is a report with a row that starts after its acceptance. A receipt names the operator's earlier plans that may
// override its report, so that a report which a round left out can be told from one that a plan overrode.
import { limits } from "../../limits.ts";
import type { MarketRecord } from "../markets/market-record.ts";
import type { CoreServices } from "../ports.ts";
import { addresses, partitions, sortable } from "../storage/addresses.ts";
import type { ReceiptTerms } from "../storage/report-log.ts";

export async function listPlan(
  { table }: CoreServices,
  market: string,
  { operator, slot }: ReceiptTerms,
  lastStart: number,
): Promise<void> {
  await Promise.all([
    table.update(addresses.plan(market, operator, lastStart, slot), { set: { number: slot } }),
    table.update(addresses.marketRecord(market), {
      set: { lastPlanStart: lastStart },
      when: { below: { lastPlanStart: lastStart } },
    }),
  ]);
}

/** The operator's plans with a row that starts after `start`. Null if they are too many, or not known. */
export async function findPlansAfter(
  { table }: CoreServices,
  { state: { market }, lastReport, clock, lastPlanStart, unlistedPlansUntil }: MarketRecord,
  operator: string,
  start: number,
): Promise<number[] | null> {
  if (lastPlanStart === undefined) {
    await table.update(addresses.marketRecord(market), {
      set: { lastPlanStart: 0, unlistedPlansUntil: clock + limits.daysAhead * 86_400_000 },
      when: { absent: ["lastPlanStart"] },
    });
    return null;
  }
  if (start < unlistedPlansUntil) return null;
  if (lastPlanStart <= start) return [];
  const plans: number[] = [];
  const query = { after: sortable(start + 1), batch: limits.plansInReceipt + 1 };
  for await (const { item } of table.query(partitions.plans(market, operator), query)) {
    if (plans.length === limits.plansInReceipt) return null;
    plans.push(Number(item.number));
  }
  return plans.filter((number) => number < lastReport).sort((a, b) => a - b);
}
