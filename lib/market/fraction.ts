/** An exact rational number. The denominator is positive; the terms need not be the lowest. */
export interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
}

export const ZERO: Fraction = { numerator: 0n, denominator: 1n };

export function whole(value: bigint): Fraction {
  return { numerator: value, denominator: 1n };
}

/** The greatest common divisor of any two integers, 0 or more. */
export function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [first < 0n ? -first : first, second < 0n ? -second : second];
  while (b !== 0n) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

/** The least common multiple of two positive integers. */
export function lcm(a: bigint, b: bigint): bigint {
  return a % b === 0n ? a : (a / gcd(a, b)) * b;
}

export function inLowestTerms({ numerator, denominator }: Fraction): Fraction {
  const divisor = gcd(numerator, denominator);
  return { numerator: numerator / divisor, denominator: denominator / divisor };
}

/** The sum, over the least common denominator. Cheap when one denominator divides the other. */
export function add(a: Fraction, b: Fraction): Fraction {
  if (a.denominator === b.denominator) return { numerator: a.numerator + b.numerator, denominator: a.denominator };
  const divisor = gcd(a.denominator, b.denominator);
  const widenA = b.denominator / divisor;
  return {
    numerator: a.numerator * widenA + b.numerator * (a.denominator / divisor),
    denominator: a.denominator * widenA,
  };
}

export function subtract(a: Fraction, b: Fraction): Fraction {
  return add(a, { numerator: -b.numerator, denominator: b.denominator });
}

/** Negative, zero or positive as `a` is less than, equal to or greater than `b`. */
export function compare(a: Fraction, b: Fraction): number {
  const same = a.denominator === b.denominator;
  const left = same ? a.numerator : a.numerator * b.denominator;
  const right = same ? b.numerator : b.numerator * a.denominator;
  return left < right ? -1 : left > right ? 1 : 0;
}

/** "7/3", or "2" for a whole number, in the terms given. */
export function fractionText({ numerator, denominator }: Fraction): string {
  return denominator === 1n ? `${numerator}` : `${numerator}/${denominator}`;
}

const powersOfTen: bigint[] = [];

export function powerOfTen(exponent: number): bigint {
  powersOfTen[exponent] ??= 10n ** BigInt(exponent);
  return powersOfTen[exponent];
}

/** A value of 0 or more as a decimal, rounded down to `places` places, without trailing zeros. */
export function decimalText({ numerator, denominator }: Fraction, places: number): string {
  if (denominator === 1n) return `${numerator}`;
  const digits = `${(numerator * powerOfTen(places)) / denominator}`.padStart(places + 1, "0");
  const point = digits.length - places;
  let end = digits.length;
  while (end > point && digits[end - 1] === "0") end--;
  return end === point ? digits.slice(0, point) : `${digits.slice(0, point)}.${digits.slice(point, end)}`;
}

/** An amount with nothing lost: a decimal where there is one, and otherwise a fraction. */
export function exactText(amount: Fraction): string {
  const lowest = inLowestTerms(amount);
  const places = lowest.denominator.toString(2).length;
  return powerOfTen(places) % lowest.denominator === 0n ? decimalText(lowest, places) : fractionText(lowest);
}

/** Reads text that is already known to be digits, a plain decimal or a fraction. */
export function parseFraction(text: string): Fraction {
  const point = text.indexOf(".");
  if (point >= 0) {
    const numerator = BigInt(text.slice(0, point) + text.slice(point + 1));
    return { numerator, denominator: powerOfTen(text.length - point - 1) };
  }
  const bar = text.indexOf("/");
  if (bar < 0) return whole(BigInt(text));
  return { numerator: BigInt(text.slice(0, bar)), denominator: BigInt(text.slice(bar + 1)) };
}
