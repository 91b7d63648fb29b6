// The market record is the one item on which a market's reports, gates and versions take their order.
//
// It has a counter, from which each report takes its number, and a clock that never goes back, from which each takes
// its time of acceptance. A gate at time T can be written only while the clock is at most T, and sets it to T + 1. So a
// report comes before a gate exactly if it was accepted by T, whatever the functions' own clocks say.
// No report moves the clock past the next scheduled gate: one that comes later closes that gate first.
import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import { quote } from "../../support/text.ts";
import type { CoreServices, Item } from "../ports.ts";
import { addresses, partitions } from "../storage/addresses.ts";
import { DamagedData, decodeField, encodeField } from "../storage/damage.ts";
import type { Gate } from "../storage/round-record.ts";
import type { Version } from "../storage/version.ts";
import { gateAfter, lastGateBy } from "./gate-times.ts";

const NEVER = Number.MAX_SAFE_INTEGER;
const ATTEMPTS = 12;

export interface MarketState {
  readonly market: string;
  readonly version: Version;
  readonly paused: boolean;
  readonly archived?: boolean;
  /** The last unit that any version named. Standing reports are in it. */
  readonly lastUnit?: string;
  /** By the market's clock. */
  readonly nextGate: number | null;
  /** While the market's clock is far ahead, the real time at which the next gate closes. */
  readonly realGate?: number;
  readonly lastGate: number | null;
  /** The gates whose rounds are still to be cleared, oldest first. */
  readonly waiting: readonly Gate[];
  /** The newest published round that has left `waiting`, and the newest that has been announced. */
  readonly latest: string | null;
  readonly announced: string | null;
}

export interface MarketRecord {
  readonly state: MarketState;
  readonly revision: number;
  /** The last report number that was given out. The item calls it `slots`. */
  readonly lastReport: number;
  readonly clock: number;
  /** No plan starts later than this. */
  readonly lastPlanStart: number;
  /** Plans accepted before plans were listed may start up to this time. A record of format 1 lacks it. */
  readonly unlistedPlansUntil: number | undefined;
}

function decodeMarketRecord(market: string, item: Item): MarketRecord {
  const what = `the record of market ${quote(market)}`;
  const state = decodeField<MarketState>(item, "state", what);
  const [revision, slots, clock] = [item.revision, item.slots, item.clock].map(Number);
  if (state === undefined || Number.isNaN(revision + slots + clock)) throw new DamagedData(what, "a field is missing");
  const { lastPlanStart = 0, unlistedPlansUntil } = item as Record<string, number | undefined>;
  return { state, revision, lastReport: slots, clock, lastPlanStart, unlistedPlansUntil };
}

/** The item's fields that follow from the state. Reports are conditional on `version` and `due`. */
export function encodeState(state: MarketState): Item {
  const version = state.archived ? 0 : state.version.number;
  return { ...encodeField("state", state), version, due: state.nextGate ?? NEVER };
}

export async function findMarketRecord({ table }: CoreServices, market: string): Promise<MarketRecord | undefined> {
  const item = await table.get(addresses.marketRecord(market));
  return item && decodeMarketRecord(market, item);
}

export function noSuchMarket(market: string): Refusal {
  return new Refusal("not-found", `there is no market ${quote(market)}`);
}

export async function readMarketRecord(services: CoreServices, market: string): Promise<MarketRecord> {
  const record = await findMarketRecord(services, market);
  if (record === undefined) throw noSuchMarket(market);
  return record;
}

export async function listMarketNames({ table }: Pick<CoreServices, "table">): Promise<string[]> {
  const markets: string[] = [];
  for await (const { item } of table.query(partitions.markets)) markets.push(`${item.market}`);
  return markets;
}

/** A damaged record is logged and left out, so that it does not stop the other markets. */
export async function readMarketRecords(services: CoreServices, markets: readonly string[]): Promise<MarketRecord[]> {
  const items = await services.table.getMany(markets.map(addresses.marketRecord));
  return items.flatMap((item, index) => {
    try {
      return item === undefined ? [] : [decodeMarketRecord(markets[index], item)];
    } catch (error) {
      if (!(error instanceof DamagedData)) throw error;
      services.telemetry.log("error", "market record damaged", { market: markets[index], detail: error.message });
      services.telemetry.metric("DamageFound", 1);
      return [];
    }
  });
}

export function firstState(market: string, version: Version, time: number): MarketState {
  const empty = { nextGate: null, lastGate: null, waiting: [], latest: null, announced: null };
  return rescheduled({ market, version, paused: false, ...empty }, time);
}

/** Does nothing where the market has a record already. */
export async function createMarketRecord({ table }: CoreServices, state: MarketState): Promise<void> {
  // Listed first, so that no market exists which the ticks do not know.
  await table.update(addresses.listing(state.market), { set: { market: state.market } });
  await table.update(addresses.marketRecord(state.market), {
    set: { ...encodeState(state), revision: 1, slots: 0, clock: 0, unlistedPlansUntil: 0 },
    when: { absent: ["revision"] },
  });
}

/** The time by the market's clock, which is the function's own unless some other has been ahead of it. */
export function marketTime({ now }: CoreServices, { clock }: MarketRecord): number {
  return Math.max(now(), clock);
}

export function requireNotArchived({ archived }: MarketState): void {
  if (archived) throw new Refusal("conflict", "the market is archived; the admin can unarchive it");
}

export function rescheduled(state: MarketState, time: number): MarketState {
  const { schedule } = state.version;
  const isStopped = state.paused || state.archived || schedule === null;
  return { ...state, nextGate: isStopped ? null : gateAfter(schedule, time), realGate: undefined };
}

export function withGate(state: MarketState, time: number): MarketState {
  const { number, folder, reportsAfter } = state.version;
  const waiting = [...state.waiting, { time, version: { number, folder, reportsAfter } }];
  return rescheduled({ ...state, lastGate: time, waiting }, time);
}

/** Of several missed gates only the last closes. None does while too many rounds wait. */
export function withDueGate(state: MarketState, time: number): MarketState {
  const { nextGate, version, waiting } = state;
  if (nextGate === null || nextGate > time || version.schedule === null) return state;
  if (waiting.length >= limits.waitingRounds) return rescheduled(state, time);
  return withGate(state, lastGateBy(version.schedule, nextGate, time));
}

/**
 * Closes any gate that is due, and then changes the state. `change` gets a time that is after every gate so far, and the
 * last report number. It is called again after a race or a lost reply, so it must recognise a change already made,
 * and return that as it is.
 */
export async function changeMarketRecord(
  services: CoreServices,
  market: string,
  change: (state: MarketState, time: number, lastReport: number) => MarketState = (state) => state,
): Promise<MarketRecord> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const record = await readMarketRecord(services, market);
    const { revision, lastReport } = record;
    const time = marketTime(services, record);
    const current = withDueGate(record.state, time);
    const state = change(current, Math.max(time, (current.lastGate ?? 0) + 1), lastReport);
    if (state === record.state) return record;
    const gate = state.lastGate === record.state.lastGate ? null : state.lastGate;
    const endsReports = state.version.reportsAfter !== record.state.version.reportsAfter;
    const written = await services.table.update(addresses.marketRecord(market), {
      set: { ...encodeState(state), revision: revision + 1, ...(gate !== null && { clock: gate + 1 }) },
      when: {
        equal: { revision, ...(endsReports && { slots: lastReport }) },
        below: { clock: (gate ?? state.nextGate ?? NEVER - 1) + 1 },
      },
    });
    if (written !== undefined) return decodeMarketRecord(market, written);
    if (attempt > 1) await services.sleep(attempt * (Number.parseInt(services.random(1), 16) % 16));
  }
  throw busy();
}

export function busy(): Refusal {
  return new Refusal("busy", "too many changes to this market came at once; try again", {
    headers: { "retry-after": "1" },
  });
}

/**
 * Takes the next report number, and returns the record as that left it. `known` may be out of date: the answer is
 * undefined if the market has since had a new version, or been archived.
 */
export async function takeReportNumber(services: CoreServices, known: MarketRecord): Promise<MarketRecord | undefined> {
  const { market, version } = known.state;
  const address = addresses.marketRecord(market);
  const [add, equal] = [{ slots: 1 }, { version: version.number }];
  const isKnown = ({ state }: MarketRecord): boolean => state.version.folder === version.folder && !state.archived;
  let record = known;
  for (let attempt = 0; attempt < ATTEMPTS && isKnown(record); attempt++) {
    const time = marketTime(services, record);
    if (time < (record.state.nextGate ?? NEVER)) {
      const item =
        (await services.table.update(address, {
          add,
          set: { clock: time },
          when: { equal, above: { due: time }, below: { clock: time + 1 } },
        })) ??
        // Another has moved the clock further, so the report takes that time.
        (await services.table.update(address, { add, when: { equal, above: { clock: time } } }));
      const taken = item && decodeMarketRecord(market, item);
      // After a restore, a version's number can stand for another version.
      if (taken !== undefined) return isKnown(taken) ? taken : undefined;
    }
    record = await changeMarketRecord(services, market);
  }
  return undefined;
}
