// Refuses a market while its levels are being worked out, before their digits eat the memory. It costs a few running
// totals. The time to find, check and print a level goes with the square of its digits, so that is what is counted.
import { limits } from "../../limits.ts";
import { refuse } from "../../support/input-error.ts";
import { withCommas } from "../../support/text.ts";

const DIGITS_A_BIT = Math.log10(2);
/** A level's numerator is longer than its denominator, and the market's own unit lengthens that too. */
const MOST_DIGITS = limits.levelDigits - 2 * (limits.amountDigits + limits.denominatorDigits);
/** Past this share of the work allowed, the levels still to come are taken to be as long as those so far. */
const SHARE_BEFORE_PROJECTING = 1 / 16;
const ADVICE = "give the weights fewer digits, such as whole numbers from 1 to 100, or from 1 to 10 in a large market";

export class LengthBudget {
  private readonly hasWeights: boolean;
  private bitsHeld = 0;
  private work = 0;
  private workBeforeBatch = 0;

  constructor(hasWeights: boolean) {
    this.hasWeights = hasWeights;
  }

  /** A budget for one attempt at the next batch, which leaves this one as it is. */
  forBatch(): LengthBudget {
    return Object.assign(new LengthBudget(this.hasWeights), this, { workBeforeBatch: this.work });
  }

  /** Counts a level whose denominator has so many bits. `done` is the share of its batch's levels that are found. */
  spend(bits: number, done: number): void {
    const digits = bits * DIGITS_A_BIT;
    if (digits > MOST_DIGITS)
      this.refuse(`this market's exact levels pass the limit of ${withCommas(limits.levelDigits)} digits`);
    this.bitsHeld += bits;
    if (this.bitsHeld > limits.solverBits) this.refuseTooClose();
    this.work += digits ** 2;
    if (!this.hasWeights || this.work < SHARE_BEFORE_PROJECTING * limits.levelWork) return;
    if (this.workBeforeBatch + (this.work - this.workBeforeBatch) / done <= limits.levelWork) return;
    const reached = `they have reached ${withCommas(Math.round(digits))} digits`;
    this.refuse(`this market's weights make its exact levels too long to work out: ${reached}`);
  }

  refuseTooClose(): never {
    const limit = `${withCommas(limits.solverBits / 2 ** 23)} MiB`;
    return this.refuse(
      `this market's levels are so long or so close together that their digits pass the limit of ${limit}`,
    );
  }

  private refuse(message: string): never {
    return refuse("", this.hasWeights ? `${message}; ${ADVICE}` : message);
  }
}

/** Whether so many levels, each with a denominator of so many bits, are within the limits. */
export function fitsBudget(levelCount: number, bits: number): boolean {
  const digits = bits * DIGITS_A_BIT;
  return (
    digits <= MOST_DIGITS && levelCount * bits <= limits.solverBits && levelCount * digits ** 2 <= limits.levelWork
  );
}
