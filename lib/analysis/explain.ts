// Why links got what they did: `explain` for one link in detail, and `reasons` for all of them in a sentence each.
import { add, exactText, ZERO } from "../market/fraction.ts";
import { hasTwoLists } from "../market/market.ts";
import type { Rule } from "../market/market-schema.ts";
import type { NetworkResult, Result } from "../market/result-schema.ts";
import type { Clearing } from "../proof/clearing.ts";
import { FULL, type Prices } from "../proof/proof.ts";
import { findBottlenecks } from "./bottlenecks.ts";
import { type Bottleneck, causeAt } from "./cause.ts";
import { findCheapestCycle } from "./cheapest-cycle.ts";
import { type Always, findFixedLinks } from "./decompose.ts";
import { explainStocks, type LinkRuns, listRuns, type StockReason } from "./link-runs.ts";
import { writeLinkSentences } from "./link-sentences.ts";
import { findLink, nodeName, type RowKey } from "./names.ts";
import { arcFlow, arcState, CARRIES, figure, HAS_ROOM } from "./outcome.ts";
import { type LinkInPeriod, linkInPeriod, nodeInPeriod } from "./period-rows.ts";
import { SIDES, sideArc } from "./reach.ts";
import { findClosedLinks, findRegion } from "./region.ts";
import { buildResidual, buildResidualForRule } from "./residual.ts";
import { type NodeReason, nodeReason } from "./sentences.ts";
import { Shortfalls } from "./shortfall.ts";
import {
  type AnyDocument,
  chooseRuleAndPeriod,
  clearSubject,
  type MarketOrResult,
  type NetworkOrResult,
  type PeriodOption,
  type PeriodsOrResult,
  parseSubject,
  type RuleOption,
  type Subject,
  unitField,
} from "./subject.ts";

/** A link that draws on a bottleneck. */
export interface Claimant extends LinkInPeriod {
  /**
   * It `shares` the last of it; or it is `full`; or it is `needed` at more than the share, to serve the bottleneck's
   * nodes on the other side; or it is `held` below the share by something else.
   */
  readonly role: "shares" | "full" | "needed" | "held";
}

/** With periods, a node is given by its id and period. */
export interface BottleneckDetail<Node = string> extends Pick<Bottleneck, "side" | "limit"> {
  readonly suppliers: readonly Node[];
  readonly demanders: readonly Node[];
  /** In a network, the full links that bring goods to those nodes or, on the demand side, take them on. */
  readonly fullLinks?: readonly LinkInPeriod[];
  /** What runs out, with those links' flows, and the part of it that is left to share. Both are rounded down. */
  readonly amount: string;
  readonly left: string;
  readonly links: readonly Claimant[];
}

/** The cheapest way to bring an empty link into use while the total stays. */
export interface CheaperRoute {
  /** What each unit on the link would add to the total cost, exact. */
  readonly extraCost: string;
  /** The links that carry those units instead. */
  readonly links: readonly LinkInPeriod[];
  /** With periods or priorities, present where that way would cost no more but for costs of 1 that nobody set. */
  readonly byUnsetCosts?: true;
}

type WithReason<Row> = Row & { readonly reason: NodeReason; readonly sentence: string };

interface LinkExplanation<Node = string> extends LinkInPeriod {
  readonly rule: Rule;
  readonly unit?: string;
  readonly lot?: string;
  /** With a lot size, what `scheduled` rounds: the flow, or that of the market with its amounts cut to whole lots. */
  readonly scheduledFrom?: "flow" | "market-in-lots";
  /** The flow, exact. */
  readonly flow: string;
  readonly sentence: string;
  readonly always: Always;
  readonly bottleneck: BottleneckDetail<Node> | null;
  /** Present where the link is empty because it would cost more. */
  readonly cheaperRoute?: CheaperRoute;
  /** Present where links without capacity cut it off from every supply, or every demand. */
  readonly closedLinks?: readonly LinkInPeriod[];
}

export interface Explanation extends LinkExplanation {
  readonly supplier: WithReason<Result["suppliers"][number]>;
  readonly demander: WithReason<Result["demanders"][number]>;
}

export interface NetworkExplanation extends LinkExplanation {
  readonly fromNode: WithReason<NetworkResult["nodes"][number]>;
  readonly toNode: WithReason<NetworkResult["nodes"][number]>;
}

/** One link in one period. */
export interface PeriodExplanation extends LinkExplanation<RowKey> {
  readonly period: string;
  readonly fromNode: WithReason<NetworkResult["nodes"][number] & RowKey>;
  /** In the period of arrival. After the last period it is a store's closing, or else null. */
  readonly toNode: WithReason<NetworkResult["nodes"][number] & RowKey> | null;
}

/** One link over all the periods. */
export interface RunsExplanation extends LinkRuns {
  readonly rule: Rule;
  readonly unit?: string;
  /** Its opening amounts that arrive in time, and then its closing. */
  readonly stocks: readonly StockReason[];
}

export type AnyExplanation = Explanation | NetworkExplanation;
export type DetailedExplanation = AnyExplanation | PeriodExplanation;
type OnePeriod = PeriodOption & { period: string | number };

/**
 * Why one link got what it did. This shows other links' capacities: it is for someone who may see the whole market.
 *
 * @example
 * explain(network, "barge").bottleneck?.fullLinks; // the links further on that hold it back
 */
export function explain(document: MarketOrResult, link: string, options?: RuleOption): Explanation;
// Not first, because a document of type `any` takes the first signature that fits.
export function explain(document: PeriodsOrResult, link: string, options: OnePeriod): PeriodExplanation;
export function explain(document: PeriodsOrResult, link: string, options?: RuleOption): RunsExplanation;
export function explain(document: NetworkOrResult, link: string, options?: RuleOption): NetworkExplanation;
export function explain(document: MarketOrResult | NetworkOrResult, link: string, options?: RuleOption): AnyExplanation;
export function explain(
  document: AnyDocument,
  link: string,
  options?: PeriodOption,
): DetailedExplanation | RunsExplanation;
// Last, because `ReturnType<typeof explain>` goes by the last signature.
export function explain(document: MarketOrResult, link: string, options?: RuleOption): Explanation;
export function explain(
  document: AnyDocument,
  link: string,
  options: PeriodOption = {},
): DetailedExplanation | RunsExplanation {
  return explainLink(parseSubject(document), link, options);
}

export function explainLink(
  subject: Subject,
  id: string,
  options: PeriodOption,
): DetailedExplanation | RunsExplanation {
  const { market } = subject;
  const { rule, period } = chooseRuleAndPeriod(subject, options);
  const row = findLink(market, id);
  const clearing = clearSubject(subject, rule);
  const { network, lots, proof } = clearing;
  const bottlenecks = findBottlenecks(clearing);
  const sentences = writeLinkSentences(clearing, bottlenecks);
  const wording = { rule, ...unitField(market) };
  if (market.settings.periods && period === undefined) {
    return { ...wording, ...listRuns(clearing, sentences, row), stocks: explainStocks(clearing, row) };
  }
  const link = row * network.layout.periodCount + (period ?? 0);
  const cause = causeAt(bottlenecks, link);
  const [start, end] = explainEnds(clearing, link, bottlenecks.atPeak);
  const closedLinks = cause === "off-route" && end !== null ? findClosedLinks(network, link) : [];
  const hasBottleneck = typeof cause === "object" && !sentences.isMisleading(link);
  return {
    ...linkInPeriod(clearing, link),
    ...wording,
    ...(lots && { lot: lots.lot, scheduledFrom: lots.proof ? "market-in-lots" : "flow" }),
    flow: exactText(arcFlow(clearing, link)),
    sentence: sentences.sentence(link),
    always: findFixedLinks(buildResidual(clearing))(link),
    ...(hasTwoLists(market) ? { supplier: start, demander: end } : { fromNode: start, toNode: end }),
    bottleneck: hasBottleneck ? describeBottleneck(clearing, link, cause) : null,
    ...(cause === "dearer" && proof.prices && { cheaperRoute: describeCheaperRoute(clearing, proof.prices, link) }),
    ...(closedLinks.length > 0 && { closedLinks: closedLinks.map((other) => linkInPeriod(clearing, other)) }),
  } as DetailedExplanation;
}

function explainEnds(clearing: Clearing, link: number, atPeak: Uint8Array): (WithReason<RowKey> | null)[] {
  const { market, network } = clearing;
  const shortfalls = network.format === 3 ? new Shortfalls(clearing) : undefined;
  return [network.from[link], network.to[link]].map((node) => {
    const row = nodeInPeriod(clearing, node);
    const side = SIDES.find((own) => arcState(clearing, sideArc(network, own, node)) & HAS_ROOM);
    const why = side && shortfalls?.describe(shortfalls.findCatchment(side, [node]));
    return row && { ...row, ...nodeReason(row, atPeak[node] === 1, unitField(market), why) };
  });
}

function describeBottleneck(
  clearing: Clearing,
  link: number,
  { side, limit }: Bottleneck,
): BottleneckDetail<string | RowKey> {
  const { market, network } = clearing;
  const { linkLevel } = clearing.flows;
  const { nodes, fullLinks, claimants } = findRegion(clearing, link, side);
  const [suppliers, demanders] = SIDES.map((own) =>
    nodes
      .filter((node) => arcState(clearing, sideArc(network, own, node)) & CARRIES)
      .map((node) => nodeName(clearing, node)),
  );
  const spent = nodes.map((node) => sideArc(network, side, node));
  const sumFlows = (arcs: number[]): string =>
    figure(network, arcs.map((arc) => arcFlow(clearing, arc)).reduce(add, ZERO));
  function roleAt(level: number): Claimant["role"] {
    if (level === FULL) return "full";
    return level === linkLevel[link] ? "shares" : level > linkLevel[link] ? "needed" : "held";
  }
  return {
    side,
    limit,
    suppliers,
    demanders,
    ...(!hasTwoLists(market) && { fullLinks: fullLinks.map((other) => linkInPeriod(clearing, other)) }),
    amount: sumFlows(spent.concat(fullLinks)),
    left: sumFlows(claimants.filter((other) => linkLevel[other] === linkLevel[link])),
    links: claimants.map((other) => ({ ...linkInPeriod(clearing, other), role: roleAt(clearing.level[other]) })),
  };
}

function describeCheaperRoute(clearing: Clearing, prices: Prices, link: number): CheaperRoute | undefined {
  const { linkCount, costScale, given, format } = clearing.network;
  const residual = buildResidualForRule(clearing, clearing.rule);
  const cycle = findCheapestCycle(clearing, prices, residual, link);
  if (cycle === undefined) return undefined;
  const lowered = cycle.steps.filter((step) => residual.lowers[step] && step >> 1 < linkCount);
  const unsetCost = [2 * link, ...cycle.steps]
    .filter((step) => step >> 1 < linkCount && !given.cost.has(step >> 1))
    .reduce((sum, step) => (residual.lowers[step] ? sum - costScale : sum + costScale), 0n);
  return {
    extraCost: exactText({ numerator: cycle.cost, denominator: costScale }),
    links: lowered.reverse().map((step) => linkInPeriod(clearing, step >> 1)),
    ...(format === 3 && unsetCost > 0n && unsetCost >= cycle.cost && { byUnsetCosts: true }),
  };
}

export interface Reasons {
  readonly rule: Rule;
  readonly unit?: string;
  /** The result's rows, each with its reason in words. A sentence states no amount but its own link's allocation. */
  readonly links: readonly (LinkInPeriod & { readonly sentence: string })[];
}

/** For a market with periods, each link's runs of periods with one reason. */
export interface PeriodReasons extends Omit<Reasons, "links"> {
  readonly links: readonly LinkRuns[];
}

/**
 * Why every link got what it did, in the market's order.
 *
 * @example
 * reasons(market).links[0].sentence; // "It got all that it offered, 5."
 */
export function reasons(document: MarketOrResult, options?: RuleOption): Reasons;
// Not first, because a document of type `any` takes the first signature that fits.
export function reasons(document: PeriodsOrResult, options: OnePeriod): Reasons;
export function reasons(document: PeriodsOrResult, options?: RuleOption): PeriodReasons;
export function reasons(document: MarketOrResult | NetworkOrResult, options?: RuleOption): Reasons;
export function reasons(document: AnyDocument, options?: PeriodOption): Reasons | PeriodReasons;
// Last, because `ReturnType<typeof reasons>` goes by the last signature.
export function reasons(document: MarketOrResult | NetworkOrResult, options?: RuleOption): Reasons;
export function reasons(document: AnyDocument, options: PeriodOption = {}): Reasons | PeriodReasons {
  return listReasons(parseSubject(document), options);
}

export function listReasons(subject: Subject, options: PeriodOption): Reasons | PeriodReasons {
  const { market } = subject;
  const { rule, period } = chooseRuleAndPeriod(subject, options);
  const clearing = clearSubject(subject, rule);
  const sentences = writeLinkSentences(clearing, findBottlenecks(clearing));
  const wording = { rule, ...unitField(market) };
  const rows = { length: market.links.id.length };
  if (market.settings.periods && period === undefined) {
    return { ...wording, links: Array.from(rows, (_, row) => listRuns(clearing, sentences, row)) };
  }
  const links = Array.from(rows, (_, row) => {
    const link = row * clearing.network.layout.periodCount + (period ?? 0);
    const own = linkInPeriod(clearing, link);
    return Object.assign(own, { sentence: sentences.sentence(link, own) });
  });
  return { ...wording, links };
}
