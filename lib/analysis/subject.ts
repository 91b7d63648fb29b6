// Every analysis takes a market or a result. A result is checked first, and then stands for the market that it clears.
import * as z from "zod";
import { type Market, withoutLots } from "../market/market.ts";
import { type MarketInput, type NetworkInput, type PeriodInput, RULES, type Rule } from "../market/market-schema.ts";
import { findPeriod } from "../market/periods.ts";
import { parseMarket } from "../market/read-market.ts";
import type { NetworkResult, PeriodResult, Result } from "../market/result-schema.ts";
import type { Clearing } from "../proof/clearing.ts";
import { parseResult } from "../proof/read-result.ts";
import { checkResult } from "../proof/verify.ts";
import { clearMarket } from "../solve.ts";
import { parseWith } from "../support/input-error.ts";

export type MarketOrResult = MarketInput | Result;
export type NetworkOrResult = NetworkInput | NetworkResult;
export type PeriodsOrResult = PeriodInput | PeriodResult;
export type AnyDocument = MarketOrResult | NetworkOrResult | PeriodsOrResult;

export interface Subject {
  readonly market: Market;
  /** Present where a result was given. */
  readonly clearing?: Clearing;
}

const ruleOptionSchema = z.strictObject({ rule: z.enum(RULES).optional() });

/** `rule` overrides the market's own. */
export type RuleOption = z.input<typeof ruleOptionSchema>;

const periodOptionSchema = ruleOptionSchema.extend({ period: z.union([z.string().max(40), z.int()]).optional() });

/** `period` is a date or a time within one, or its number from 1. */
export type PeriodOption = z.input<typeof periodOptionSchema>;

export function isResult(document: unknown): boolean {
  return typeof document === "object" && document !== null && "proof" in document;
}

/**
 * Throws an InputError for a document that is neither, and a Rejection for a result that the checker refuses. A round's
 * signature has no bearing on its flows, and is left to `verify`.
 */
export function parseSubject(document: unknown): Subject {
  if (!isResult(document)) return { market: parseMarket(document) };
  const clearing = checkResult(parseResult(document));
  return { market: clearing.market, clearing };
}

export function chooseRule({ market }: Subject, options: RuleOption): Rule {
  return parseWith(ruleOptionSchema, options).rule ?? market.settings.rule ?? "edge-fair";
}

export function chooseRuleAndPeriod(subject: Subject, options: PeriodOption): { rule: Rule; period?: number } {
  const { rule, period } = parseWith(periodOptionSchema, options);
  const { periods } = subject.market.settings;
  return { rule: chooseRule(subject, { rule }), ...(period !== undefined && { period: findPeriod(periods, period) }) };
}

/** A result for that rule needs no solver. */
export function clearSubject({ market, clearing }: Subject, rule: Rule): Clearing {
  return clearing?.rule === rule ? clearing : clearMarket(market, { rule });
}

/** The same, for an analysis that would not look at whole lots. */
export function clearExactly({ market, clearing }: Subject, rule: Rule): Clearing {
  return clearSubject({ market: withoutLots(market), clearing }, rule);
}

/** To spread into an answer, which has the field only where the market does. */
export function unitField({ settings: { unit } }: Market): { unit?: string } {
  return unit === undefined ? {} : { unit };
}
