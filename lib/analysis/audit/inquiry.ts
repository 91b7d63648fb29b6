import type { ParsedMarket } from "../../legacy/market/parse-market.ts";
import { type Groups, groupBy } from "../../support/group-by.ts";
import type { Random } from "../../support/random.ts";
import { type Residual, residualOf } from "../old-residual.ts";
import type { Outcome } from "../outcome.ts";
import type { Counterexample } from "./counterexample.ts";
import type { Agents } from "./options.ts";

/** The rule under audit. It should call `checkTime` now and then, which throws once the budget is spent. */
export type Mechanism = (parsed: ParsedMarket, checkTime: () => void) => Outcome;

/** How a search ends when it has settled its question. Without a counterexample, the property is proven. */
export interface Conclusion {
  readonly sentence: string;
  readonly counterexample?: Counterexample;
  /** The market lacks what the question is about, so nothing is proven. */
  readonly isUntested?: true;
}

/** A search yields after each trial that the property passes, and returns nothing if its trials run out first. */
export type Trials = Generator<void, Conclusion | undefined>;
export type Search = (inquiry: Inquiry, random: Random) => Trials | Conclusion;

export class OutOfTime extends Error {}

export interface Terms {
  readonly agents: Agents;
  readonly seconds: number;
  readonly trials: number;
  /** The time in milliseconds. */
  readonly now: () => number;
}

const TICKS_A_LOOK = 1024;

/** What the searches share: the market, its true outcome, the rule and the clock, which starts after that clearing. */
export class Inquiry implements ParsedMarket {
  readonly market: ParsedMarket["market"];
  readonly network: ParsedMarket["network"];
  readonly outcome: Outcome;
  readonly terms: Terms;
  readonly #mechanism: Mechanism;
  readonly #deadline: number;
  /** What the last clearing of the whole market took. */
  #clearingTime: number;
  #ticks = 0;
  #residual?: Residual;
  #linksAt?: Groups;

  constructor(parsed: ParsedMarket, mechanism: Mechanism, terms: Terms) {
    const start = terms.now();
    this.market = parsed.market;
    this.network = parsed.network;
    this.outcome = mechanism(parsed, () => {});
    this.terms = terms;
    this.#mechanism = mechanism;
    this.#clearingTime = terms.now() - start;
    this.#deadline = terms.now() + 1000 * terms.seconds;
  }

  get residual(): Residual {
    this.#residual ??= residualOf(this.outcome);
    return this.#residual;
  }

  get linksAt(): Groups {
    this.#linksAt ??= groupBy(this.network.peak.length, this.network.from, this.network.to);
    return this.#linksAt;
  }

  checkTime(needed = 0): void {
    if (this.terms.now() + needed >= this.#deadline) throw new OutOfTime();
  }

  /** As `checkTime`, but cheap enough for an inner loop. */
  tick(): void {
    if (++this.#ticks % TICKS_A_LOOK === 0) this.checkTime();
  }

  /** Clears a variant of the whole market. One that is unlikely to end in time is not even built. */
  clearVariant(build: () => ParsedMarket): Outcome {
    this.checkTime(this.#clearingTime);
    const start = this.terms.now();
    const outcome = this.clearPart(build());
    this.#clearingTime = this.terms.now() - start;
    return outcome;
  }

  clearPart(parsed: ParsedMarket): Outcome {
    return this.#mechanism(parsed, () => this.checkTime());
  }
}
