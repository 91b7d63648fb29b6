import type { Fraction } from "../../../market/fraction.ts";
import { refuseTooLong } from "./too-long.ts";

/** A prime of the denominator, with its highest power whose remainders are small integers. */
interface Factor {
  readonly prime: number;
  exponent: number;
  readonly chunk: bigint;
  readonly chunkExponent: number;
  readonly powers: bigint[];
}

const LARGEST_CHUNK = 2 ** 30;

/**
 * The one denominator of a batch's sums. It is only ever multiplied by counts of arcs, so its primes are small and
 * known, and a fraction over it is reduced by a few short divisions where Euclid's method would take hundreds of long
 * ones. Each value that it has had is an era.
 */
export class Denominator {
  value = 1n;
  bits = 0;
  era = 0;
  private readonly factors: Factor[] = [];
  private readonly valueIn: bigint[] = [1n];
  /** By era: what brings a numerator from it to the era `widensTo`. */
  private readonly widening: bigint[] = [1n];
  private readonly widensTo: number[] = [0];

  /** A numerator of an earlier era, over the present value. */
  update(numerator: bigint, era: number): bigint {
    if (era === this.era) return numerator;
    if (this.widensTo[era] !== this.era) {
      this.widensTo[era] = this.era;
      this.widening[era] = this.value / this.valueIn[era];
    }
    return numerator * this.widening[era];
  }

  /** The numerator of one of `count` equal shares. The denominator grows where they need it to. */
  share(numerator: bigint, count: number): bigint {
    if (count === 1) return numerator;
    let divisor = count;
    for (let rest = Number(numerator % BigInt(count)); rest !== 0; ) [divisor, rest] = [rest, divisor % rest];
    if (divisor !== count) this.widen(count / divisor);
    return numerator / BigInt(divisor);
  }

  /** A numerator above 0 over the present value, in lowest terms. */
  reduce(numerator: bigint): Fraction {
    let rest = numerator;
    let divisor = 1n;
    for (const factor of this.factors) {
      const { prime, exponent, chunk, chunkExponent } = factor;
      let shared = 0;
      let remainder = Number(rest % chunk) | 0;
      for (; remainder === 0 && shared + chunkExponent <= exponent; shared += chunkExponent) {
        rest /= chunk;
        remainder = Number(rest % chunk) | 0;
      }
      for (; shared < exponent && remainder % prime === 0; shared++) remainder = (remainder / prime) | 0;
      if (shared === 0) continue;
      factor.powers[shared] ??= BigInt(prime) ** BigInt(shared);
      divisor *= factor.powers[shared];
    }
    if (divisor === 1n) return { numerator, denominator: this.value };
    return { numerator: numerator / divisor, denominator: this.value / divisor };
  }

  private widen(multiplier: number): void {
    this.value *= BigInt(multiplier);
    this.bits += Math.log2(multiplier);
    refuseTooLong(this.bits);
    this.valueIn.push(this.value);
    this.widening.push(1n);
    this.widensTo.push(++this.era);
    for (let prime = 2, rest = multiplier; rest > 1; prime = prime * prime > rest ? rest : prime + 1) {
      for (; rest % prime === 0; rest /= prime) this.factorOf(prime).exponent++;
    }
  }

  private factorOf(prime: number): Factor {
    const known = this.factors.find((factor) => factor.prime === prime);
    if (known !== undefined) return known;
    let [chunk, chunkExponent] = [prime, 1];
    for (; chunk * prime <= LARGEST_CHUNK; chunk *= prime) chunkExponent++;
    const factor = { prime, exponent: 0, chunk: BigInt(chunk), chunkExponent, powers: [] };
    this.factors.push(factor);
    return factor;
  }
}
