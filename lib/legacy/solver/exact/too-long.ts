import { limits } from "../../../limits.ts";
import { refuse } from "../../../support/input-error.ts";
import { withCommas } from "../../../support/text.ts";

/** A level's numerator is longer than its denominator, and the market's own unit lengthens that too. */
const LONGEST_BITS = Math.log2(10) * (limits.levelDigits - 2 * (limits.amountDigits + limits.denominatorDigits));

/** Refuses a market before its numbers eat the memory. `totalBits` is what they would take together. */
export function refuseTooManyBits(totalBits: number): void {
  if (totalBits <= limits.solverBits) return;
  const limit = `${withCommas(limits.solverBits / 2 ** 23)} MiB`;
  refuse("", `this market's levels are so long or so close together that their digits pass the limit of ${limit}`);
}

/** `verify` would not read such a level. */
export function refuseTooLong(denominatorBits: number): void {
  if (denominatorBits <= LONGEST_BITS) return;
  refuse("", `this market's exact levels pass the limit of ${withCommas(limits.levelDigits)} digits`);
}
