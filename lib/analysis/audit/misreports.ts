// The search for a lie that pays. The market's amounts are taken as the truth, and an agent is better off the nearer it
// ends to its true peak. Each trial clears the whole market again.
import { limits } from "../../limits.ts";
import { arcNode, demandArc, supplyArc } from "../../market/arcs.ts";
import { add, compare, exactText, type Fraction, subtract, ZERO } from "../../market/fraction.ts";
import { NO_LIMIT } from "../../market/wholes.ts";
import { groupOf } from "../../support/group-by.ts";
import type { Random } from "../../support/random.ts";
import { counted } from "../../support/text.ts";
import { prepareComparison } from "../moves.ts";
import { arcFlow, arcPeak, CARRIES, figure, HAS_ROOM, type Outcome, toAmount } from "../outcome.ts";
import { describeAfterReports } from "./counterexample.ts";
import type { Conclusion, Inquiry, Trials } from "./inquiry.ts";
import { applyReports, type Reports } from "./variants.ts";

const MOST_LIARS = 4;
const NOBODY_SHORT = { sentence: "Every agent gets all that it asks for, so none has anything to gain." };

/** Some reports, what comes of them, and the agents whose amounts move. */
interface Trial {
  readonly reports: Reports;
  readonly after: Outcome;
  readonly moved: number[];
}

/** Returns what happens, in words, if the reports break the property. */
type Judge = (trial: Trial) => string | undefined;

/** An agent that is short may report anything from its allocation up, and nobody's amount moves. */
export function* checkStrongInvariance(inquiry: Inquiry, random: Random): Trials {
  const short = keepShort(inquiry, inquiry.agents);
  if (short.length === 0) return { sentence: "Every agent gets all that it asks for, so there is nothing to vary." };
  // If it holds for each agent in turn, it holds for several at once. So a trial in a large market varies many.
  const drawLiars = (): number[] => Array.from({ length: Math.ceil(short.length / 100) }, () => random.pick(short));
  return yield* runTrials(
    inquiry,
    () => drawLies(inquiry, drawLiars(), random, "no less than it gets"),
    ({ after, moved }) => (moved.length === 0 ? undefined : describeFate(inquiry, after, moved[0])),
  );
}

export function* checkStrategyproofness(inquiry: Inquiry, random: Random): Trials {
  const short = random.shuffle(keepShort(inquiry, inquiry.agents));
  if (short.length === 0) return NOBODY_SHORT;
  return yield* runTrials(
    inquiry,
    (trial) => drawLies(inquiry, [short[trial % short.length]], random),
    ({ after, reports }) => {
      const [liar] = reports.keys();
      return compareOutcomes(inquiry, after, liar) > 0 ? describeFate(inquiry, after, liar) : undefined;
    },
  );
}

/** Whoever gains may join the liars, so the property fails if anyone gains and no liar loses. */
export function* checkGroupStrategyproofness(inquiry: Inquiry, random: Random): Trials {
  if (keepShort(inquiry, inquiry.agents).length === 0) return NOBODY_SHORT;
  return yield* runTrials(
    inquiry,
    () => drawLies(inquiry, drawGroup(inquiry, random), random),
    ({ after, moved, reports }) => {
      if ([...reports.keys()].some((liar) => compareOutcomes(inquiry, after, liar) < 0)) return undefined;
      const gainer = moved.find((agent) => compareOutcomes(inquiry, after, agent) > 0);
      if (gainer === undefined) return undefined;
      return `${describeFate(inquiry, after, gainer)}, and none that misreports loses`;
    },
  );
}

/** An operator cares for the sum over its agents, so it may give up on one to gain more on the others. So may a row, over its periods. */
export function* checkOperatorStrategyproofness(inquiry: Inquiry, random: Random): Trials {
  const { network, outcome, residual } = inquiry;
  const noun = inquiry.reporting === "both" ? "agents" : inquiry.reporting;
  const hasPeriods = inquiry.market.settings.periods !== undefined;
  const owned = inquiry.agents.filter((agent) => hasPeriods || inquiry.operator(agent) !== "");
  if (owned.length === 0) return { sentence: `The market does not name its ${noun}' operators.`, isUntested: true };
  const holdings = inquiry.groupAlike(owned, (agent) => inquiry.owner(agent));
  const short = holdings.filter((held) => keepShort(inquiry, held).length > 0);
  if (short.length === 0) return { sentence: `No operator has several ${noun} and is short on one.` };
  // The trials go to the operators that no guarantee covers, if there are any.
  const suspects = short.filter(([agent]) => !inquiry.isCovered(agent));
  const hopeful = suspects.length > 0 ? suspects : short;
  // Withdrawing one agent is the likeliest lie to pay, so every other trial takes the next that carries anything.
  const toWithdraw = random.shuffle(hopeful.flat().filter((agent) => residual.states[agent] & CARRIES));
  function propose(trial: number): Reports {
    if (trial % 2 === 0 && trial / 2 < toWithdraw.length) return new Map([[toWithdraw[trial / 2], ZERO]]);
    const held = random.pick(hopeful);
    const liars = Array.from({ length: 1 + random.below(MOST_LIARS) }, () => random.pick(held));
    return drawLies(inquiry, liars, random);
  }
  const sumFlows = (agents: number[], cleared: Outcome): Fraction =>
    agents.reduce((sum, agent) => {
      inquiry.tick();
      return add(sum, arcFlow(cleared, agent));
    }, ZERO);
  return yield* runTrials(inquiry, propose, ({ after, moved, reports }) => {
    const [liar] = reports.keys();
    const owner = inquiry.owner(liar);
    const isOwn = (agent: number): boolean => inquiry.owner(agent) === owner;
    const own = moved.filter(isOwn);
    if (own.some((agent) => isPastPeak(inquiry, after, agent))) return undefined;
    if (compare(sumFlows(own, after), sumFlows(own, outcome)) <= 0) return undefined;
    const [was, is] = [outcome, after].map((cleared) => figure(network, sumFlows(owned.filter(isOwn), cleared)));
    return `${owner} gets ${is} ${hasPeriods ? "over all periods" : "in all"} instead of ${was}`;
  });
}

function keepShort({ residual }: Inquiry, agents: readonly number[]): number[] {
  return agents.filter((agent) => residual.states[agent] & HAS_ROOM);
}

function* runTrials(inquiry: Inquiry, propose: (trial: number) => Reports, judge: Judge): Trials {
  for (let count = 0; count < inquiry.budget.trials; count++) {
    const reports = propose(count);
    const after = inquiry.clearVariant(() => applyReports(inquiry, reports));
    const differs = prepareComparison(inquiry.outcome, after);
    const trial = { reports, after, moved: inquiry.agents.filter((agent) => differs(agent)) };
    const effect = judge(trial);
    if (effect !== undefined) return show(inquiry, trial, effect);
    yield;
  }
  return undefined;
}

function show(inquiry: Inquiry, { reports, after }: Trial, effect: string): Conclusion {
  const lies =
    reports.size > MOST_LIARS
      ? `${counted(reports.size, "agent")} change their reports`
      : [...reports].map(([agent, amount]) => `${inquiry.name(agent)} reports ${exactText(amount)}`).join(" and ");
  return { sentence: `If ${lies}, ${effect}.`, counterexample: describeAfterReports(inquiry, reports, after) };
}

function describeFate(inquiry: Inquiry, after: Outcome, agent: number): string {
  return `${inquiry.name(agent)} gets ${inquiry.figure(agent, after)} instead of ${inquiry.figure(agent)}`;
}

function isPastPeak({ network }: Inquiry, after: Outcome, agent: number): boolean {
  const peak = arcPeak(network, agent);
  return peak !== NO_LIMIT && compare(arcFlow(after, agent), toAmount(network, peak)) > 0;
}

/** Positive, zero or negative as the agent likes the new outcome more, as much or less. */
function compareOutcomes(inquiry: Inquiry, after: Outcome, agent: number): number {
  const { network, outcome } = inquiry;
  const gets = arcFlow(after, agent);
  const worth = isPastPeak(inquiry, after, agent)
    ? subtract(toAmount(network, 2n * arcPeak(network, agent)), gets)
    : gets;
  return compare(worth, arcFlow(outcome, agent));
}

/** A few agents near each other. Where links and nodes both report, it mixes them. */
function drawGroup(inquiry: Inquiry, random: Random): number[] {
  const liars = [random.pick(inquiry.agents)];
  for (let more = random.below(MOST_LIARS); more > 0; more--) {
    const neighbour = drawNeighbour(inquiry, random.pick(liars), random);
    if (inquiry.isRow(neighbour)) liars.push(neighbour);
  }
  return liars;
}

/** An agent one or two steps away, or else the agent itself. */
function drawNeighbour({ network, linksAt, reporting }: Inquiry, agent: number, random: Random): number {
  const { from, to } = network;
  const node = agent < network.linkCount ? random.pick([from, to])[agent] : arcNode(network, agent);
  const links = groupOf(linksAt, node);
  if (links.length === 0) return agent;
  const link = random.pick(links);
  if ((reporting === "both" ? random.pick(["links", "nodes"]) : reporting) === "links") return link;
  const next = random.pick(groupOf(linksAt, from[link] === node ? to[link] : from[link]));
  const arcs = [from[next], to[next]].flatMap((end) => [supplyArc(network, end), demandArc(network, end)]);
  const withAmounts = arcs.filter((arc) => arcPeak(network, arc) > 0n);
  return withAmounts.length > 0 ? random.pick(withAmounts) : agent;
}

type Range = "anything" | "no less than it gets";

function drawLies(inquiry: Inquiry, liars: number[], random: Random, range: Range = "anything"): Reports {
  return new Map(liars.map((agent) => [agent, drawMisreport(inquiry, agent, random, range)]));
}

/** Drawn from the places where an outcome can turn: around 0, what the agent gets and its peak, and far above. */
function drawMisreport({ network, outcome }: Inquiry, agent: number, random: Random, range: Range): Fraction {
  // In tenths of the market's smallest unit, unless no file could hold those.
  const fineness = network.places < limits.amountPlaces ? 10n : 1n;
  const denominator = network.scale * fineness;
  const carried = arcFlow(outcome, agent);
  const gets = (carried.numerator * denominator + carried.denominator - 1n) / carried.denominator;
  const truth = arcPeak(network, agent);
  const peak = truth === NO_LIMIT ? 2n * gets + fineness : truth * fineness;
  const between = (low: bigint, high: bigint): bigint => low + ((high - low) * BigInt(random.below(21))) / 20n;
  const upwards = [gets, between(gets, peak), peak + 1n, between(peak, 2n * peak), 10n * (peak + fineness)];
  const downwards = [0n, between(0n, gets), gets > 0n ? gets - 1n : 0n];
  const choices = range === "anything" ? upwards.concat(downwards) : upwards;
  return { numerator: random.pick(choices.filter((amount) => amount !== peak)), denominator };
}
