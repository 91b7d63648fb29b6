// Rate limits. They are counted in the table, so that they hold across all instances of the API. Far from a limit an
// instance gathers a few uses before it writes them, so most requests cost no write.
import { LRUCache } from "lru-cache";
import { Refusal } from "../../api/problems.ts";
import { withCommas } from "../../support/text.ts";
import type { Address, CoreServices, Item } from "../ports.ts";
import { addresses } from "../storage/addresses.ts";

/** An instance leaves at most this share of a limit unwritten, and at most this count. */
const UNWRITTEN = { share: 0.01, count: 100 };
/** A stored period that starts this long after ours ends was written by an instance with a wrong clock. */
const WRONG_CLOCK_MILLISECONDS = 60_000;
const TALLIES_KEPT = 20_000;

/** Whose use is counted. A null operator stands for all of a market's auditors. */
export interface Payer {
  readonly market: string;
  readonly operator: string | null;
}

/** The time over which a limit counts. Counting starts afresh with each later start. */
export interface Period {
  readonly start: number;
  readonly end: number;
  readonly words: string;
  /** Whether it follows the function's own clock, which can jump back. */
  readonly byOwnClock?: boolean;
}

export interface Charge {
  readonly name: string;
  readonly period: Period;
  readonly uses: readonly (readonly [noun: string, count: number, limit: number])[];
  /** Whether each use is written at once, and not gathered. */
  readonly isExact?: boolean;
}

type Counts = Record<string, number>;

/** What one instance knows of one count in one period. */
interface Tally {
  readonly start: number;
  written: Item;
  unwritten: Counts;
}

export function currentPeriod(now: number, length: number, words: string): Period {
  const start = now - (now % length);
  return { start, end: start + length, words, byOwnClock: true };
}

export class Meter {
  private readonly services: CoreServices;
  private readonly tallies = new LRUCache<string, Tally>({ maxSize: TALLIES_KEPT, sizeCalculation: () => 1 });

  constructor(services: CoreServices) {
    this.services = services;
  }

  /** Counts the uses. If that passes a limit, it counts none of them, and throws a Refusal. */
  async charge(payer: Payer, charge: Charge): Promise<void> {
    const { uses, period, isExact } = charge;
    const tally = this.findTally(payer, charge);
    const isSpent = uses.find(([noun, , limit]) => Number(tally.written[noun]) >= limit);
    if (isSpent !== undefined && !isExact) throw this.refusal(isSpent, period);

    for (const [noun, count] of uses) tally.unwritten[noun] = (tally.unwritten[noun] ?? 0) + count;
    const canWait = uses.every(([noun, , limit]) => {
      const isFar = Number(tally.written[noun] ?? 0) < limit / 2;
      return isFar && tally.unwritten[noun] <= Math.min(limit * UNWRITTEN.share, UNWRITTEN.count);
    });
    if (canWait && !isExact) return;

    const { unwritten } = tally;
    tally.unwritten = {};
    const written = await this.write(addresses.meter(payer.market, payer.operator, charge.name), period, unwritten);
    tally.written = written;
    const passed = uses.find(([noun, , limit]) => Number(written[noun]) > limit);
    if (passed === undefined) return;
    await this.refund(payer, charge);
    throw this.refusal(passed, period);
  }

  /** Takes back a charge for something that was refused after all. */
  async refund(payer: Payer, charge: Charge): Promise<void> {
    const tally = this.findTally(payer, charge);
    if (charge.uses.every(([noun, count]) => tally.unwritten[noun] >= count)) {
      for (const [noun, count] of charge.uses) tally.unwritten[noun] -= count;
      return;
    }
    const written = await this.services.table.update(addresses.meter(payer.market, payer.operator, charge.name), {
      add: Object.fromEntries(charge.uses.map(([noun, count]) => [noun, -count])),
      when: { equal: { start: tally.written.start ?? charge.period.start } },
    });
    tally.written = written ?? {};
  }

  private findTally({ market, operator }: Payer, { name, period: { start } }: Charge): Tally {
    const key = JSON.stringify([market, operator, name]);
    const known = this.tallies.get(key);
    if (known?.start === start) return known;
    const tally = { start, written: {}, unwritten: {} };
    this.tallies.set(key, tally);
    return tally;
  }

  /** Adds to the stored period, or replaces one that is older or implausibly far ahead. */
  private async write(address: Address, { start, end, byOwnClock }: Period, counts: Counts): Promise<Item> {
    const { table } = this.services;
    const tooLate = byOwnClock ? end + WRONG_CLOCK_MILLISECONDS : Number.MAX_SAFE_INTEGER;
    const add = { add: counts, when: { above: { start: start - 1 }, below: { start: tooLate } } };
    const set = { start, ...counts };
    return (
      (await table.update(address, add)) ??
      (await table.update(address, { set, when: { below: { start } } })) ??
      (await table.update(address, add)) ??
      (await table.update(address, { set, when: { above: { start: tooLate - 1 } } })) ??
      set
    );
  }

  private refusal([noun, , limit]: Charge["uses"][number], { end, words }: Period): Refusal {
    const wait = Math.max(1, Math.ceil((end - this.services.now()) / 1000));
    return throttle(this.services, `the limit is ${withCommas(limit)} ${noun} ${words}`, wait);
  }
}

export function throttle({ telemetry }: CoreServices, limit: string, seconds: number): Refusal {
  telemetry.metric("RequestsThrottled", 1);
  const headers = { "retry-after": `${seconds}` };
  return new Refusal("too-many-requests", `${limit}; try again in ${seconds} s`, { headers });
}
