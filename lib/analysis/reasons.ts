import type { Rule } from "../legacy/market/market.ts";
import type { Allocation } from "../legacy/market/result.ts";
import { bottlenecksOf } from "./bottlenecks.ts";
import { linkSentence } from "./sentences.ts";
import { type MarketOrResult, type RuleOption, resultFor, ruleFor, type Subject, subjectOf } from "./subject.ts";

export interface Reasons {
  readonly rule: Rule;
  readonly unit?: string;
  /** The result's rows, each with its reason in words. A sentence states no amount but its own link's allocation. */
  readonly links: readonly (Allocation & { readonly sentence: string })[];
}

/** Why every link got what it did, in the market's order. */
export function reasons(document: MarketOrResult, options: RuleOption = {}): Reasons {
  return reasonsOfSubject(subjectOf(document), options);
}

export function reasonsOfSubject(subject: Subject, options: RuleOption): Reasons {
  const result = resultFor(subject, ruleFor(subject, options));
  const { list, ofLink } = bottlenecksOf(result, subject.network);
  return {
    rule: result.rule,
    ...(result.unit !== undefined && { unit: result.unit }),
    links: result.links.map((row, link) => ({ ...row, sentence: linkSentence(row, list[ofLink[link]], result) })),
  };
}
