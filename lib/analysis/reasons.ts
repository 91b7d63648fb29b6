import type { Rule } from "../market/market-schema.ts";
import type { Allocation } from "../market/result-schema.ts";
import { linkRow } from "../proof/write-result.ts";
import { findBottlenecks } from "./bottlenecks.ts";
import { causeAt } from "./cause.ts";
import { linkSentence } from "./sentences.ts";
import {
  type AnyDocument,
  chooseRule,
  clearSubject,
  parseSubject,
  type RuleOption,
  type Subject,
  unitField,
} from "./subject.ts";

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
