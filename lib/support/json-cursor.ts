// A position in JSON bytes. It finds where values begin and end, and leaves what they mean to its user.
import { viewWords } from "./byte-writer.ts";
import { InputError } from "./input-error.ts";
import { parseJson } from "./json.ts";

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_LIST = 0x5b;
export const CLOSE_LIST = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
export const END = -1;
const BACKSLASH = 0x5c;
const SPACE = 0x20;
const LAST_ASCII = 0x7f;

const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** The bytes at the cursor are not JSON. Its user finds the words and the place. */
export class BrokenJson extends Error {}

/** ASCII text of four bytes or more, ready to be compared four at a time. The last word may overlap the one before. */
export interface Literal {
  readonly length: number;
  readonly words: Int32Array;
}

export function toLiteral(text: string): Literal {
  const { length } = text;
  const view = viewWords(new TextEncoder().encode(text));
  return {
    length,
    words: new Int32Array(Math.ceil(length / 4)).map((_, word) => view.getInt32(Math.min(4 * word, length - 4))),
  };
}

function isSpace(byte: number): boolean {
  return byte === SPACE || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

export class JsonCursor {
  readonly bytes: Uint8Array;
  readonly words: DataView;
  at = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.words = viewWords(bytes);
  }

  /** Skips white space, and gives the byte after it, or END. */
  peek(): number {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte > SPACE || !isSpace(byte)) return byte;
    }
    return END;
  }

  /** Steps over `byte` if it comes next. */
  accept(byte: number): boolean {
    if (this.bytes[this.at] !== byte && this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  expect(byte: number): void {
    if (!this.accept(byte)) throw new BrokenJson();
  }

  /** Steps over `text` if it stands right at the cursor. */
  acceptText({ length, words }: Literal): boolean {
    const { at } = this;
    if (at + length > this.bytes.length) return false;
    const last = words.length - 1;
    for (let word = 0; word < last; word++) if (this.words.getInt32(at + 4 * word) !== words[word]) return false;
    if (this.words.getInt32(at + length - 4) !== words[last]) return false;
    this.at = at + length;
    return true;
  }

  /** Steps over the string at the cursor. Says whether its inside is its text: no escape, and no control character. */
  skipString(): boolean {
    const { bytes } = this;
    const start = this.at;
    let isLiteral = true;
    let isAscii = true;
    for (let at = start + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte > QUOTE && byte <= LAST_ASCII && byte !== BACKSLASH) continue;
      if (byte === QUOTE) {
        this.at = at + 1;
        if (!isAscii) this.decode(start, at);
        return isLiteral;
      }
      if (byte > LAST_ASCII) isAscii = false;
      if (byte === BACKSLASH) at++;
      if (byte === BACKSLASH || byte < SPACE) isLiteral = false;
    }
    throw new BrokenJson();
  }

  /** Steps over a number or a word, whether it is valid or not. */
  skipBareValue(): void {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte <= SPACE || byte === COMMA || byte === CLOSE_OBJECT || byte === CLOSE_LIST) return;
    }
  }

  /** Parses the value at the cursor, which lies inside `depth` objects and lists. */
  readValue(depth: number): unknown {
    const first = this.peek();
    const start = this.at;
    if (first === QUOTE) this.skipString();
    else if (first === OPEN_OBJECT || first === OPEN_LIST) this.skipContainer();
    else this.skipBareValue();
    return this.parse(start, this.at, depth);
  }

  parse(start: number, end: number, depth: number): unknown {
    const text = this.decode(start, end);
    // parseJson would take this for a byte order mark.
    if (text.startsWith("\uFEFF")) throw new BrokenJson();
    try {
      return parseJson(text, depth);
    } catch (error) {
      throw error instanceof InputError ? new BrokenJson() : error;
    }
  }

  decode(start: number, end: number): string {
    try {
      return strictDecoder.decode(this.bytes.subarray(start, end));
    } catch {
      throw new BrokenJson();
    }
  }

  private skipContainer(): void {
    const { bytes } = this;
    let open = 0;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte === QUOTE) this.skipString();
      else this.at++;
      if (byte === OPEN_OBJECT || byte === OPEN_LIST) open++;
      else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) open--;
      if (open === 0) return;
    }
    throw new BrokenJson();
  }
}
