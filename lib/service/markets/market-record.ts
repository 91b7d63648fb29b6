// A market's head is the one item on which its reports, gates and versions take their order.
//
// It has a counter, from which each report takes its slot, and a clock that never goes back, from which each takes its
// time of acceptance. A gate at time T can be written only while the clock is at most T, and sets it to T + 1. So a
// report is before a gate in the head's order exactly if it was accepted by T, whatever the functions' own clocks say.
// No report moves the clock past the next scheduled gate: one that comes later closes that gate first.
import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import { quote } from "../../support/text.ts";
import type { CoreServices, Item } from "../ports.ts";
import { addresses } from "../storage/addresses.ts";
import type { Version } from "../storage/version.ts";
import { gateAfter, lastGateBy } from "./gate-times.ts";

const NEVER = Number.MAX_SAFE_INTEGER;
const ATTEMPTS = 12;

/** A closed gate, with the version of the market that held at it. */
export interface Gate {
  readonly time: number;
  readonly version: Pick<Version, "number" | "folder">;
}

export interface MarketState {
  readonly market: string;
  readonly version: Version;
  readonly paused: boolean;
  readonly nextGate: number | null;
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
  /** The last slot that was given out. */
  readonly slots: number;
  readonly clock: number;
}

export function decodeMarketRecord(item: Item | undefined): MarketRecord | undefined {
  if (item === undefined) return undefined;
  const { state, revision, slots, clock } = item;
  return { state: JSON.parse(`${state}`), revision: +revision, slots: +slots, clock: +clock };
}

export async function findMarketRecord({ table }: CoreServices, market: string): Promise<MarketRecord | undefined> {
  return decodeMarketRecord(await table.get(addresses.head(market)));
}

export async function readMarketRecord(services: CoreServices, market: string): Promise<MarketRecord> {
  const head = await findMarketRecord(services, market);
  if (head === undefined) throw new Refusal("not-found", `there is no market ${quote(market)}`);
  return head;
}

function fieldsOf(state: MarketState): Item {
  return { state: JSON.stringify(state), version: state.version.number, due: state.nextGate ?? NEVER };
}

/** Does nothing where the market has a head already. */
export async function createMarketRecord(
  { table, now }: CoreServices,
  market: string,
  version: Version,
): Promise<void> {
  const empty = { nextGate: null, lastGate: null, waiting: [], latest: null, announced: null };
  const state = rescheduled({ market, version, paused: false, ...empty }, now());
  // Listed first, so that no market exists which the ticks do not know.
  await table.update(addresses.listing(market), { set: { market } });
  await table.update(addresses.head(market), {
    set: { ...fieldsOf(state), revision: 1, slots: 0, clock: 0 },
    when: { absent: ["revision"] },
  });
}

export function rescheduled(state: MarketState, time: number): MarketState {
  const { schedule } = state.version;
  return { ...state, nextGate: state.paused || schedule === null ? null : gateAfter(schedule, time) };
}

export function withGate(state: MarketState, time: number): MarketState {
  const { number, folder } = state.version;
  const waiting = [...state.waiting, { time, version: { number, folder } }];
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
 * Closes any gate that is due, and then changes the state. `change` gets a time that is after every gate so far. It is
 * called again after a race or a lost reply, so it must know its own work when it sees it, and return that as it is.
 */
export async function changeMarketRecord(
  services: CoreServices,
  market: string,
  change: (state: MarketState, time: number) => MarketState = (state) => state,
): Promise<MarketRecord> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const head = await readMarketRecord(services, market);
    const time = Math.max(services.now(), head.clock);
    const current = withDueGate(head.state, time);
    const state = change(current, Math.max(time, (current.lastGate ?? 0) + 1));
    if (state === head.state) return head;
    const gate = state.lastGate === head.state.lastGate ? null : state.lastGate;
    const written = await services.table.update(addresses.head(market), {
      set: { ...fieldsOf(state), revision: head.revision + 1, ...(gate !== null && { clock: gate + 1 }) },
      when: { equal: { revision: head.revision }, below: { clock: (gate ?? state.nextGate ?? NEVER - 1) + 1 } },
    });
    if (written !== undefined) return decodeMarketRecord(written) as MarketRecord;
    if (attempt > 1) await services.sleep(attempt * (Number.parseInt(services.random(1), 16) % 16));
  }
  throw busy();
}

export function busy(): Refusal {
  return new Refusal("busy", "too many changes to this market came at once; try again", {
    headers: { "retry-after": "1" },
  });
}

/** Takes the next slot, and returns the head as that left it. Undefined if the market has had a new version since. */
export async function takeReportNumber(services: CoreServices, known: MarketRecord): Promise<MarketRecord | undefined> {
  const { market, version } = known.state;
  const address = addresses.head(market);
  let head = known;
  for (let attempt = 0; attempt < ATTEMPTS && head.state.version.number === version.number; attempt++) {
    const time = Math.max(services.now(), head.clock);
    if (time < (head.state.nextGate ?? NEVER)) {
      const [add, equal] = [{ slots: 1 }, { version: version.number }];
      const taken =
        (await services.table.update(address, {
          add,
          set: { clock: time },
          when: { equal, above: { due: time }, below: { clock: time + 1 } },
        })) ??
        // Another has moved the clock further, so the report takes that time.
        (await services.table.update(address, { add, when: { equal, above: { clock: time } } }));
      if (taken !== undefined) return decodeMarketRecord(taken);
    }
    head = await changeMarketRecord(services, market);
  }
  return undefined;
}
