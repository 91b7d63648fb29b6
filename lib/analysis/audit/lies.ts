// Which misreports are tried, and by whom.
import { limits } from "../../limits.ts";
import { arcNode, demandArc, supplyArc } from "../../market/arcs.ts";
import type { Fraction } from "../../market/fraction.ts";
import { NO_LIMIT } from "../../market/network.ts";
import { groupOf } from "../../support/group-by.ts";
import type { Random } from "../../support/random.ts";
import { arcFlow, arcPeak } from "../outcome.ts";
import type { Inquiry } from "./inquiry.ts";
import type { Reports } from "./variants.ts";

export const MOST_LIARS = 4;

/** A few agents near each other. Where links and nodes both report, it mixes them. */
export function drawGroup(inquiry: Inquiry, random: Random): number[] {
  const liars = [random.pick(inquiry.agents)];
  for (let more = random.below(MOST_LIARS); more > 0; more--)
    liars.push(drawNeighbour(inquiry, random.pick(liars), random));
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

export function drawLies(inquiry: Inquiry, liars: number[], random: Random, range: Range = "anything"): Reports {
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
