// A proof's levels, and the gaps that stand at them.
import { compare, type Fraction, fractionText, lcm } from "../market/fraction.ts";
import type { Network } from "../market/network.ts";
import { packWholes, type Wholes } from "../market/wholes.ts";
import { quote } from "../support/text.ts";
import { Rejection } from "./rejection.ts";

const SPARE_BITS = 256n;
/** Over one denominator the levels may take this many hex digits, or else this many times their own. */
const FREE_DIGITS = 2 ** 27;
const MOST_GROWTH = 16;

/** A proof's levels in the network's whole units, for each whole unit of weight. */
export class ScaledLevels {
  readonly values: readonly Fraction[];
  /** Each level rounded down: a whole amount is at most a level exactly when it is at most this. */
  private readonly floors: Wholes;

  /** Throws a Rejection unless the levels rise strictly from 0. */
  constructor(levels: readonly Fraction[], { scale, weightScale }: Network) {
    this.values = overOneDenominator(levels, scale, weightScale);
    if (levels[0]?.numerator !== 0n) throw new Rejection("levels", "the first level must be 0");
    for (let index = 1; index < levels.length; index++) {
      if (compare(this.values[index - 1], this.values[index]) < 0) continue;
      const [before, found] = [index - 1, index].map((at) => quote(fractionText(levels[at])));
      throw new Rejection("levels", `levels[${index}] is ${found}, but must be above the level before it, ${before}`);
    }
    this.floors = packWholes(levels.map((level) => (level.numerator * scale) / (level.denominator * weightScale)));
  }

  /** Whether an arc of this weight is full at this level. A negative capacity is unlimited. */
  fills(levelIndex: number, capacity: number | bigint, weight: number | bigint): boolean {
    if (capacity < 0) return false;
    const floor = this.floors[levelIndex];
    if (weight === 1) return capacity <= floor;
    if (typeof capacity === "number" && typeof weight === "number" && typeof floor === "number") {
      // A product is rounded only from 2^53 up, where it is above the capacity either way.
      if (capacity <= weight * floor) return true;
      if (capacity >= weight * (floor + 1)) return false;
    }
    const { numerator, denominator } = this.values[levelIndex];
    return BigInt(capacity) * denominator <= BigInt(weight) * numerator;
  }

  /** What an arc of this weight carries at this level, if it is not full. */
  share(levelIndex: number, weight: number | bigint): Fraction {
    const level = this.values[levelIndex];
    return weight === 1 ? level : { numerator: level.numerator * BigInt(weight), denominator: level.denominator };
  }
}

/**
 * The values times `above / below`. They get one denominator where that is not much longer than the longest of theirs,
 * so that sums of long fractions need no gcd. That changes the speed and nothing else.
 */
function overOneDenominator(values: readonly Fraction[], above: bigint, below: bigint): Fraction[] {
  const longest = values.reduce((most, { denominator }) => (denominator > most ? denominator : most), 1n);
  const ceiling = (longest * longest) << SPARE_BITS;
  let common = longest;
  for (let index = 0; index < values.length && common <= ceiling; index++)
    common = lcm(common, values[index].denominator);
  if (common > ceiling || wouldSwell(values, common)) {
    return values.map(({ numerator, denominator }) => ({
      numerator: numerator * above,
      denominator: denominator * below,
    }));
  }
  const widened = common * above;
  const denominator = common * below;
  return values.map((value) => ({ numerator: value.numerator * (widened / value.denominator), denominator }));
}

/** One long denominator among many short ones would make them all long. */
function wouldSwell(values: readonly Fraction[], common: bigint): boolean {
  const widened = values.length * common.toString(16).length;
  if (widened <= FREE_DIGITS) return false;
  return (
    widened > MOST_GROWTH * values.reduce((digits, { denominator }) => digits + denominator.toString(16).length, 0)
  );
}

/** Returns L(a, b), the lowest gap between two different ranks, in constant time from a sparse table. */
export function indexLowestGaps(gaps: Int32Array): (a: number, b: number) => number {
  const lowestInSpan = [gaps];
  for (let half = 1; 2 * half <= gaps.length; half *= 2) {
    const halves = lowestInSpan[lowestInSpan.length - 1];
    const spans = new Int32Array(halves.length - half);
    for (let at = 0; at < spans.length; at++) spans[at] = Math.min(halves[at], halves[at + half]);
    lowestInSpan.push(spans);
  }
  return (a, b) => {
    const low = Math.min(a, b);
    const high = Math.max(a, b);
    const doublings = 31 - Math.clz32(high - low);
    const spans = lowestInSpan[doublings];
    return Math.min(spans[low], spans[high - (1 << doublings)]);
  };
}
