// Columns of whole numbers, which are doubles wherever those are exact and bigints otherwise.
import { joinNumbers } from "../support/numbers.ts";

/** Whole numbers: doubles where every one is below 2^53, and otherwise bigints. */
export type Wholes = Float64Array | readonly bigint[];

/** The capacity of an unlimited link. Among doubles it is -1, so `capacity[link] < 0` tells in both. */
export const NO_LIMIT = -1n;

const LARGEST_DOUBLE = BigInt(Number.MAX_SAFE_INTEGER);
const SMALL = 256;
const SMALL_BIGINTS = Array.from({ length: 2 * SMALL }, (_, index) => BigInt(index - SMALL));

export function wholeAt(wholes: Wholes, index: number): bigint {
  const value = wholes[index];
  return typeof value === "bigint" ? value : BigInt(value);
}

/** The same numbers, as doubles if they fit. */
export function packWholes(values: readonly bigint[]): Wholes {
  return collectWholes(values.length, (index) => values[index]);
}

/** An exact sum, which stays in a double for as long as that is exact. */
export class WholeSum {
  private small = 0;
  private large = 0n;

  add(value: number | bigint): void {
    if (typeof value === "bigint") this.large += value;
    else if (Math.abs(this.small + value) <= Number.MAX_SAFE_INTEGER) this.small += value;
    else this.large += BigInt(value);
  }

  /** Gives the sum, and starts again from 0. */
  take(): bigint {
    const sum = this.small === 0 ? this.large : this.large + BigInt(this.small);
    this.small = 0;
    this.large = 0n;
    return sum;
  }
}

/** A column of the given entries, in doubles if they all fit. */
export function collectWholes(length: number, entry: (index: number) => bigint): Wholes {
  const doubles = new Float64Array(length);
  for (let index = 0; index < length; index++) {
    const value = entry(index);
    if (value > LARGEST_DOUBLE || value < -LARGEST_DOUBLE) return Array.from({ length }, (_, at) => entry(at));
    doubles[index] = Number(value);
  }
  return doubles;
}

export function pickWholes(column: Wholes, indexes: ArrayLike<number>): Wholes {
  if (!(column instanceof Float64Array)) return Array.from(indexes, (index) => column[index]);
  const picked = new Float64Array(indexes.length);
  for (let at = 0; at < indexes.length; at++) picked[at] = column[indexes[at]];
  return picked;
}

export function joinWholes(...columns: Wholes[]): Wholes {
  if (columns.every((column) => column instanceof Float64Array)) return joinNumbers(Float64Array, columns);
  return ([] as bigint[]).concat(...columns.map(asBigints));
}

export function sumWholes(column: Wholes): bigint {
  const sum = new WholeSum();
  for (let index = 0; index < column.length; index++) sum.add(column[index]);
  return sum.take();
}

/** The nearest doubles. */
export function asDoubles(column: Wholes): Float64Array {
  if (column instanceof Float64Array) return column;
  const doubles = new Float64Array(column.length);
  for (let index = 0; index < column.length; index++) doubles[index] = Number(column[index]);
  return doubles;
}

export function asBigints(column: Wholes): readonly bigint[] {
  return column instanceof Float64Array ? Array.from(column, BigInt) : column;
}

/** The binary digits of a whole number, rounded up to a multiple of four. */
export function countBits(value: bigint): number {
  return 4 * value.toString(16).length;
}

/** 1 where an entry is above 0. */
export function markPositive(column: Wholes): Uint8Array {
  const marks = new Uint8Array(column.length);
  if (!(column instanceof Float64Array)) return marks.map((_, index) => (column[index] > 0n ? 1 : 0));
  for (let index = 0; index < marks.length; index++) marks[index] = column[index] > 0 ? 1 : 0;
  return marks;
}

/** As `BigInt`, but far quicker for the small numbers that most weights are. */
export function toBigint(value: number | bigint): bigint {
  if (typeof value === "bigint") return value;
  return Math.abs(value) < SMALL ? SMALL_BIGINTS[(value + SMALL) | 0] : BigInt(value);
}
