// Sums of long fractions, kept in lowest terms without a long gcd.
//
// A denominator is only ever multiplied by a sum of weights, which is short. So each is also kept as a product of powers
// of short factors. A common denominator takes the highest power of each factor, and a fraction is in lowest terms once
// its numerator is coprime to each. Both cost about as much as one long multiplication.
import { type Fraction, gcd } from "../../market/fraction.ts";
import { countBits, toBigint } from "../wholes.ts";

/** Divisors up to this are split off as primes. What is left of a number past its square may be composite. */
const LARGEST_TRIAL = 2 ** 12;
const FEW_FACTORS = 256;
const LONGEST_SLAB = 2 ** 16;

export interface Factored extends Fraction {
  /** The denominator, as pairs of a factor's index and its exponent. */
  readonly powers: Int32Array;
}

export class FactoredSum {
  /** By index: the factor, and the same as a double if it is known to be prime, or else Infinity. */
  private readonly factors: bigint[] = [];
  private readonly primes: number[] = [];
  private readonly bits: number[] = [];
  private readonly indexes = new Map<bigint | number, number>();
  /** The sum so far. By index: the exponent in its denominator. */
  private numerator = 0n;
  private denominator = 1n;
  private readonly exponents: number[] = [];
  private readonly present: number[] = [];
  private slab = new Int32Array(0);
  private slabUsed = 0;

  /** Starts a new sum. */
  reset(start: bigint): void {
    for (const index of this.present) this.exponents[index] = 0;
    this.present.length = 0;
    this.numerator = start;
    this.denominator = 1n;
  }

  /** Adds a multiple of an earlier result. It is quickest if the shorter ones come first. */
  add({ numerator, denominator, powers }: Factored, multiple: bigint): void {
    if (this.present.length === 0) {
      for (let at = 0; at < powers.length; at += 2) this.raise(powers[at], powers[at + 1]);
      this.numerator = this.numerator * denominator + numerator * multiple;
      this.denominator = denominator;
      return;
    }
    this.widenTo(powers);
    const factor = denominator === this.denominator ? multiple : multiple * (this.denominator / denominator);
    this.numerator += numerator * factor;
  }

  /** The sum so far, in any terms. */
  getValue(): Fraction {
    return { numerator: this.numerator, denominator: this.denominator };
  }

  /** Divides the sum, which must be above 0, and gives it in lowest terms. */
  divide(divisor: bigint): Factored {
    this.denominator *= divisor;
    this.includeFactors(divisor, 1);
    this.reduce();
    return { numerator: this.numerator, denominator: this.denominator, powers: this.copyPowers() };
  }

  /** The binary digits of a result's denominator. */
  countBits({ powers }: Factored): number {
    let bits = 0;
    for (let at = 0; at < powers.length; at += 2) bits += this.bits[powers[at]] * powers[at + 1];
    return bits;
  }

  /** Makes the sum's denominator a multiple of another. */
  private widenTo(powers: Int32Array): void {
    const { exponents, primes } = this;
    let widening = 1n;
    // Primes are multiplied in a double for as long as that is exact.
    let pending = 1;
    for (let at = 0; at < powers.length; at += 2) {
      const index = powers[at];
      const missing = powers[at + 1] - exponents[index];
      if (missing <= 0) continue;
      this.raise(index, missing);
      if (primes[index] === Infinity || missing > FEW_FACTORS) {
        widening *= this.factors[index] ** BigInt(missing);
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

  private raise(index: number, by: number): void {
    if (this.exponents[index] === 0) this.present.push(index);
    this.exponents[index] += by;
  }

  private includeFactors(value: bigint, exponent: number): void {
    if (!Number.isSafeInteger(Number(value))) {
      this.raise(this.findIndex(value, Infinity), exponent);
      return;
    }
    let rest = Number(value);
    for (let trial = 2; trial * trial <= rest && trial <= LARGEST_TRIAL; trial += trial === 2 ? 1 : 2) {
      for (; rest % trial === 0; rest /= trial) this.raise(this.findIndex(trial, trial), exponent);
    }
    if (rest > 1) this.raise(this.findIndex(rest, rest <= LARGEST_TRIAL ** 2 ? rest : Infinity), exponent);
  }

  private findIndex(factor: bigint | number, prime: number): number {
    const known = this.indexes.get(factor);
    if (known !== undefined) return known;
    this.indexes.set(factor, this.factors.length);
    this.primes.push(prime);
    this.exponents.push(0);
    this.bits.push(typeof factor === "number" ? Math.log2(factor) : countBits(factor));
    return this.factors.push(BigInt(factor)) - 1;
  }

  /** Divides out what the numerator shares with the factors. Each round looks only at those that the last one hit. */
  private reduce(): void {
    for (let suspects = this.present; suspects.length > 0; ) {
      const hit: number[] = [];
      this.cancelPrimes(suspects, hit);
      for (const index of suspects.slice()) if (this.primes[index] === Infinity) this.cancelComposite(index, hit);
      suspects = hit;
    }
  }

  /** Tests as many primes with one long division as a double can hold the product of. */
  private cancelPrimes(suspects: readonly number[], hit: number[]): void {
    const { primes, exponents } = this;
    let shared = 1n;
    for (let start = 0, end = 0; start < suspects.length; start = end) {
      let product = 1;
      for (; end < suspects.length; end++) {
        const prime = primes[suspects[end]];
        if (prime === Infinity) continue;
        if (product * prime > Number.MAX_SAFE_INTEGER) break;
        product *= prime;
      }
      const remainder = Number(this.numerator % BigInt(product));
      let divisor = 1;
      for (let at = start; at < end; at++) {
        const index = suspects[at];
        if (primes[index] === Infinity || Math.floor(remainder / primes[index]) * primes[index] !== remainder) continue;
        divisor *= primes[index];
        if (--exponents[index] > 0) hit.push(index);
      }
      if (divisor !== 1) shared *= toBigint(divisor);
    }
    if (shared !== 1n) this.cancel(shared);
  }

  private cancelComposite(index: number, hit: number[]): void {
    const factor = this.factors[index];
    const shared = gcd(factor, this.numerator % factor);
    if (shared === 1n) return;
    this.cancel(shared);
    if (--this.exponents[index] > 0) hit.push(index);
    // What is left of the factor shares nothing with what is left of the numerator.
    this.includeFactors(factor / shared, 1);
  }

  private cancel(divisor: bigint): void {
    this.numerator /= divisor;
    this.denominator /= divisor;
  }

  private copyPowers(): Int32Array {
    const { present, exponents } = this;
    if (this.slabUsed + 2 * present.length > this.slab.length) {
      this.slab = new Int32Array(Math.min(LONGEST_SLAB, 2 * this.slab.length) + 2 * present.length);
      this.slabUsed = 0;
    }
    const start = this.slabUsed;
    for (const index of present) {
      if (exponents[index] === 0) continue;
      this.slab[this.slabUsed++] = index;
      this.slab[this.slabUsed++] = exponents[index];
      // A factor that was cancelled and came back is in the list twice.
      exponents[index] = 0;
    }
    return this.slab.subarray(start, this.slabUsed);
  }
}
