import * as z from "zod";
import { fractionText } from "../market/fraction.ts";
import { parseWith } from "../support/input-error.ts";
import { scheduleLots } from "./lots/round-to-lots.ts";
import { idSchema, lotSchema, type MarketInput, RULES } from "./market/market.ts";
import { type ParsedMarket, parseMarket } from "./market/parse-market.ts";
import type { Result } from "./market/result.ts";
import { checkProof } from "./proof/check.ts";
import { checkLots } from "./proof/check-lots.ts";
import { figuresOf } from "./proof/figures.ts";
import { rankingsDocument } from "./proof/proof.ts";
import { findProof, type Progress } from "./solver/find-proof.ts";

const FIRST_DRAW = "0";

const optionsSchema = z.strictObject({
  rule: z.enum(RULES).optional(),
  lot: lotSchema.optional(),
  draw: idSchema.optional(),
});

/** `rule` and `lot` override the market's own. `draw` seeds the choice of which links are rounded up to a lot. */
export type SolveOptions = z.input<typeof optionsSchema>;

export type { Progress };

/** Clears a market. The result is exact, and the checker has accepted it. Throws an InputError for a bad market. */
export function solve(market: MarketInput, options: SolveOptions = {}): Result {
  return solveParsed(parseMarket(market), options);
}

export function parseSolveOptions(options: SolveOptions): z.output<typeof optionsSchema> {
  return parseWith(optionsSchema, options);
}

export function solveParsed(parsed: ParsedMarket, options: SolveOptions = {}, progress?: Progress): Result {
  const { market, network } = parsed;
  const { rule = market.rule ?? "edge-fair", lot = market.lot, draw = FIRST_DRAW } = parseSolveOptions(options);
  const proof = findProof(network, rule, progress);
  progress?.("checking", 0);
  const flows = checkProof(market, network, proof);
  const { total, ...rows } = figuresOf(market, network, proof, flows);
  const heading = { format: 1, rule, ...(market.unit !== undefined && { unit: market.unit }), total } as const;
  const body = {
    levels: proof.levels.map(fractionText),
    ...rows,
    proof: rankingsDocument(proof, network.supplierCount),
  };
  if (lot === undefined) return { ...heading, ...body };

  progress?.("scheduling lots", 0);
  const schedule = scheduleLots(parsed, proof, flows, { lot, draw });
  const scheduledTotal = checkLots(market, network, proof, flows, { lot, ...schedule });
  for (const [link, row] of rows.links.entries()) row.scheduled = schedule.scheduled[link];
  const inLots = schedule.proof && {
    levels: schedule.proof.levels.map(fractionText),
    ...rankingsDocument(schedule.proof, network.supplierCount),
  };
  return { ...heading, lot, draw, scheduledTotal, ...body, proof: { ...body.proof, ...(inLots && { inLots }) } };
}
