// The short factors that denominators are made of, each under an index. A number is factored by trial division, in a
// few hundred steps at most. What that leaves of a large one is kept whole, as a factor that may be composite.
import { countBits } from "../../market/wholes.ts";

const LARGEST_TRIAL = 2 ** 12;
const TRIAL_PRIMES = listPrimes(LARGEST_TRIAL);

/** In place of a prime, for a factor that is not known to be one. */
export const COMPOSITE = 0;

function listPrimes(largest: number): number[] {
  const isComposite = new Uint8Array(largest + 1);
  const primes: number[] = [];
  for (let number = 2; number <= largest; number++) {
    if (isComposite[number]) continue;
    primes.push(number);
    for (let multiple = number * number; multiple <= largest; multiple += number) isComposite[multiple] = 1;
  }
  return primes;
}

export class Factors {
  /** By index: the factor, the same as a small number if it is prime, and its binary digits. */
  readonly values: bigint[] = [];
  readonly primes: number[] = [];
  readonly bits: number[] = [];
  hasComposites = false;
  private readonly indexes = new Map<bigint | number, number>();

  /** The indexes of some factors whose product is `value`. */
  factorise(value: bigint): number[] {
    const found: number[] = [];
    let long = value;
    for (let at = 0; at < TRIAL_PRIMES.length && long > Number.MAX_SAFE_INTEGER; at++) {
      const prime = BigInt(TRIAL_PRIMES[at]);
      for (; long % prime === 0n; long /= prime) found.push(this.findIndex(TRIAL_PRIMES[at]));
    }
    if (long > Number.MAX_SAFE_INTEGER) return [...found, this.findIndex(long)];
    let rest = Number(long);
    for (const prime of TRIAL_PRIMES) {
      if (prime * prime > rest) break;
      for (; rest % prime === 0; rest /= prime) found.push(this.findIndex(prime));
    }
    if (rest > 1) found.push(this.findIndex(rest <= LARGEST_TRIAL ** 2 ? rest : BigInt(rest)));
    return found;
  }

  /** A prime comes as a number, and any other factor as a bigint. */
  private findIndex(factor: bigint | number): number {
    const known = this.indexes.get(factor);
    if (known !== undefined) return known;
    const isPrime = typeof factor === "number";
    this.hasComposites ||= !isPrime;
    this.indexes.set(factor, this.values.length);
    this.primes.push(isPrime ? factor : COMPOSITE);
    this.bits.push(Math.min(Math.log2(Number(factor)), countBits(BigInt(factor))));
    return this.values.push(BigInt(factor)) - 1;
  }
}
