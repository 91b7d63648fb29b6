// Exact levels, each with a double that is close to it. The doubles settle nearly every comparison in constant time,
// and the fractions settle the rest.
import { compare, type Fraction, gcd, ZERO } from "../../market/fraction.ts";
import { countBits } from "../../market/wholes.ts";

/** Far more than an estimate can be off by, as a share of its value. */
export const TOLERANCE = 2 ** -44;
const LARGEST_ESTIMATE = 1e250;
/** What is kept of a denominator that is too long for a double. */
const ESTIMATE_BITS = 450;

/** A fraction of 0 or more, in lowest terms. */
export interface Level extends Fraction {
  /** NaN where the value is too large or too small for doubles. */
  readonly estimate: number;
}

export const ZERO_LEVEL: Level = { ...ZERO, estimate: 0 };

/** `bits` is about the denominator's length, where the caller knows it. */
export function makeLevel(numerator: bigint, denominator: bigint, bits?: number): Level {
  let estimate = Number(numerator) / Number(denominator);
  if (!isInRange(estimate)) {
    const shift = BigInt(Math.max(0, Math.floor(bits ?? countBits(denominator)) - ESTIMATE_BITS));
    const [above, below] = [Number(numerator >> shift), Number(denominator >> shift)];
    estimate = Math.min(above, below) > 2 ** 64 && isInRange(above / below) ? above / below : Number.NaN;
  }
  return { numerator, denominator, estimate };
}

function isInRange(estimate: number): boolean {
  return estimate < LARGEST_ESTIMATE && estimate > 1 / LARGEST_ESTIMATE;
}

/** The product with a short fraction in lowest terms. */
export function multiplyLevel(level: Level, { numerator, denominator }: Fraction): Level {
  if (numerator === denominator) return level;
  const above = denominator === 1n ? 1n : gcd(level.numerator, denominator);
  const below = numerator === 1n ? 1n : gcd(level.denominator, numerator);
  return makeLevel(
    (level.numerator / above) * (numerator / below),
    (level.denominator / below) * (denominator / above),
  );
}

export function isSameLevel(a: Fraction, b: Fraction): boolean {
  return a.numerator === b.numerator && a.denominator === b.denominator;
}

export interface SortedLevels {
  /** The distinct values, rising. */
  readonly levels: Level[];
  /** For each value given, its place among them. */
  readonly indexOf: Int32Array;
}

/** Sorts levels exactly. It is quickest on a few rising runs, which is how a sweep finds them. */
export function sortLevels(values: readonly Level[]): SortedLevels {
  const estimates = new Float64Array(values.length);
  const order: number[] = [];
  for (let at = 0; at < values.length; at++) {
    estimates[at] = values[at].estimate;
    order.push(at);
  }
  order.sort((a, b) => {
    if (estimates[a] * (1 + TOLERANCE) < estimates[b]) return -1;
    if (estimates[b] * (1 + TOLERANCE) < estimates[a]) return 1;
    return values[a] === values[b] ? 0 : compare(values[a], values[b]);
  });
  const levels: Level[] = [];
  const indexOf = new Int32Array(values.length);
  for (let at = 0; at < order.length; at++) {
    if (at === 0 || !isSameLevel(values[order[at - 1]], values[order[at]])) levels.push(values[order[at]]);
    indexOf[order[at]] = levels.length - 1;
  }
  return { levels, indexOf };
}
