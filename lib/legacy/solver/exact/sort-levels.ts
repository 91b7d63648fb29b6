import { compare, type Fraction, ZERO } from "../../../market/fraction.ts";

export const KEY_SCALE = 2 ** 64;

/** A fraction of 0 or more, with a double that never falls as it rises, and so settles nearly every comparison. */
export interface Level extends Fraction {
  /** About the value times KEY_SCALE, and just that for a whole number that a double holds. */
  readonly key: number;
}

export const ZERO_LEVEL: Level = levelOf(ZERO);

export function levelOf({ numerator, denominator }: Fraction): Level {
  return { numerator, denominator, key: Number((numerator << 64n) / denominator) };
}

export interface SortedLevels {
  /** The distinct values, rising. */
  readonly levels: Level[];
  /** For each value given, its place among them. */
  readonly indexOf: Int32Array;
}

/** Sorts levels in lowest terms exactly. It is quickest on a few rising runs, which is how a sweep finds them. */
export function sortLevels(values: readonly Level[]): SortedLevels {
  const keys = new Float64Array(values.length);
  const order: number[] = [];
  for (let at = 0; at < values.length; at++) {
    keys[at] = values[at].key;
    order.push(at);
  }
  const exactly = (a: number, b: number): number =>
    keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : values[a] === values[b] ? 0 : compare(values[a], values[b]);
  order.sort(exactly);
  const levels: Level[] = [];
  const indexOf = new Int32Array(values.length);
  for (let at = 0; at < order.length; at++) {
    if (at === 0 || exactly(order[at - 1], order[at]) !== 0) levels.push(values[order[at]]);
    indexOf[order[at]] = levels.length - 1;
  }
  return { levels, indexOf };
}
