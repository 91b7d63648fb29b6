// A sentence for each link of a clearing. Under periods or priorities it states no amount, so that one serves a run of
// periods, and it names the step of the rule that settled the flow: the last one that still had a choice.

import { isStore } from "../market/market.ts";
import type { Allocation } from "../market/result-schema.ts";
import { locateLink, locateNode } from "../market/unroll.ts";
import type { Clearing } from "../proof/clearing.ts";
import { linkRow } from "../proof/write-result.ts";
import { BACKFLOW, type Bottleneck, type Bottlenecks, causeAt, DEARER, TRAITS } from "./cause.ts";
import { findMovableArcs } from "./cycles.ts";
import { linkEnds } from "./names.ts";
import { CARRIES, HAS_ROOM, listStates } from "./outcome.ts";
import { describeArrivals, describePrecedence, joinNames, toSentence } from "./phrases.ts";
import { classOf, findRivals, findRoutes, otherSide, type Rivals, type Side } from "./reach.ts";
import { buildResidual, buildResidualForRule, buildResidualWithinClasses, UNREACHED } from "./residual.ts";
import { linkSentence } from "./sentences.ts";

/** The step of the rule that settles a link's flow. "routes" stands for the last two: least cost, and even flows. */
type Step = "maximum" | "priorities" | "shares" | "routes";

export interface LinkSentences {
  /** A caller that has the link's row may pass it. */
  sentence(link: number, row?: Allocation): string;
  /** Whether the link's bottleneck would put down to egalitarian shares what an earlier step settled. */
  isMisleading(link: number): boolean;
}

export function writeLinkSentences(clearing: Clearing, bottlenecks: Bottlenecks): LinkSentences {
  if (clearing.network.format === 3) return new PlanSentences(clearing, bottlenecks);
  return { sentence: (link, row) => writeRoundSentence(clearing, bottlenecks, link, row), isMisleading: () => false };
}

function writeRoundSentence(
  clearing: Clearing,
  bottlenecks: Bottlenecks,
  link: number,
  row = linkRow(clearing, link),
): string {
  const wording = { rule: clearing.rule, unit: clearing.market.settings.unit };
  return linkSentence(row, causeAt(bottlenecks, link), wording);
}

class PlanSentences implements LinkSentences {
  readonly #clearing: Clearing;
  readonly #bottlenecks: Bottlenecks;
  readonly #states: Uint8Array;
  readonly #choices: (readonly [Step, (arc: number) => boolean])[];
  readonly #rivals: Record<Side, Rivals>;
  readonly #routes: Record<Side, Int32Array>;
  readonly #describeArrival: (node: number) => string;
  /** Whether every cost that the market sets is 0. */
  readonly #hasOnlyUnsetCosts: boolean;
  /** By a store's last period, the first from which its stock does not change. */
  readonly #steadyFrom = new Map<number, number>();

  constructor(clearing: Clearing, bottlenecks: Bottlenecks) {
    const { network, rule } = clearing;
    const states = listStates(clearing);
    const residual = buildResidual(clearing, undefined, states);
    this.#clearing = clearing;
    this.#bottlenecks = bottlenecks;
    this.#states = states;
    this.#choices = [["routes", findMovableArcs(buildResidualForRule(clearing, rule, states))]];
    if (rule === "egalitarian") {
      this.#choices.push(["shares", findMovableArcs(buildResidualWithinClasses(clearing, states))]);
    }
    if (network.priority) this.#choices.push(["priorities", findMovableArcs(residual)]);
    this.#rivals = { supply: findRivals(network, residual, "supply"), demand: findRivals(network, residual, "demand") };
    this.#hasOnlyUnsetCosts = Array.from(clearing.market.links.cost).every((cost) => cost === "" || cost === "0");
    this.#routes = findRoutes(clearing, states);
    this.#describeArrival = describeArrivals(clearing, this.#routes.supply);
  }

  sentence(link: number): string {
    const { market, network } = this.#clearing;
    const state = this.#states[link];
    const isInStore = isStore(this.#clearing.market, locateLink(network.layout, link).row);
    if (state === HAS_ROOM) {
      return `${isInStore ? "The store is empty" : "It carries nothing"}${this.#explainEmpty(link, isInStore)}.`;
    }
    if (state & HAS_ROOM) return isInStore ? this.#explainStock(link) : this.#explainPart(link);
    if (state === CARRIES && market.settings.periods) return isInStore ? "The store is full." : "It is full.";
    if (state === CARRIES) return writeRoundSentence(this.#clearing, this.#bottlenecks, link);
    return `It ${network.given.capacity.has(link) ? "offered nothing" : "did not report a capacity"}, so it carries nothing.`;
  }

  isMisleading(link: number): boolean {
    const cause = causeAt(this.#bottlenecks, link);
    return typeof cause === "object" && cause.limit === "share" && !this.#isShared(link);
  }

  /** Whether nodes of one class have egalitarian shares of what the link carries, or could carry. */
  #isShared(link: number): boolean {
    if (!this.#choices.some(([step, canMove]) => step === "shares" && canMove(link))) return false;
    const { network } = this.#clearing;
    const node = network.from[link];
    const { lastServed, firstWaiting } = this.#rivals[this.#findRationedSide(link)];
    const [served, waiting] = [lastServed[node], firstWaiting[node]];
    return served !== UNREACHED && waiting !== UNREACHED && classOf(network, served) === classOf(network, waiting);
  }

  #findStep(link: number): Step {
    return this.#choices.find(([, canMove]) => canMove(link))?.[0] ?? "maximum";
  }

  #findRationedSide(link: number): Side {
    return this.#rivals.demand.firstWaiting[this.#clearing.network.to[link]] === UNREACHED ? "supply" : "demand";
  }

  #explainEmpty(link: number, isInStore: boolean): string {
    const { market, network } = this.#clearing;
    const [tail, head] = [network.from[link], network.to[link]];
    if (locateNode(network.layout, head).role === "end") {
      return isInStore ? " at the end, since it has no closing" : ", since it would arrive after the last period";
    }
    const { from, to } = linkEnds(this.#clearing, link);
    const inTime = market.settings.periods ? " in time" : "";
    if (this.#routes.supply[tail] === UNREACHED) {
      const lack = network.given.supply.has(tail)
        ? `${from} has no supply, and no goods can reach it`
        : `no goods can reach ${from}`;
      return `: ${lack}${inTime}${this.#describeArrival(tail)}`;
    }
    if (this.#routes.demand[head] === UNREACHED) return `: no demand can be reached from ${to}${inTime}`;
    const cause = this.#bottlenecks.ofLink[link];
    if (cause === BACKFLOW) return ": it runs back against the flow";
    if (cause === DEARER) return this.#explainDearer(link, isInStore);
    const step = this.#findStep(link);
    if (step === "shares") return ": using it would make the nodes' egalitarian shares less even";
    const [isShort, isSpare] = [this.#rivals.demand, this.#rivals.supply].map(
      ({ firstWaiting }) =>
        (node: number) =>
          firstWaiting[node] !== UNREACHED,
    );
    if (isShort(tail) && !isShort(head)) return `: all that reaches ${from} is needed for demand that falls short`;
    if (isSpare(head) && !isSpare(tail)) return `: more can already reach ${to} than can be used or passed on`;
    const side = this.#findRationedSide(link);
    const { firstServed, lastServed } = this.#rivals[side];
    const near = side === "demand" ? tail : head;
    if (step !== "priorities" || lastServed[near] === UNREACHED) {
      return ": no maximum flow has a route through it from a supply to a demand";
    }
    const isOneClass = classOf(network, firstServed[near]) === classOf(network, lastServed[near]);
    const precedence = describePrecedence(this.#clearing, side, lastServed[near], !isOneClass);
    return `: ${precedence}, and ${side === "demand" ? `nothing that reaches ${from} is left for it` : `no demand is left for it to serve`}`;
  }

  #explainDearer(link: number, isInStore: boolean): string {
    const { network } = this.#clearing;
    const clauses = [`: ${isInStore ? "keeping goods for later" : "using it"} would cost more, and move no more`];
    const rationed = this.#findRationedSide(link);
    const ahead = this.#findClassAhead(link, rationed);
    if (rationed === "demand" && ahead !== undefined) {
      clauses[0] = `: ${describePrecedence(this.#clearing, rationed, ahead)}, and the rest costs less to deliver elsewhere`;
    }
    if (this.#hasOnlyUnsetCosts) clauses.push("That comes from costs of 1 that nobody set");
    else if (!network.given.cost.has(link))
      clauses.push(`Nobody set its cost, so that is 1${isInStore ? " a period" : ""}`);
    return clauses.join(". ");
  }

  /** A node that gets goods which could pass the link, and whose class is earlier than that of any which waits for them. */
  #findClassAhead(link: number, rationed: Side): number | undefined {
    const { network } = this.#clearing;
    const { firstServed, firstWaiting } = this.#rivals[rationed];
    const [near, far] = rationed === "demand" ? [network.from, network.to] : [network.to, network.from];
    const [served, waiting] = [firstServed[near[link]], firstWaiting[far[link]]];
    if (served === UNREACHED || waiting === UNREACHED) return undefined;
    return classOf(network, served) < classOf(network, waiting) ? served : undefined;
  }

  #explainStock(link: number): string {
    const { network, allocation } = this.#clearing;
    const { periodCount } = network.layout;
    const last = link - (link % periodCount) + periodCount - 1;
    if (allocation.at(link) === allocation.at(last) && this.#isKeptToTheEnd(link, last)) {
      return "All that the store holds is held back for its closing.";
    }
    return `The store holds goods for later. ${this.#explainPart(link)}`;
  }

  #isKeptToTheEnd(link: number, last: number): boolean {
    const { network, allocation } = this.#clearing;
    let first = this.#steadyFrom.get(last) ?? last;
    while (first % network.layout.periodCount > 0 && allocation.at(first - 1) === allocation.at(last)) first--;
    this.#steadyFrom.set(last, first);
    return link >= first && (this.#states[last] & CARRIES) !== 0;
  }

  /** For a link that carries something and has room. */
  #explainPart(link: number): string {
    const { network } = this.#clearing;
    const step = this.#findStep(link);
    const rationed = this.#findRationedSide(link);
    const bottleneck = causeAt(this.#bottlenecks, link) as Bottleneck;
    // A bottleneck of shares names the nodes that are cut back, and not what they are short of.
    const isAtPeak = bottleneck.limit === "peak";
    const clauses = [isAtPeak ? describeLimit(bottleneck) : USED_UP[rationed]];

    const ahead = this.#findClassAhead(link, rationed);
    const isHeldLow = step !== "maximum" && (!isAtPeak || bottleneck.side === otherSide(rationed));
    // Openings go before every supply, which is worth saying only where nothing else decides.
    if (
      isHeldLow &&
      ahead !== undefined &&
      (step === "priorities" || locateNode(network.layout, ahead).role !== "opening")
    ) {
      clauses.push(describePrecedence(this.#clearing, rationed, ahead));
    }
    if (isHeldLow && this.#isShared(link)) clauses.push("the egalitarian rule shares out what is left");
    if (step === "routes") clauses.push("least cost, and then even flows, settle this link's part");
    return clauses.map(toSentence).join(" ");
  }
}

const USED_UP = {
  demand: "all that can reach it is used",
  supply: "all that can be taken further on is served",
} as const;

function describeLimit({ side, suppliers, demanders, traits = 0 }: Bottleneck): string {
  const { ids, count } = side === "supply" ? suppliers : demanders;
  const place = side === "supply" ? "further back" : "further on";
  if (count === 0) return `the way is full ${place}`;
  const nodes = joinNames(count > ids.length || traits & TRAITS.several ? [...ids, "others"] : ids);
  const limit = side === "supply" ? `the supply from ${nodes} runs out` : `the demand of ${nodes} is met`;
  return traits & TRAITS.fullLinks ? `${limit}, and a link ${place} is full` : limit;
}
