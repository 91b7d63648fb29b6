// Every round carries forward all standing rows, so each operator may have only so many. A meter counts every dated row
// received, which is an upper bound. The standing rows themselves are counted only when the meter reaches a limit.
import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import { withCommas } from "../../support/text.ts";
import { readStanding } from "../amounts/in-effect.ts";
import { type MarketState, marketTime, readMarketRecord } from "../markets/market-record.ts";
import type { StorageServices } from "../ports.ts";
import { addresses } from "../storage/addresses.ts";
import { awaitQueue } from "../storage/queued.ts";
import { openVersion } from "../storage/read-version.ts";
import type { VersionDescription } from "../storage/version.ts";

/** A count reads every standing row, so an operator this near a limit is recounted at most once a minute. */
const NEARLY_FULL = 0.9;
const RECOUNT_MILLISECONDS = 60_000;
/** However many rows an operator holds, it may give each this many dates. */
const LEAST_PER_ROW = 2;

/** A dated row has a start or an end to come. An ending row is a dated one that is in effect. */
export interface StandingRows {
  readonly dated: number;
  readonly ending: number;
}

const WORDS = { dated: "dated rows standing at once", ending: "rows in effect at once that have an expiresAt" };

/** The limits grow with the operator's share of the market. */
export async function findStandingLimits(
  services: StorageServices,
  version: VersionDescription,
  operator: string,
): Promise<StandingRows> {
  const { least, perRow, most } = limits.standingRows;
  const holds = (await openVersion(services, version).findOperator(operator))?.holds ?? 0;
  const scale = (each: number): number => Math.max(least, Math.min(most, each * holds), LEAST_PER_ROW * holds);
  return { dated: scale(perRow), ending: scale(limits.endingRowsPerRow) };
}

/** Throws a Refusal if the rows would pass a limit. */
export async function chargeStanding(
  services: StorageServices,
  { market, version }: MarketState,
  operator: string,
  rows: StandingRows,
): Promise<void> {
  const { table, now } = services;
  const address = addresses.meter(market, operator, "standing");
  const most = await findStandingLimits(services, version, operator);
  const findPassed = (standing: StandingRows, share = 1): keyof StandingRows | undefined =>
    (["ending", "dated"] as const).find((kind) => rows[kind] > 0 && standing[kind] + rows[kind] > share * most[kind]);
  const tryToAdd = async (): Promise<boolean> => {
    const below = {
      dated: most.dated - rows.dated + 1,
      ...(rows.ending > 0 && { ending: most.ending - rows.ending + 1 }),
    };
    return (await table.update(address, { add: { ...rows }, when: { below } })) !== undefined;
  };

  let passed = findPassed({ dated: 0, ending: 0 });
  if (passed === undefined) {
    if (await tryToAdd()) return;
    const { dated = 0, ending = 0, nearlyFullAt = 0 } = ((await table.get(address)) ?? {}) as Record<string, number>;
    let standing = { dated, ending };
    if (Math.abs(now() - nearlyFullAt) >= RECOUNT_MILLISECONDS) {
      standing = await countStanding(services, market, operator);
      const set = { ...standing, nearlyFullAt: findPassed(standing, NEARLY_FULL) ? now() : 0 };
      await table.update(address, { set, when: { equal: { dated } } });
      if (await tryToAdd()) return;
    }
    passed = findPassed(standing) ?? "dated";
  }
  const detail = `the limit is ${withCommas(most[passed])} ${WORDS[passed]}, and this report would pass it`;
  throw new Refusal("too-many-plans", `${detail}; withdraw some reports, or wait until they end`);
}

export async function refundStanding(
  { table }: StorageServices,
  market: string,
  operator: string,
  { dated, ending }: StandingRows,
): Promise<void> {
  await table.update(addresses.meter(market, operator, "standing"), { add: { dated: -dated, ending: -ending } });
}

/** After a withdrawal the next report need not wait for a new count. */
export async function allowRecount({ table }: StorageServices, market: string, operator: string): Promise<void> {
  await table.update(addresses.meter(market, operator, "standing"), { set: { nearlyFullAt: 0 } });
}

/** Rows that stay in the queue cannot be looked at, so they count as both kinds. */
async function countStanding(services: StorageServices, market: string, operator: string): Promise<StandingRows> {
  const queued = await awaitQueue(services, market, operator);
  const record = await readMarketRecord(services, market);
  const { rows, ending } = await readStanding(services, record.state, operator, marketTime(services, record));
  return { dated: rows + queued.rows, ending: ending + queued.rows };
}
