// A plan is a report with a row that starts after its acceptance. A receipt names the operator's earlier plans that may
// override its report, so that a report which a round left out can be told from one that a plan overrode.
//
// A plan is listed before it takes its report number, and the number is filled in afterwards. So a report finds every
// plan that comes before it, if only as an item without a number.
import { limits } from "../../limits.ts";
import type { MarketRecord } from "../markets/market-record.ts";
import type { Address, CoreServices } from "../ports.ts";
import { addresses, partitions, sortable } from "../storage/addresses.ts";

/** The number given to a plan whose report was never accepted. */
export const ABANDONED = 0;
/** A plan that has no number after this long is abandoned. Its request, if it is still alive, starts again. */
const ABANDON_MILLISECONDS = 60_000;

export async function listPlan(
  { table, random, now }: CoreServices,
  market: string,
  operator: string,
  lastStart: number,
): Promise<Address> {
  const address = addresses.plan(market, operator, lastStart, random(8));
  await table.update(address, { set: { listedAt: now() } });
  await table.update(addresses.marketRecord(market), {
    set: { lastPlanStart: lastStart },
    when: { below: { lastPlanStart: lastStart } },
  });
  return address;
}

/** Gives a listed plan its number, unless it has one. Returns the number that it then has. */
export async function numberPlan({ table }: CoreServices, plan: Address, number: number): Promise<number> {
  const item = await table.update(plan, { set: { number }, when: { absent: ["number"] } });
  return Number((item ?? (await table.get(plan)))?.number);
}

/** The operator's earlier plans with a row that starts after `start`. Null if they are too many, or not known. */
export async function findPlansAfter(
  services: CoreServices,
  { state: { market }, lastReport, clock, lastPlanStart, unlistedPlansUntil }: MarketRecord,
  operator: string,
  start: number,
): Promise<number[] | null> {
  const { table, now } = services;
  if (unlistedPlansUntil === undefined) {
    await table.update(addresses.marketRecord(market), {
      set: { unlistedPlansUntil: clock + limits.daysAhead * 86_400_000 },
      when: { absent: ["unlistedPlansUntil"] },
    });
  }
  if (unlistedPlansUntil === undefined || start < unlistedPlansUntil) return null;
  if (lastPlanStart <= start) return [];

  const numbers: number[] = [];
  const partition = partitions.plans(market, operator);
  const query = { after: sortable(start + 1), batch: limits.plansInReceipt + 1 };
  for await (const { sort, item } of table.query(partition, query)) {
    const isUnderWay = item.number === undefined && now() - Number(item.listedAt) < ABANDON_MILLISECONDS;
    if (isUnderWay || numbers.length === limits.plansInReceipt) return null;
    numbers.push(Number(item.number ?? (await numberPlan(services, { partition, sort }, ABANDONED))));
  }
  return numbers.filter((number) => number !== ABANDONED && number < lastReport).sort((a, b) => a - b);
}
