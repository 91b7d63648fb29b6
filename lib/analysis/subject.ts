// Every analysis takes a market or a result. A result is checked first, and then stands for the market that it clears.
import * as z from "zod";
import { type MarketInput, RULES, type Rule } from "../legacy/market/market.ts";
import { networkOf } from "../legacy/market/network.ts";
import { type ParsedMarket, parseMarket } from "../legacy/market/parse-market.ts";
import type { Result } from "../legacy/market/result.ts";
import { marketOf, parseResult, proofOf } from "../legacy/proof/parse-result.ts";
import { checkResult } from "../legacy/proof/verify.ts";
import { solveParsed } from "../legacy/solve.ts";
import { parseWith } from "../support/input-error.ts";
import { clear, type Outcome, outcomeOf } from "./outcome.ts";

export type MarketOrResult = MarketInput | Result;

export interface Subject extends ParsedMarket {
  readonly result?: Result;
}

const ruleOptionSchema = z.strictObject({ rule: z.enum(RULES).optional() });

/** `rule` overrides the market's own. */
export type RuleOption = z.input<typeof ruleOptionSchema>;

/** Throws an InputError for a document that is neither, and a Rejection for a result that the checker refuses. */
export function subjectOf(document: unknown): Subject {
  if (typeof document !== "object" || document === null || !("proof" in document)) return parseMarket(document);
  // A round's signature has no bearing on its flows, and is left to `verify`.
  const { signed: _, ...unsigned } = document as Record<string, unknown>;
  const result = parseResult(unsigned);
  checkResult(result);
  const market = marketOf(result);
  return { market, network: networkOf(market), result };
}

export function ruleFor({ market }: Subject, options: RuleOption): Rule {
  return parseWith(ruleOptionSchema, options).rule ?? market.rule ?? "edge-fair";
}

/** The subject's result under a rule. */
export function resultFor(subject: Subject, rule: Rule): Result {
  return subject.result?.rule === rule ? subject.result : solveParsed(subject, { rule });
}

/** The subject's flows under a rule. A result for that rule needs no solver. */
export function outcomeFor({ market, network, result }: Subject, rule: Rule): Outcome {
  return result?.rule === rule ? outcomeOf(market, network, proofOf(result)) : clear(market, network, rule);
}
