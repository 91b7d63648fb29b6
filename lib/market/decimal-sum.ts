import { limits } from "../limits.ts";
import { decodeUtf8 } from "../support/byte-writer.ts";
import type { TextColumn } from "../support/text-column.ts";
import { UNLIMITED } from "./amount.ts";
import { decimalText, parseFraction, powerOfTen } from "./fraction.ts";

const [MINUS, POINT, SLASH, ZERO, NINE] = Array.from("-./09", (character) => character.charCodeAt(0));
const encoder = new TextEncoder();

/**
 * An exact sum of decimals, fractions and "unlimited". An empty term is 0, and one may begin with a minus. Each term is
 * first cut to `places` decimal places. For speed it adds digit by digit, and carries only at the end.
 */
export class DecimalSum {
  /** By position, from the last place that an amount can have upwards. */
  private readonly digitSums: number[] = [];
  private isUnlimited = false;

  add(term: string, places: number = limits.amountPlaces): this {
    const bytes = encoder.encode(term);
    this.addBytes(bytes, 0, bytes.length, places);
    return this;
  }

  addEntry({ bytes, starts }: TextColumn, entry: number, places: number): void {
    this.addBytes(bytes, starts[entry], starts[entry + 1], places);
  }

  private addBytes(bytes: Uint8Array, first: number, end: number, places: number): void {
    const sign = first < end && bytes[first] === MINUS ? -1 : 1;
    const start = sign < 0 ? first + 1 : first;
    let point = start;
    while (point < end && bytes[point] >= ZERO && bytes[point] <= NINE) point++;
    if (point < end && bytes[point] !== POINT) {
      if (bytes[point] !== SLASH) this.isUnlimited = true;
      else this.add((sign < 0 ? "-" : "") + decimalText(parseFraction(decodeUtf8(bytes, start, end)), places));
      return;
    }
    const { digitSums } = this;
    let position = limits.amountPlaces + point - start;
    while (digitSums.length < position) digitSums.push(0);
    for (let at = start; at < Math.min(end, point + 1 + places); at++) {
      if (at !== point) digitSums[--position] += sign * (bytes[at] - ZERO);
    }
  }

  toString(): string {
    if (this.isUnlimited) return UNLIMITED;
    const addDigit = (total: bigint, sum: number, at: number) =>
      sum === 0 ? total : total + BigInt(sum) * powerOfTen(at);
    const total = this.digitSums.reduce(addDigit, 0n);
    const size = { numerator: total < 0n ? -total : total, denominator: powerOfTen(limits.amountPlaces) };
    return (total < 0n ? "-" : "") + decimalText(size, limits.amountPlaces);
  }
}

/** The decimal places of an entry. A fraction has none. */
export function countEntryPlaces({ bytes, starts }: TextColumn, entry: number): number {
  const end = starts[entry + 1];
  for (let at = starts[entry]; at < end; at++) if (bytes[at] === POINT) return end - at - 1;
  return 0;
}
