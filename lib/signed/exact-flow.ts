// A link's exact flow as text: a whole number, or a fraction in lowest terms.
import { type Fraction, fractionText, gcd, inLowestTerms, parseFraction } from "../market/fraction.ts";

/** Up to this length, point included, a decimal's digits make an integer that a double holds exactly. */
const SHORT_DECIMAL = 16;

/** The flow of a link that carries its capacity. */
export function spellAsFlow(capacity: string): string {
  const point = capacity.indexOf(".");
  if (point < 0) return capacity;
  if (capacity.length > SHORT_DECIMAL) return fractionText(inLowestTerms(parseFraction(capacity)));
  let numerator = Number(capacity.slice(0, point) + capacity.slice(point + 1));
  let denominator = 10 ** (capacity.length - point - 1);
  for (const prime of [2, 5]) {
    while (numerator % prime === 0 && denominator % prime === 0) {
      numerator /= prime;
      denominator /= prime;
    }
  }
  return `${numerator}/${denominator}`;
}

export function multiplyByWeight(level: string, weight: string | undefined): string {
  return weight === undefined ? level : multiply(level, inLowestTerms(parseFraction(weight)));
}

export function divideByWeight(flow: string, weight: string | undefined): string {
  if (weight === undefined) return flow;
  const { numerator, denominator } = inLowestTerms(parseFraction(weight));
  return multiply(flow, { numerator: denominator, denominator: numerator });
}

/** Cancels each numerator against the other denominator, which avoids a gcd of two long numbers. */
function multiply(text: string, factor: Fraction): string {
  const value = parseFraction(text);
  const above = gcd(value.numerator, factor.denominator);
  const below = gcd(value.denominator, factor.numerator);
  return fractionText({
    numerator: (value.numerator / above) * (factor.numerator / below),
    denominator: (value.denominator / below) * (factor.denominator / above),
  });
}
