import { AMOUNT_FIELDS, type AmountField, arcNode } from "../../market/arcs.ts";
import type { Market } from "../../market/market.ts";
import type { Agents } from "../../market/market-schema.ts";
import type { Network } from "../../market/network.ts";
import { type Groups, groupBy } from "../../support/group-by.ts";
import type { Random } from "../../support/random.ts";
import type { Changes } from "../changes.ts";
import type { Moves } from "../moves.ts";
import { arcKey, arcText, listArcs, type NamedNetwork, nameKey } from "../names.ts";
import { arcFlow, arcGroup, figure, type Outcome } from "../outcome.ts";
import { buildResidual, type Residual } from "../residual.ts";
import { findUncoveredOperators } from "../sum-guarantee.ts";

/** The rule under audit. It should call `checkTime` now and then, which throws once the budget is spent. */
export type Mechanism = (variant: NamedNetwork, checkTime: () => void) => Outcome;

/** What moves, from the market's own outcome to the one that shows the failure. */
export interface Counterexample<Replay = Changes> extends Moves {
  /** The amounts that bring it about, in the form that `whatIf` takes. */
  readonly changes?: Replay;
  /** The ids of the links that a reduced problem keeps, where it removes more than one. */
  readonly kept?: readonly string[];
  /** With periods, the period of each of `kept`. */
  readonly keptPeriods?: readonly string[];
}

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

export interface Budget {
  readonly seconds: number;
  readonly trials: number;
  /** The time in milliseconds. */
  readonly now: () => number;
}

const TICKS_PER_CHECK = 1024;

/** What the searches share: the market, its true outcome, the rule, and a clock that starts once it is cleared. */
export class Inquiry implements NamedNetwork {
  readonly market: Market;
  readonly network: Network;
  readonly outcome: Outcome;
  readonly budget: Budget;
  /** Who reports, and their arcs: one for each row and period. */
  readonly reporting: Agents;
  readonly agents: readonly number[];
  /** The operators that the guarantee for sums does not cover. */
  readonly uncovered: ReadonlySet<string>;
  readonly #mechanism: Mechanism;
  readonly #deadline: number;
  /** What the last clearing of the whole market took. */
  #clearingTime: number;
  #ticks = 0;
  #residual?: Residual;
  #linksAt?: Groups;

  constructor(variant: NamedNetwork, mechanism: Mechanism, budget: Budget) {
    const { market, network } = variant;
    const { agents = "links" } = market.settings;
    this.market = market;
    this.network = network;
    this.reporting = agents;
    this.agents = AMOUNT_FIELDS.flatMap((field) => (this.isReported(field) ? this.listRowArcs(field) : []));
    this.uncovered = new Set(findUncoveredOperators(market).map(({ operator }) => operator));
    const start = budget.now();
    this.outcome = mechanism(variant, () => {});
    this.budget = budget;
    this.#mechanism = mechanism;
    this.#clearingTime = budget.now() - start;
    this.#deadline = budget.now() + 1000 * budget.seconds;
  }

  get residual(): Residual {
    this.#residual ??= buildResidual(this.outcome);
    return this.#residual;
  }

  get linksAt(): Groups {
    this.#linksAt ??= groupBy(this.network.nodeCount, this.network.from, this.network.to);
    return this.#linksAt;
  }

  isReported(field: AmountField): boolean {
    return this.reporting !== (field === "capacity" ? "nodes" : "links");
  }

  /** False for an opening or a closing, which nobody reports. */
  isRow(arc: number): boolean {
    const { network } = this;
    return arc < network.linkCount
      ? arc < network.layout.linkCopies
      : arcNode(network, arc) < network.layout.nodeCopies;
  }

  listRowArcs(field: AmountField): number[] {
    return listArcs(this, field).filter((arc) => this.isRow(arc));
  }

  /** As in "supplier Antwerp", "link canal on 2027-03-01" or "the closing of lake". */
  name(arc: number): string {
    const name = nameKey(this.market, arcKey(this, arc));
    return this.isRow(arc) ? `${this.#noun(arc)} ${name}` : name;
  }

  /** Empty where the market names none. */
  operator(arc: number): string {
    return arcText(this, arc, "operator");
  }

  /** Who cares for a sum that has this agent in it: its operator, or else its row over the periods. Empty for nobody. */
  owner(arc: number): string {
    const operator = this.operator(arc);
    if (operator !== "") return `operator ${operator}`;
    return this.market.settings.periods === undefined ? "" : `${this.#noun(arc)} ${arcText(this, arc, "id")}`;
  }

  /** Whether the guarantee for sums covers an agent's owner. */
  isCovered(arc: number): boolean {
    const operator = this.operator(arc);
    if (operator !== "") return !this.uncovered.has(operator);
    return arc >= this.network.linkCount || this.market.links.delay.isBlank;
  }

  #noun(arc: number): string {
    return arcGroup(this.network, arc).slice(0, -1);
  }

  figure(arc: number, outcome = this.outcome): string {
    return figure(outcome.network, arcFlow(outcome, arc));
  }

  /** The groups of two or more with the same key. Keys are text, since a Map hashes only the lowest word of a bigint. */
  groupAlike(members: readonly number[], describe: (member: number) => string): number[][] {
    const groups = new Map<string, number[]>();
    for (const member of members) {
      this.tick();
      const key = describe(member);
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)?.push(member);
    }
    return [...groups.values()].filter((group) => group.length > 1);
  }

  checkTime(needed = 0): void {
    if (this.budget.now() + needed >= this.#deadline) throw new OutOfTime();
  }

  /** As `checkTime`, but cheap enough for an inner loop. */
  tick(): void {
    if (++this.#ticks % TICKS_PER_CHECK === 0) this.checkTime();
  }

  /** Clears a variant of the whole market. One that is unlikely to end in time is not even built. */
  clearVariant(build: () => NamedNetwork): Outcome {
    this.checkTime(this.#clearingTime);
    const start = this.budget.now();
    const outcome = this.clearPart(build());
    this.#clearingTime = this.budget.now() - start;
    return outcome;
  }

  clearPart(variant: NamedNetwork): Outcome {
    return this.#mechanism(variant, () => this.checkTime());
  }
}
