// Which JSON values are already in the spelling that their schema gives, so that a reader can copy their bytes.
import { limits } from "../limits.ts";
import type { PlainTest } from "../support/list-format.ts";
import { TextColumn } from "../support/text-column.ts";
import { UNLIMITED } from "./amount.ts";

const ZERO = 0x30;
const NINE = 0x39;
const POINT = 0x2e;
const SLASH = 0x2f;
const [OPEN_LIST, COMMA, QUOTE] = Array.from('[,"', (character) => character.charCodeAt(0));
/** Fewer than a 32-bit integer holds. */
const INDEX_DIGITS = 9;

function skipDigits(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] >= ZERO && bytes[at] <= NINE) at++;
  return at;
}

function isWholeNumber(bytes: Uint8Array, start: number, end: number, mostDigits: number): boolean {
  return end > start && end - start <= mostDigits && (bytes[start] !== ZERO || end === start + 1);
}

export const isNeverPlain: PlainTest = () => false;

/** It counts bytes, which is safe: no text has more characters than bytes. */
export function isTextUpTo(length: number): PlainTest {
  return (_, start, end, isString) => isString && end > start && end - start <= length;
}

export function isOneOf(words: readonly string[], areStrings = true): PlainTest {
  const column = TextColumn.from(words);
  return (bytes, start, end, isString) => {
    if (isString !== areStrings) return false;
    for (let word = 0; word < column.length; word++) if (column.matches(word, bytes, start, end)) return true;
    return false;
  };
}

export const isTrue = isOneOf(["true"], false);

export const isPlainIndex: PlainTest = (bytes, start, end, isString) =>
  !isString && skipDigits(bytes, start, end) === end && isWholeNumber(bytes, start, end, INDEX_DIGITS);

/** A decimal without spare zeros, as text or as a number. */
export const isPlainAmount: PlainTest = (bytes, start, end) => {
  const point = skipDigits(bytes, start, end);
  if (!isWholeNumber(bytes, start, point, limits.amountDigits)) return false;
  if (point === end) return true;
  const places = end - point - 1;
  if (bytes[point] !== POINT || places === 0 || places > limits.amountPlaces) return false;
  return skipDigits(bytes, point + 1, end) === end && bytes[end - 1] !== ZERO;
};

const isUnlimited = isOneOf([UNLIMITED]);

export const isPlainCapacity: PlainTest = (bytes, start, end, isString) =>
  isPlainAmount(bytes, start, end, isString) || isUnlimited(bytes, start, end, isString);

export const isPlainWeight: PlainTest = (bytes, start, end, isString) =>
  isPlainAmount(bytes, start, end, isString) && (end > start + 1 || bytes[start] !== ZERO);

/** A whole number from 1 up to a limit, as a number. */
export function isCountUpTo(limit: number): PlainTest {
  const digits = String(limit).length - 1;
  return (bytes, start, end, isString) =>
    isPlainIndex(bytes, start, end, isString) && bytes[start] !== ZERO && end - start <= digits;
}

/** One value, or a list as JSON.stringify writes it. `item` must refuse quotes and commas, and tell bare values from text. */
export function isOneOrList(one: PlainTest, item: PlainTest): PlainTest {
  return (bytes, start, end, isString) => {
    if (isString || bytes[start] !== OPEN_LIST) return one(bytes, start, end, isString);
    let count = 0;
    for (let first = start + 1, at = first; at < end; at++) {
      if (bytes[at] !== COMMA && at < end - 1) continue;
      const quotes = at > first + 1 && bytes[first] === QUOTE && bytes[at - 1] === QUOTE ? 1 : 0;
      if (!item(bytes, first + quotes, at - quotes, quotes === 1)) return false;
      first = at + 1;
      count++;
    }
    return count > 0 && count <= limits.periods;
  };
}

export function isString(test: PlainTest): PlainTest {
  return (bytes, start, end, inQuotes) => inQuotes && test(bytes, start, end, true);
}

/** A whole number or a fraction, as text. */
export const isPlainLevel: PlainTest = (bytes, start, end, isString) => {
  const slash = skipDigits(bytes, start, end);
  if (!isString || slash === start || end - start > 2 * limits.levelDigits) return false;
  if (slash === end) return true;
  return (
    bytes[slash] === SLASH && slash + 1 < end && bytes[slash + 1] !== ZERO && skipDigits(bytes, slash + 1, end) === end
  );
};
