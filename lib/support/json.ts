// JSON.parse is the only parser fast enough for a million links, but it rounds long numbers, lets the last of two
// equal keys win, and says little about an error. One scan beforehand covers the first two, and jsonc-parser is
// called in only to find the place of a fault.

import { printParseErrorCode, visit } from "jsonc-parser";
import { limits } from "../limits.ts";
import { describeExcess, refuse } from "./input-error.ts";
import { quote } from "./text.ts";

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
const NUMBER_CHARACTERS = /[-+.\deE]*/y;
export const DIGITS_A_DOUBLE_KEEPS = 15;
const COLON_AHEAD = /\s*:/y;
const PLAIN_CHARACTERS = /[^"\\]*/y;
const SHORT_STRING = 32;
const [QUOTE, BACKSLASH, COLON, COMMA, MINUS, DIGIT_0, DIGIT_9, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [
  ...'"\\:,-09[]{}',
].map((character) => character.charCodeAt(0));

/**
 * Parses JSON without losing a digit: a number that a double might change comes back as its text. For a piece of a
 * document, `outerDepth` is the number of objects and lists around it.
 */
export function parseJson(source: string, outerDepth = 0): unknown {
  const text = source.startsWith("\uFEFF") ? source.slice(1) : source;
  const { keys, protectedText } = scan(text, outerDepth);
  let value: unknown;
  try {
    value = JSON.parse(protectedText);
  } catch {
    refuseAtFault(text);
  }
  if (countKeys(value) !== keys) refuseAtFault(text);
  return value;
}

/** Counts the keys, quotes the numbers at risk, and refuses a document too large or deep before it is built. */
function scan(text: string, outerDepth: number): { keys: number; protectedText: string } {
  const pieces: string[] = [];
  let [copied, keys, depth, containers] = [0, 0, outerDepth, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      at = endOfString(text, at);
    } else if (code === COLON) keys++;
    else if (code === CLOSE_OBJECT || code === CLOSE_LIST) depth--;
    else if (code === OPEN_OBJECT || code === OPEN_LIST) {
      if (++depth > limits.jsonDepth) refuse(placeAt(text, at), `nested deeper than the limit of ${limits.jsonDepth}`);
      if (++containers > limits.jsonContainers) {
        refuse("", `the document ${describeExcess(limits.jsonContainers, "objects and lists")}`);
      }
    } else if (code === MINUS || (code >= DIGIT_0 && code <= DIGIT_9)) {
      let end = at + 1;
      while (text.charCodeAt(end) >= DIGIT_0 && text.charCodeAt(end) <= DIGIT_9) end++;
      // Most numbers are short and whole, and need no pattern.
      if (end - at <= DIGITS_A_DOUBLE_KEEPS && text.charCodeAt(end) === COMMA) {
        at = end;
        continue;
      }
      const number = textAt(text, at, NUMBER_CHARACTERS);
      const isAtRisk = number.length > DIGITS_A_DOUBLE_KEEPS || /e/i.test(number);
      // A number before a colon is broken JSON, and quotes would turn it into a valid key.
      if (isAtRisk && NUMBER.test(number) && textAt(text, at + number.length, COLON_AHEAD) === "") {
        pieces.push(text.slice(copied, at), `"${number}"`);
        copied = at + number.length;
      }
      at += number.length - 1;
    }
  }
  return { keys, protectedText: pieces.length === 0 ? text : pieces.join("") + text.slice(copied) };
}

function endOfString(text: string, start: number): number {
  // Most strings are short, and a loop is quickest for those. Levels run to thousands of digits.
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) return at;
    if (code === BACKSLASH) at++;
    else if (at - start > SHORT_STRING) at += textAt(text, at + 1, PLAIN_CHARACTERS).length;
  }
  return text.length;
}

function textAt(text: string, at: number, pattern: RegExp): string {
  pattern.lastIndex = at;
  return pattern.test(text) ? text.slice(at, pattern.lastIndex) : "";
}

/** Recurses no deeper than the limit that the scan enforced. */
function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  let keys = 0;
  if (Array.isArray(value)) for (const entry of value) keys += countKeys(entry);
  else for (const key in value) keys += 1 + countKeys((value as Record<string, unknown>)[key]);
  return keys;
}

function placeAt(text: string, offset: number): string {
  let [line, lineStart] = [1, 0];
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", end + 1)) {
    line++;
    lineStart = end + 1;
  }
  return `line ${line}, column ${offset - lineStart + 1}`;
}

function refuseAtFault(text: string): never {
  if (text.trim() === "") refuse("", "is empty; expected JSON");
  const openObjects: Set<string>[] = [];
  visit(
    text,
    {
      onObjectBegin: () => void openObjects.push(new Set()),
      onObjectEnd: () => void openObjects.pop(),
      onObjectProperty(key, offset) {
        const seen = openObjects[openObjects.length - 1];
        if (seen.has(key)) refuse(placeAt(text, offset), `the field ${quote(key)} is given twice`);
        seen.add(key);
      },
      onError(code, offset, length) {
        const cause = printParseErrorCode(code)
          .replace(/\B[A-Z][a-z]/g, " $&")
          .toLowerCase();
        const found = length === 0 ? "the end" : quote(text.slice(offset, offset + length));
        refuse(placeAt(text, offset), `broken JSON: ${cause} at ${found}`);
      },
    },
    { disallowComments: true },
  );
  return refuse("", "broken JSON");
}
