// Refuses a market while its levels are being worked out, as soon as they pass a limit, and so before their digits eat
// the memory. It keeps one running total.
import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import { withCommas } from "../../support/text.ts";

/** A level's numerator is longer than its denominator, and the market's own unit lengthens that too. */
const LONGEST_BITS = Math.log2(10) * (limits.levelDigits - 2 * (limits.amountDigits + limits.denominatorDigits));

export class LengthBudget {
  private bitsHeld = 0;

  /** Counts a level whose denominator has so many bits. */
  spend(bits: number): void {
    if (bits > LONGEST_BITS)
      refuse("", `this market's exact levels pass the limit of ${withCommas(limits.levelDigits)} digits`);
    this.bitsHeld += bits;
    if (this.bitsHeld > limits.solverBits) refuseTooClose();
  }

  copy(): LengthBudget {
    return Object.assign(new LengthBudget(), this);
  }
}

export function refuseTooClose(): never {
  const limit = `${withCommas(limits.solverBits / 2 ** 23)} MiB`;
  return refuse(
    "",
    `this market's levels are so long or so close together that their digits pass the limit of ${limit}`,
  );
}

/** Whether so many levels, each with a denominator of so many bits, are within the limits. */
export function fitsBudget(levelCount: number, bits: number): boolean {
  return bits <= LONGEST_BITS && levelCount * bits <= limits.solverBits;
}
