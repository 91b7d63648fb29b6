// Why links got what they did: `explain` for one link in detail, and `reasons` for all of them in a sentence each.
import { demandArc, supplyArc } from "../market/arcs.ts";
import { add, exactText, ZERO } from "../market/fraction.ts";
import { hasTwoLists } from "../market/market.ts";
import type { Rule } from "../market/market-schema.ts";
import type { Allocation, NetworkResult, NodeResult, Result } from "../market/result-schema.ts";
import type { Clearing } from "../proof/clearing.ts";
import { FULL, type Prices } from "../proof/proof.ts";
import { linkRow, nodeRow } from "../proof/write-result.ts";
import { findBottlenecks } from "./bottlenecks.ts";
import { type Bottleneck, causeAt } from "./cause.ts";
import { findCheapestCycle } from "./cheapest-cycle.ts";
import { type Always, findFixedLinks } from "./decompose.ts";
import { findLink, nodeText } from "./names.ts";
import { arcFlow, arcState, CARRIES, figure } from "./outcome.ts";
import { findClosedLinks, findRegion } from "./region.ts";
import { buildResidual, buildResidualForRule } from "./residual.ts";
import { linkSentence, type NodeReason, nodeReason } from "./sentences.ts";
import {
  type AnyDocument,
  chooseRule,
  clearSubject,
  type MarketOrResult,
  type NetworkOrResult,
  parseSubject,
  type RuleOption,
  type Subject,
  unitField,
} from "./subject.ts";

/** A link that draws on a bottleneck. */
export interface Claimant extends Allocation {
  /**
   * It `shares` the last of it; or it is `full`; or it is `needed` at more than the share, to serve the bottleneck's
   * nodes on the other side; or it is `held` below the share by something else.
   */
  readonly role: "shares" | "full" | "needed" | "held";
}

export interface BottleneckDetail extends Pick<Bottleneck, "side" | "limit"> {
  readonly suppliers: readonly string[];
  readonly demanders: readonly string[];
  /** In a network, the full links that bring goods to those nodes or, on the demand side, take them on. */
  readonly fullLinks?: readonly Allocation[];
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
  readonly links: readonly Allocation[];
}

type WithReason<Row> = Row & { readonly reason: NodeReason; readonly sentence: string };

interface LinkExplanation extends Allocation {
  readonly rule: Rule;
  readonly unit?: string;
  readonly lot?: string;
  /** With a lot size, what `scheduled` rounds: the flow, or that of the market with its amounts cut to whole lots. */
  readonly scheduledFrom?: "flow" | "market-in-lots";
  /** The flow, exact. */
  readonly flow: string;
  readonly sentence: string;
  readonly always: Always;
  readonly bottleneck: BottleneckDetail | null;
  /** Present where the link is empty because it would cost more. */
  readonly cheaperRoute?: CheaperRoute;
  /** Present where links without capacity cut it off from every supply, or every demand. */
  readonly closedLinks?: readonly Allocation[];
}

export interface Explanation extends LinkExplanation {
  readonly supplier: WithReason<Result["suppliers"][number]>;
  readonly demander: WithReason<Result["demanders"][number]>;
}

export interface NetworkExplanation extends LinkExplanation {
  readonly fromNode: WithReason<NetworkResult["nodes"][number]>;
  readonly toNode: WithReason<NetworkResult["nodes"][number]>;
}

export type AnyExplanation = Explanation | NetworkExplanation;

/**
 * Why one link got what it did. This shows other links' capacities: it is for someone who may see the whole market.
 *
 * @example
 * explain(network, "barge").bottleneck?.fullLinks; // the links further on that hold it back
 */
export function explain(document: MarketOrResult, link: string, options?: RuleOption): Explanation;
export function explain(document: NetworkOrResult, link: string, options?: RuleOption): NetworkExplanation;
export function explain(document: AnyDocument, link: string, options?: RuleOption): AnyExplanation;
// Last, because `ReturnType<typeof explain>` goes by the last signature.
export function explain(document: MarketOrResult, link: string, options?: RuleOption): Explanation;
export function explain(document: AnyDocument, link: string, options: RuleOption = {}): AnyExplanation {
  return explainLink(parseSubject(document), link, options);
}

export function explainLink(subject: Subject, id: string, options: RuleOption): AnyExplanation {
  const { market } = subject;
  const rule = chooseRule(subject, options);
  const link = findLink(market, id);
  const clearing = clearSubject(subject, rule);
  const { network, lots, proof } = clearing;
  const bottlenecks = findBottlenecks(clearing);
  const cause = causeAt(bottlenecks, link);
  const row = linkRow(clearing, link);
  const wording = { rule, ...unitField(market) };
  const [start, end] = [network.from[link], network.to[link]].map((node): WithReason<NodeResult> => {
    const own = nodeRow(clearing, node);
    return { ...own, ...nodeReason(own, bottlenecks.atPeak[node] === 1, wording) };
  });
  const closedLinks = cause === "off-route" ? findClosedLinks(network, link) : [];
  return {
    ...row,
    ...wording,
    ...(lots && { lot: lots.lot, scheduledFrom: lots.proof ? "market-in-lots" : "flow" }),
    flow: exactText(arcFlow(clearing, link)),
    sentence: linkSentence(row, cause, wording),
    always: findFixedLinks(buildResidual(clearing))(link),
    ...(hasTwoLists(market) ? { supplier: start, demander: end } : { fromNode: start, toNode: end }),
    bottleneck: typeof cause === "object" ? describeBottleneck(clearing, link, cause) : null,
    ...(cause === "dearer" && proof.prices && { cheaperRoute: describeCheaperRoute(clearing, proof.prices, link) }),
    ...(closedLinks.length > 0 && { closedLinks: closedLinks.map((other) => linkRow(clearing, other)) }),
  } as AnyExplanation;
}

function describeBottleneck(clearing: Clearing, link: number, { side, limit }: Bottleneck): BottleneckDetail {
  const { market, network } = clearing;
  const { linkLevel } = clearing.flows;
  const { nodes, fullLinks, claimants } = findRegion(clearing, link, side);
  const [suppliers, demanders] = [supplyArc, demandArc].map((toArc) =>
    nodes
      .filter((node) => arcState(clearing, toArc(network, node)) & CARRIES)
      .map((node) => nodeText(clearing, node, "id")),
  );
  const spent = nodes.map((node) => (side === "supply" ? supplyArc : demandArc)(network, node));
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
    ...(!hasTwoLists(market) && { fullLinks: fullLinks.map((other) => linkRow(clearing, other)) }),
    amount: sumFlows(spent.concat(fullLinks)),
    left: sumFlows(claimants.filter((other) => linkLevel[other] === linkLevel[link])),
    links: claimants.map((other) => ({ ...linkRow(clearing, other), role: roleAt(clearing.level[other]) })),
  };
}

function describeCheaperRoute(clearing: Clearing, prices: Prices, link: number): CheaperRoute | undefined {
  const { linkCount, costScale } = clearing.network;
  const residual = buildResidualForRule(clearing, clearing.rule);
  const cycle = findCheapestCycle(clearing, prices, residual, link);
  if (cycle === undefined) return undefined;
  const lowered = cycle.steps.filter((step) => residual.lowers[step] && step >> 1 < linkCount);
  return {
    extraCost: exactText({ numerator: cycle.cost, denominator: costScale }),
    links: lowered.reverse().map((step) => linkRow(clearing, step >> 1)),
  };
}

export interface Reasons {
  readonly rule: Rule;
  readonly unit?: string;
  /** The result's rows, each with its reason in words. A sentence states no amount but its own link's allocation. */
  readonly links: readonly (Allocation & { readonly sentence: string })[];
}

/**
 * Why every link got what it did, in the market's order.
 *
 * @example
 * reasons(market).links[0].sentence; // "It got all that it offered, 5."
 */
export function reasons(document: AnyDocument, options: RuleOption = {}): Reasons {
  return listReasons(parseSubject(document), options);
}

export function listReasons(subject: Subject, options: RuleOption): Reasons {
  const clearing = clearSubject(subject, chooseRule(subject, options));
  const bottlenecks = findBottlenecks(clearing);
  const wording = { rule: clearing.rule, ...unitField(subject.market) };
  const links = Array.from(bottlenecks.ofLink, (_, link) => {
    const row = linkRow(clearing, link);
    return Object.assign(row, { sentence: linkSentence(row, causeAt(bottlenecks, link), wording) });
  });
  return { ...wording, links };
}
