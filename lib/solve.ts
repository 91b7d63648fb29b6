import * as z from "zod";
import { roundToLots } from "./lots/round-to-lots.ts";
import { idSchema } from "./market/fields.ts";
import type { Market } from "./market/market.ts";
import { lotSchema, type MarketInput, type NetworkInput, type PeriodInput, RULES } from "./market/market-schema.ts";
import { toNetwork } from "./market/network.ts";
import { parseMarket } from "./market/read-market.ts";
import type { AnyResult, NetworkResult, PeriodResult, Result } from "./market/result-schema.ts";
import { acceptLots, acceptProof, type Clearing } from "./proof/clearing.ts";
import type { Proof } from "./proof/proof.ts";
import { Rejection } from "./proof/rejection.ts";
import { toResult } from "./proof/write-result.ts";
import { findProof } from "./solver/find-proof.ts";
import type { Progress } from "./solver/split-components.ts";
import { parseWith } from "./support/input-error.ts";

const FIRST_DRAW = "0";

const optionsSchema = z.strictObject({
  rule: z.enum(RULES).optional(),
  lot: lotSchema.optional(),
  draw: idSchema.optional(),
});

/** `rule` and `lot` override the market's own. `draw` seeds the choice of which links are rounded up to a lot. */
export type SolveOptions = z.input<typeof optionsSchema>;

export interface ClearOptions extends SolveOptions {
  readonly progress?: Progress | undefined;
  /** A proof to try before solving, such as that of the last round. It is checked like any other. */
  readonly knownProof?: Proof | undefined;
}

/**
 * Clears a market. The result is exact, and the checker has accepted it. Throws an InputError for a bad market.
 *
 * @example
 * const { links } = solve({
 *   nodes: [{ id: "port", supply: 7 }, { id: "town", demand: 9 }],
 *   links: [{ from: "port", to: "town", capacity: 5 }],
 * });
 * links[0].allocation; // "5"
 */
export function solve(market: MarketInput, options?: SolveOptions): Result;
export function solve(market: PeriodInput, options?: SolveOptions): PeriodResult;
export function solve(market: NetworkInput, options?: SolveOptions): NetworkResult;
export function solve(market: MarketInput | NetworkInput, options?: SolveOptions): AnyResult;
// Last, because `ReturnType<typeof solve>` goes by the last signature.
export function solve(market: MarketInput, options?: SolveOptions): Result;
export function solve(
  market: MarketInput | NetworkInput | PeriodInput,
  options: SolveOptions = {},
): AnyResult | PeriodResult {
  return toResult(clearMarket(parseMarket(market), parseSolveOptions(options)));
}

export function parseSolveOptions(options: SolveOptions): z.output<typeof optionsSchema> {
  return parseWith(optionsSchema, options);
}

export function clearMarket(market: Market, { progress, knownProof, ...options }: ClearOptions = {}): Clearing {
  const { settings } = market;
  const { rule = settings.rule ?? "edge-fair", lot = settings.lot, draw = FIRST_DRAW } = parseSolveOptions(options);
  const network = toNetwork(market);
  const accept = (proof: Proof): Clearing => {
    progress?.("checking", 0);
    return acceptProof(market, network, proof);
  };
  const recalled = knownProof && unlessRejected(() => accept(knownProof));
  const clearing = recalled?.rule === rule ? recalled : accept(findProof(network, rule, progress));
  if (lot === undefined) return clearing;

  progress?.("rounding to lots", 0);
  return acceptLots(clearing, {
    lot,
    draw,
    ...roundToLots(market, network, clearing.proof, clearing.flows, { lot, draw }),
  });
}

function unlessRejected(check: () => Clearing): Clearing | undefined {
  try {
    return check();
  } catch (error) {
    if (error instanceof Rejection) return undefined;
    throw error;
  }
}
