import { linkIdSchema, type Rule } from "../legacy/market/market.ts";
import type { Allocation, Result } from "../legacy/market/result.ts";
import { proofOf } from "../legacy/proof/parse-result.ts";
import { add, exactText, type Fraction, ZERO } from "../market/fraction.ts";
import { groupBy, groupOf } from "../support/group-by.ts";
import { parseWith } from "../support/input-error.ts";
import { type Bottleneck, bottlenecksOf } from "./bottlenecks.ts";
import { type Always, alwaysOf } from "./decompose.ts";
import { indexOfId } from "./find-id.ts";
import { residualOf } from "./old-residual.ts";
import { amountOf, figure, flowOf, isAtPeak, type Outcome, outcomeOf, totalOf } from "./outcome.ts";
import { linkSentence, type NodeReason, nodeReason } from "./sentences.ts";
import { type MarketOrResult, type RuleOption, resultFor, ruleFor, type Subject, subjectOf } from "./subject.ts";

/** A link at one of the nodes whose supply or demand runs out. */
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
  /** The supply or demand that runs out, and the part of it that is left to share. Both are rounded down. */
  readonly amount: string;
  readonly left: string;
  readonly links: readonly Claimant[];
}

type WithReason<Row> = Row & { readonly reason: NodeReason; readonly sentence: string };

export interface Explanation extends Allocation {
  readonly rule: Rule;
  readonly unit?: string;
  readonly lot?: string;
  /** With a lot size, what `scheduled` rounds: the flow, or that of the market with its amounts cut to whole lots. */
  readonly scheduledFrom?: "flow" | "market-in-lots";
  /** The flow, exact. */
  readonly flow: string;
  readonly sentence: string;
  readonly always: Always;
  readonly supplier: WithReason<Result["suppliers"][number]>;
  readonly demander: WithReason<Result["demanders"][number]>;
  readonly bottleneck: BottleneckDetail | null;
}

/** Why one link got what it did. This shows other links' capacities: it is for someone who may see the whole market. */
export function explain(document: MarketOrResult, link: string, options: RuleOption = {}): Explanation {
  return explainSubject(subjectOf(document), link, options);
}

export function explainSubject(subject: Subject, id: string, options: RuleOption): Explanation {
  const { market, network } = subject;
  const rule = ruleFor(subject, options);
  const link = indexOfId(market.links, parseWith(linkIdSchema, id, ["link"]), "link");
  const result = resultFor(subject, rule);
  const outcome = outcomeOf(market, network, proofOf(result));
  const { list, ofLink } = bottlenecksOf(result, network);
  const bottleneck: Bottleneck | undefined = list[ofLink[link]];
  const supplier = result.suppliers[network.from[link]];
  const demander = result.demanders[network.to[link] - network.supplierCount];
  return {
    ...result.links[link],
    rule,
    ...(result.unit !== undefined && { unit: result.unit }),
    ...(result.lot !== undefined && {
      lot: result.lot,
      scheduledFrom: result.proof.inLots ? "market-in-lots" : "flow",
    }),
    flow: exactText(flowOf(outcome, link)),
    sentence: linkSentence(result.links[link], bottleneck, result),
    always: alwaysOf(outcome, residualOf(outcome))(link),
    supplier: { ...supplier, ...nodeReason(supplier, isAtPeak(outcome, network.from[link]), result) },
    demander: { ...demander, ...nodeReason(demander, isAtPeak(outcome, network.to[link]), result) },
    bottleneck: bottleneck === undefined ? null : detailOf(result, outcome, link, bottleneck),
  };
}

function detailOf(result: Result, outcome: Outcome, link: number, { side, limit }: Bottleneck): BottleneckDetail {
  const { network, linkLevel } = outcome;
  const { from, to, peak, supplierCount } = network;
  const level = linkLevel[link];
  const end = side === "supply" ? from : to;
  const linksAt = groupBy(peak.length, from, to);
  const pool = new Set([end[link]]);
  for (const node of pool) {
    for (const other of groupOf(linksAt, node)) if (linkLevel[other] > level) pool.add(from[other]).add(to[other]);
  }
  const nodes = [...pool].sort((a, b) => a - b);
  const suppliers = nodes.filter((node) => node < supplierCount);
  const demanders = nodes.filter((node) => node >= supplierCount);
  const amountAt = (node: number): Fraction =>
    isAtPeak(outcome, node) ? amountOf(network, peak[node]) : totalOf(outcome, node);
  const links = result.links.flatMap((row, other): Claimant[] => {
    if (!pool.has(end[other])) return [];
    if (row.level === null) return [{ ...row, role: "full" }];
    return [{ ...row, role: row.level === level ? "shares" : row.level > level ? "needed" : "held" }];
  });
  const share = outcome.levels[level];
  const sharers = BigInt(links.filter(({ role }) => role === "shares").length);
  return {
    side,
    limit,
    suppliers: suppliers.map((node) => result.suppliers[node].id),
    demanders: demanders.map((node) => result.demanders[node - supplierCount].id),
    amount: figure(network, (side === "supply" ? suppliers : demanders).map(amountAt).reduce(add, ZERO)),
    left: figure(network, { ...share, numerator: share.numerator * sharers }),
    links,
  };
}
