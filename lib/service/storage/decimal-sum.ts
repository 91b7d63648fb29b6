import { limits } from "../../limits.ts";
import { UNLIMITED } from "../../market/amount.ts";
import { decimalText, parseFraction, powerOfTen } from "../../market/fraction.ts";
import { TextColumn } from "../../support/text-column.ts";

const [POINT, SLASH, ZERO, NINE] = Array.from("./09", (character) => character.charCodeAt(0));

/** Sums decimals exactly, digit by digit from their bytes, and carries only at the end. */
export class DecimalSum {
  /** By position, from the last place that an amount can have upwards. */
  private readonly digitSums: number[] = [];
  private isUnlimited = false;

  /** Adds an entry, rounded down to `places` places. A missing one is 0. */
  add(column: TextColumn, entry: number, places: number): void {
    const { bytes, starts } = column;
    const [start, end] = [starts[entry], starts[entry + 1]];
    let point = start;
    while (point < end && bytes[point] >= ZERO && bytes[point] <= NINE) point++;
    if (point < end && bytes[point] !== POINT) {
      if (bytes[point] === SLASH)
        this.add(TextColumn.from([decimalText(parseFraction(column.at(entry)), places)]), 0, places);
      else this.isUnlimited = true;
      return;
    }
    const { digitSums } = this;
    let position = limits.amountPlaces + point - start;
    while (digitSums.length < position) digitSums.push(0);
    for (let at = start; at < Math.min(end, point + 1 + places); at++) {
      if (at !== point) digitSums[--position] += bytes[at] - ZERO;
    }
  }

  toString(): string {
    if (this.isUnlimited) return UNLIMITED;
    const addDigit = (total: bigint, sum: number, at: number) =>
      sum === 0 ? total : total + BigInt(sum) * powerOfTen(at);
    const numerator = this.digitSums.reduce(addDigit, 0n);
    return decimalText({ numerator, denominator: powerOfTen(limits.amountPlaces) }, limits.amountPlaces);
  }
}

/** The decimal places of an entry. A fraction has none. */
export function countEntryPlaces({ bytes, starts }: TextColumn, entry: number): number {
  const end = starts[entry + 1];
  for (let at = starts[entry]; at < end; at++) if (bytes[at] === POINT) return end - at - 1;
  return 0;
}
