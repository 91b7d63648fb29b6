// Sums and shares of exact flows, for showing.
import { decimalText, type Fraction, powerOfTen } from "../market/fraction.ts";
import type { Network } from "../market/network.ts";

const GRAIN = powerOfTen(150);

/**
 * A sum in a network's whole units. Exact fractions would grow with every term, so each is rounded up at the 150th
 * place. Rounded down to the places shown, the sum then reads as the exact one does: three thirds are 1.
 */
export class FlowSum {
  private wholes = 0n;
  private grains = 0n;

  add({ numerator, denominator }: Fraction): this {
    if (denominator === 1n) this.wholes += numerator;
    else this.grains += (numerator * GRAIN + denominator - 1n) / denominator;
    return this;
  }

  /** Takes back a term that was added, with its rounding. */
  remove(term: Fraction): void {
    const { wholes, grains } = new FlowSum().add(term);
    this.wholes -= wholes;
    this.grains -= grains;
  }

  get value(): Fraction {
    if (this.grains === 0n) return { numerator: this.wholes, denominator: 1n };
    return { numerator: this.wholes * GRAIN + this.grains, denominator: GRAIN };
  }
}

/** An amount in whole units as a decimal in the market's own unit, rounded down. */
export function showAmount({ scale, places }: Network, { numerator, denominator }: Fraction): string {
  return decimalText({ numerator, denominator: denominator * scale }, places);
}

/** Rounded down to one place, so that "100" means all. All of nothing is 100. */
export function showPercent({ numerator, denominator }: Fraction, all: bigint): string {
  return all === 0n ? "100" : decimalText({ numerator: 100n * numerator, denominator: denominator * all }, 1);
}
