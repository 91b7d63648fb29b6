// The search for a lie that pays. The market's amounts are taken as the truth, and an agent is better off the nearer it
// ends to its true peak. Each trial clears the whole market again.

import { NO_LIMIT } from "../../legacy/market/network.ts";
import { limits } from "../../limits.ts";
import { add, compare, exactText, type Fraction, subtract, ZERO } from "../../market/fraction.ts";
import { groupOf } from "../../support/group-by.ts";
import type { Random } from "../../support/random.ts";
import { counted } from "../../support/text.ts";
import { amountOf, figure, linkMoves, nodeMoves, type Outcome } from "../outcome.ts";
import {
  carriedBy,
  figureOf,
  finitePeakOf,
  hasRoom,
  nameOf,
  peakOf,
  type Reports,
  rowOf,
  withReports,
} from "./arcs.ts";
import { afterReports } from "./counterexample.ts";
import type { Conclusion, Inquiry, Trials } from "./inquiry.ts";

const MOST_LIARS = 4;
const NOBODY_SHORT = { sentence: "Every agent gets all that it asks for, so none has anything to gain." };

/** What comes of some reports, and the agents whose amounts move. */
interface Sequel {
  readonly after: Outcome;
  readonly moved: number[];
}

/** Returns what happens, in words, if the reports break the property. */
type Judge = (sequel: Sequel, reports: Reports) => string | undefined;

/** An agent that is short may report anything from its allocation up, and nobody's amount moves. */
export function* strongInvariance(inquiry: Inquiry, random: Random): Trials {
  const short = agentsOf(inquiry).filter((agent) => hasRoom(inquiry.outcome, agent));
  if (short.length === 0) return { sentence: "Every agent gets all that it asks for, so there is nothing to vary." };
  // What holds for one agent after another holds for several at once, which a large market needs to cover any ground.
  const liars = (): number[] => Array.from({ length: Math.ceil(short.length / 100) }, () => random.pick(short));
  return yield* trialsOf(
    inquiry,
    () => new Map(liars().map((agent) => [agent, misreport(inquiry, agent, random, "no less than it gets")])),
    ({ after, moved }) => (moved.length === 0 ? undefined : fateOf(inquiry, after, moved[0])),
  );
}

export function* strategyproofness(inquiry: Inquiry, random: Random): Trials {
  const short = random.shuffle(agentsOf(inquiry).filter((agent) => hasRoom(inquiry.outcome, agent)));
  if (short.length === 0) return NOBODY_SHORT;
  return yield* trialsOf(
    inquiry,
    (trial) => liesOf(inquiry, [short[trial % short.length]], random),
    ({ after }, reports) => {
      const [liar] = reports.keys();
      return preference(inquiry, after, liar) > 0 ? fateOf(inquiry, after, liar) : undefined;
    },
  );
}

/** Whoever gains may join the liars, so the property fails if anyone gains and no liar loses. */
export function* groupStrategyproofness(inquiry: Inquiry, random: Random): Trials {
  const agents = agentsOf(inquiry);
  if (!agents.some((agent) => hasRoom(inquiry.outcome, agent))) return NOBODY_SHORT;
  const group = (): number[] => {
    const liars = [random.pick(agents)];
    for (let more = random.below(MOST_LIARS); more > 0; more--)
      liars.push(neighbourOf(inquiry, random.pick(liars), random));
    return liars;
  };
  return yield* trialsOf(
    inquiry,
    () => liesOf(inquiry, group(), random),
    ({ after, moved }, reports) => {
      if ([...reports.keys()].some((liar) => preference(inquiry, after, liar) < 0)) return undefined;
      const gainer = moved.find((agent) => preference(inquiry, after, agent) > 0);
      return gainer === undefined ? undefined : `${fateOf(inquiry, after, gainer)}, and none that misreports loses`;
    },
  );
}

/** An operator cares for the sum over its agents, so it may give up on one to gain more on the others. */
export function* operatorStrategyproofness(inquiry: Inquiry, random: Random): Trials {
  const { market, network, outcome } = inquiry;
  const holdings = new Map<string | undefined, number[]>();
  for (const agent of agentsOf(inquiry)) {
    const { operator } = rowOf(market, agent);
    if (operator !== undefined && holdings.get(operator)?.push(agent) === undefined) holdings.set(operator, [agent]);
  }
  const heldWith = (agent: number): number[] => holdings.get(rowOf(market, agent).operator) ?? [];
  const hopeful = [...holdings.values()].filter(
    (held) => held.length > 1 && held.some((agent) => hasRoom(outcome, agent)),
  );
  const { agents } = inquiry.terms;
  if (holdings.size === 0) return { sentence: `The market does not name its ${agents}' operators.`, isUntested: true };
  if (hopeful.length === 0) return { sentence: `No operator has several ${agents} and is short on one.` };
  // Withdrawing one agent is the likeliest lie to pay, so every other trial takes the next that carries anything.
  const toWithdraw = random.shuffle(hopeful.flat().filter((agent) => carriedBy(outcome, agent).numerator > 0n));
  const lies = (trial: number): Reports => {
    if (trial % 2 === 0 && trial / 2 < toWithdraw.length) return new Map([[toWithdraw[trial / 2], ZERO]]);
    const held = random.pick(hopeful);
    return liesOf(
      inquiry,
      Array.from({ length: 1 + random.below(MOST_LIARS) }, () => random.pick(held)),
      random,
    );
  };
  const sumOver = (agents: number[], cleared: Outcome): Fraction =>
    agents.reduce((sum, agent) => {
      inquiry.tick();
      return add(sum, carriedBy(cleared, agent));
    }, ZERO);
  return yield* trialsOf(inquiry, lies, ({ after, moved }, reports) => {
    const [liar] = reports.keys();
    const { operator } = rowOf(market, liar);
    const own = moved.filter((agent) => rowOf(market, agent).operator === operator);
    if (own.some((agent) => isPastPeak(inquiry, after, agent))) return undefined;
    if (compare(sumOver(own, after), sumOver(own, outcome)) <= 0) return undefined;
    const [was, is] = [outcome, after].map((cleared) => figure(network, sumOver(heldWith(liar), cleared)));
    return `operator ${operator} gets ${is} in all instead of ${was}`;
  });
}

function* trialsOf(inquiry: Inquiry, propose: (trial: number) => Reports, judge: Judge): Trials {
  const { outcome, network, terms } = inquiry;
  for (let trial = 0; trial < terms.trials; trial++) {
    const reports = propose(trial);
    const after = inquiry.clearVariant(() => withReports(inquiry, reports));
    const [signs, first] =
      terms.agents === "links" ? [linkMoves(outcome, after), 0] : [nodeMoves(outcome, after), network.from.length];
    const moved: number[] = [];
    for (let at = 0; at < signs.length; at++) if (signs[at] !== 0) moved.push(first + at);
    const effect = judge({ after, moved }, reports);
    if (effect !== undefined) return shown(inquiry, reports, after, effect);
    yield;
  }
  return undefined;
}

function shown(inquiry: Inquiry, reports: Reports, after: Outcome, effect: string): Conclusion {
  const lies =
    reports.size > MOST_LIARS
      ? `${counted(reports.size, "agent")} change their reports`
      : [...reports]
          .map(([agent, amount]) => `${nameOf(inquiry.market, agent)} reports ${exactText(amount)}`)
          .join(" and ");
  return { sentence: `If ${lies}, ${effect}.`, counterexample: afterReports(inquiry, reports, after) };
}

function fateOf({ market, outcome }: Inquiry, after: Outcome, agent: number): string {
  return `${nameOf(market, agent)} gets ${figureOf(after, agent)} instead of ${figureOf(outcome, agent)}`;
}

function agentsOf({ network: { from, peak }, terms }: Inquiry): number[] {
  return terms.agents === "links" ? [...from.keys()] : peak.map((_, node) => from.length + node);
}

/** An agent one or two steps away, or else the agent itself. */
function neighbourOf({ network: { from, to }, linksAt }: Inquiry, agent: number, random: Random): number {
  const node = agent < from.length ? random.pick([from, to])[agent] : agent - from.length;
  const links = groupOf(linksAt, node);
  if (links.length === 0) return agent;
  const link = random.pick(links);
  if (agent < from.length) return link;
  const next = random.pick(groupOf(linksAt, from[link] === node ? to[link] : from[link]));
  return from.length + random.pick([from, to])[next];
}

function liesOf(inquiry: Inquiry, liars: number[], random: Random): Reports {
  return new Map(liars.map((agent) => [agent, misreport(inquiry, agent, random, "anything")]));
}

/** Drawn from the places where an outcome can turn: around 0, what the agent gets and its peak, and far above. */
function misreport(
  { network, outcome }: Inquiry,
  agent: number,
  random: Random,
  range: "anything" | "no less than it gets",
): Fraction {
  // In tenths of the market's smallest unit, unless no file could hold those.
  const fineness = network.places < limits.amountPlaces ? 10n : 1n;
  const denominator = network.scale * fineness;
  const carried = carriedBy(outcome, agent);
  const gets = (carried.numerator * denominator + carried.denominator - 1n) / carried.denominator;
  const peak = finitePeakOf(network, agent) * fineness;
  const between = (low: bigint, high: bigint): bigint => low + ((high - low) * BigInt(random.below(21))) / 20n;
  const upwards = [gets, between(gets, peak), peak + 1n, between(peak, 2n * peak), 10n * (peak + fineness)];
  const downwards = [0n, between(0n, gets), gets > 0n ? gets - 1n : 0n];
  const choices = range === "anything" ? upwards.concat(downwards) : upwards;
  return { numerator: random.pick(choices.filter((amount) => amount !== peak)), denominator };
}

function isPastPeak({ network }: Inquiry, after: Outcome, agent: number): boolean {
  const peak = peakOf(network, agent);
  return peak !== NO_LIMIT && compare(carriedBy(after, agent), amountOf(network, peak)) > 0;
}

/** Positive, zero or negative as the agent likes the new outcome more, as much or less. */
function preference(inquiry: Inquiry, after: Outcome, agent: number): number {
  const { network, outcome } = inquiry;
  const gets = carriedBy(after, agent);
  const worth = isPastPeak(inquiry, after, agent)
    ? subtract(amountOf(network, 2n * peakOf(network, agent)), gets)
    : gets;
  return compare(worth, carriedBy(outcome, agent));
}
