// A proof that is being checked, with what it is a proof of. Amounts are in the network's whole units, 1 / scale.

import { decimalText, type Fraction, fractionText, inLowestTerms } from "../market/fraction.ts";
import type { Market } from "../market/market.ts";
import type { Network } from "../market/network.ts";
import type { ScaledLevels } from "./levels.ts";
import type { Proof } from "./proof.ts";

/** A longer fraction tells a reader nothing, and its lowest terms can take minutes to find. */
const LONGEST_SHOWN = 1n << 512n;

export interface Claim {
  /** Only for the names in a message. */
  readonly market: Market;
  readonly network: Network;
  readonly proof: Proof;
  readonly levels: ScaledLevels;
}

/** For a message: an amount in the market's own unit. */
export function showAmount({ network }: Claim, { numerator, denominator }: Fraction): string {
  const amount = { numerator, denominator: denominator * network.scale };
  if (denominator <= LONGEST_SHOWN) return fractionText(inLowestTerms(amount));
  const size = { ...amount, numerator: numerator < 0n ? -numerator : numerator };
  return `about ${numerator < 0n ? "-" : ""}${decimalText(size, network.places)}`;
}
