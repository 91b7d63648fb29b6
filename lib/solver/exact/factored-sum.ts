// Sums of long fractions, kept in lowest terms without a long gcd.
//
// A denominator is only ever multiplied by a sum of weights, which is short. So each is also kept as a product of
// powers of short factors. A common denominator takes the highest power of each factor, and a fraction is in lowest
// terms once its numerator is coprime to each. Both cost about as much as one long multiplication.
import { type Fraction, gcd } from "../../market/fraction.ts";
import { toBigint } from "../../market/wholes.ts";
import { COMPOSITE, Factors } from "./factors.ts";

/** A higher power of a prime is worked out in bigints. */
const LOW_EXPONENT = 256;
const COMPOSITES_A_DIVISION = 32;
const LONGEST_SLAB = 2 ** 16;

/** A denominator, as pairs of a factor's index and its exponent. They are a stretch of an array that many share. */
export interface Powers {
  readonly slab: Int32Array;
  readonly start: number;
  readonly end: number;
}

export class FactoredSum {
  /** The sum so far, in any terms. */
  numerator = 0n;
  denominator = 1n;
  /** After a division: the binary digits of the denominator. */
  bits = 0;
  private readonly factors = new Factors();
  /** By factor: its exponent in the denominator. Those that have one are listed in `present`. */
  private readonly exponents: number[] = [];
  private present: number[] = [];
  private slab = new Int32Array(0);
  private slabUsed = 0;

  /** Starts a new sum. */
  reset(start: bigint): void {
    for (const index of this.present) this.exponents[index] = 0;
    this.present = [];
    this.numerator = start;
    this.denominator = 1n;
  }

  /** Adds a multiple of an earlier result. Many are quickest in the order in which they were found. */
  add({ numerator, denominator }: Fraction, powers: Powers, multiple: bigint): void {
    if (this.present.length === 0) {
      for (let at = powers.start; at < powers.end; at += 2) this.raise(powers.slab[at], powers.slab[at + 1]);
      this.numerator = this.numerator * denominator + numerator * multiple;
      this.denominator = denominator;
      return;
    }
    this.widenTo(powers);
    const factor = denominator === this.denominator ? multiple : multiple * (this.denominator / denominator);
    this.numerator += numerator * factor;
  }

  /** Ends the sum, which must be above 0, by dividing it and bringing it to lowest terms. */
  divide(divisor: bigint): Powers {
    this.denominator *= divisor;
    this.includeFactors(divisor);
    // Each round looks again only at the factors that the last one cancelled.
    for (let suspects = this.present.slice(); suspects.length > 0; ) {
      const again: number[] = [];
      this.cancelPrimes(suspects, again);
      this.cancelComposites(suspects, again);
      suspects = again;
    }
    return this.takePowers();
  }

  private raise(index: number, by: number): void {
    if (this.exponents[index] === 0) this.present.push(index);
    this.exponents[index] += by;
  }

  private includeFactors(value: bigint): void {
    for (const index of this.factors.factorise(value)) {
      this.exponents[index] ??= 0;
      this.raise(index, 1);
    }
  }

  /** Makes the sum's denominator a multiple of another. */
  private widenTo({ slab, start, end }: Powers): void {
    const { exponents } = this;
    const { primes, values } = this.factors;
    let widening = 1n;
    // Primes are multiplied in a double for as long as that is exact.
    let pending = 1;
    for (let at = start; at < end; at += 2) {
      const index = slab[at];
      const missing = slab[at + 1] - exponents[index];
      if (missing <= 0) continue;
      this.raise(index, missing);
      if (primes[index] === COMPOSITE || missing > LOW_EXPONENT) {
        widening *= values[index] ** toBigint(missing);
        continue;
      }
      for (let count = 0; count < missing; count++) {
        if (pending * primes[index] > Number.MAX_SAFE_INTEGER) {
          widening *= BigInt(pending);
          pending = 1;
        }
        pending *= primes[index];
      }
    }
    if (pending === 1 && widening === 1n) return;
    widening *= toBigint(pending);
    this.numerator *= widening;
    this.denominator *= widening;
  }

  /** Tests as many primes with one long division as a double can hold the product of. */
  private cancelPrimes(suspects: readonly number[], again: number[]): void {
    const { primes } = this.factors;
    let shared = 1n;
    for (let start = 0, end = 0; start < suspects.length; start = end) {
      let product = 1;
      for (; end < suspects.length && product * primes[suspects[end]] <= Number.MAX_SAFE_INTEGER; end++) {
        if (primes[suspects[end]] !== COMPOSITE) product *= primes[suspects[end]];
      }
      const remainder = Number(this.numerator % toBigint(product));
      let divisor = 1;
      for (let at = start; at < end; at++) {
        const prime = primes[suspects[at]];
        if (prime === COMPOSITE || Math.floor(remainder / prime) * prime !== remainder) continue;
        divisor *= prime;
        this.lower(suspects[at], again);
      }
      if (divisor !== 1) shared *= toBigint(divisor);
    }
    this.cancel(shared);
  }

  private cancelComposites(suspects: readonly number[], again: number[]): void {
    const { primes, values } = this.factors;
    if (!this.factors.hasComposites) return;
    const composites = suspects.filter((index) => primes[index] === COMPOSITE);
    for (let start = 0; start < composites.length; start += COMPOSITES_A_DIVISION) {
      const group = composites.slice(start, start + COMPOSITES_A_DIVISION);
      let remainder = this.numerator % group.reduce((product, index) => product * values[index], 1n);
      let shared = 1n;
      for (const index of group) {
        const divisor = gcd(values[index], remainder % values[index]);
        if (divisor === 1n) continue;
        remainder /= divisor;
        shared *= divisor;
        this.lower(index, again);
        // What is left of the factor shares nothing with what is left of the numerator.
        this.includeFactors(values[index] / divisor);
      }
      this.cancel(shared);
    }
  }

  private lower(index: number, again: number[]): void {
    this.exponents[index]--;
    if (this.exponents[index] > 0) again.push(index);
  }

  private cancel(divisor: bigint): void {
    if (divisor === 1n) return;
    this.numerator /= divisor;
    this.denominator /= divisor;
  }

  private takePowers(): Powers {
    const { present, exponents } = this;
    if (this.slabUsed + 2 * present.length > this.slab.length) {
      this.slab = new Int32Array(Math.min(LONGEST_SLAB, 2 * this.slab.length) + 2 * present.length);
      this.slabUsed = 0;
    }
    const start = this.slabUsed;
    let bits = 0;
    for (const index of present) {
      if (exponents[index] === 0) continue;
      this.slab[this.slabUsed++] = index;
      this.slab[this.slabUsed++] = exponents[index];
      bits += exponents[index] * this.factors.bits[index];
      // A factor that was cancelled and came back is in the list twice.
      exponents[index] = 0;
    }
    this.bits = bits;
    return { slab: this.slab, start, end: this.slabUsed };
  }
}
