// Turns columns of amounts into whole numbers of one small unit, so that arithmetic on them is exact.
import { limits } from "../limits.ts";
import { refuse } from "../support/input-error.ts";
import { DIGITS_A_DOUBLE_KEEPS } from "../support/json.ts";
import { quote } from "../support/text.ts";
import type { TextColumn } from "../support/text-column.ts";
import { UNLIMITED } from "./amount.ts";
import { lcm, parseFraction, powerOfTen } from "./fraction.ts";
import { NO_LIMIT, packWholes, type Wholes } from "./wholes.ts";

const ZERO = 0x30;
const POINT = 0x2e;
const SLASH = 0x2f;
const FIRST_OF_UNLIMITED = UNLIMITED.charCodeAt(0);

export interface Scale {
  /** Every amount is a whole number of `1 / scale`. */
  readonly scale: bigint;
  /** The most decimal places that any amount has. */
  readonly places: number;
}

/** Throws an InputError where the fractions' common denominator is past the limit. */
export function findScale(columns: readonly TextColumn[]): Scale {
  let places = 0;
  let denominator = 1n;
  for (const column of columns) {
    const { bytes, starts } = column;
    if (!bytes.includes(POINT) && !bytes.includes(SLASH)) continue;
    for (let index = 0; index < column.length; index++) {
      const end = starts[index + 1];
      let mark = starts[index];
      while (mark < end && bytes[mark] >= ZERO) mark++;
      if (mark === end) continue;
      if (bytes[mark] === POINT) places = Math.max(places, end - mark - 1);
      else denominator = widen(denominator, column.at(index));
    }
  }
  return { scale: lcm(denominator, powerOfTen(places)), places };
}

function widen(denominator: bigint, fraction: string): bigint {
  const common = lcm(denominator, parseFraction(fraction).denominator);
  if (common < powerOfTen(limits.denominatorDigits)) return common;
  const limit = `the limit of ${limits.denominatorDigits} digits`;
  return refuse("", `with ${quote(fraction)} the fractions' common denominator passes ${limit}; use decimals`);
}

/** Each amount times `scale`. One that is not given becomes `ifMissing`. */
export function toWholes(column: TextColumn, { scale, places }: Scale, ifMissing = 0n): Wholes {
  const factors = Array.from({ length: places + 1 }, (_, own) => scale / powerOfTen(own));
  const doubles = column.bytes.includes(SLASH) ? undefined : toDoubles(column, factors.map(Number), Number(ifMissing));
  if (doubles !== undefined) return doubles;
  const values: bigint[] = [];
  for (let index = 0; index < column.length; index++) {
    values.push(column.has(index) ? toBigint(column, index, factors) : ifMissing);
  }
  return packWholes(values);
}

/** Undefined unless all are below 2^53. Rounding never takes a number from above that to below, so the test is safe. */
function toDoubles(
  { bytes, starts, length }: TextColumn,
  factors: number[],
  ifMissing: number,
): Float64Array | undefined {
  const doubles = new Float64Array(length);
  for (let index = 0; index < length; index++) {
    const start = starts[index];
    const end = starts[index + 1];
    let value = ifMissing;
    if (start < end && bytes[start] === FIRST_OF_UNLIMITED) value = Number(NO_LIMIT);
    else if (start < end) {
      let digits = 0;
      let places = 0;
      for (let at = start; at < end; at++) {
        if (bytes[at] === POINT) places = end - at - 1;
        else digits = 10 * digits + (bytes[at] - ZERO);
      }
      value = digits * factors[places];
    }
    if (!(value <= Number.MAX_SAFE_INTEGER)) return undefined;
    // Pages of zeros that are never written take no memory.
    if (value !== 0) doubles[index] = value;
  }
  return doubles;
}

/** `factors` has, for each number of decimal places, what scales an amount's digits. */
function toBigint(column: TextColumn, index: number, factors: readonly bigint[]): bigint {
  const { bytes, starts } = column;
  const end = starts[index + 1];
  if (bytes[starts[index]] === FIRST_OF_UNLIMITED) return NO_LIMIT;
  let digits = 0n;
  let run = 0;
  let runLength = 0;
  let places = 0;
  for (let at = starts[index]; at < end; at++) {
    if (bytes[at] === SLASH) {
      const { numerator, denominator } = parseFraction(column.at(index));
      return numerator * (factors[0] / denominator);
    }
    if (bytes[at] === POINT) places = end - at - 1;
    else {
      run = 10 * run + (bytes[at] - ZERO);
      runLength++;
    }
    if (runLength < DIGITS_A_DOUBLE_KEEPS && at + 1 < end) continue;
    digits = digits === 0n ? BigInt(run) : digits * powerOfTen(runLength) + BigInt(run);
    run = 0;
    runLength = 0;
  }
  return factors[places] === 1n ? digits : digits * factors[places];
}
