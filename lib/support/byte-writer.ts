const MOST_BYTES_A_CODE_UNIT = 3;
/** Up to this length a loop is quicker than a call into the engine. */
const SHORT = 32;
const WORD = 4;
const LAST_ASCII = 0x7f;

const encoder = new TextEncoder();
// Without ignoreBOM, a text that begins with U+FEFF would lose it.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The text of the UTF-8 bytes from `start` up to `end`. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  // The engine joins longer strings as ropes, which are slow to use.
  if (end - start > 12) return decoder.decode(bytes.subarray(start, end));
  let text = "";
  for (let at = start; at < end; at++) {
    if (bytes[at] > LAST_ASCII) return decoder.decode(bytes.subarray(start, end));
    text += String.fromCharCode(bytes[at]);
  }
  return text;
}

export function viewWords(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Builds a document as UTF-8 outside the heap, where the garbage collector never has to walk it. */
export class ByteWriter {
  private buffer: Uint8Array = new Uint8Array(0);
  private words: DataView = viewWords(this.buffer);
  length = 0;

  write(text: string): void {
    this.reserve(MOST_BYTES_A_CODE_UNIT * text.length);
    const { buffer, length } = this;
    let copied = 0;
    if (text.length <= SHORT) {
      for (; copied < text.length && text.charCodeAt(copied) <= LAST_ASCII; copied++) {
        buffer[length + copied] = text.charCodeAt(copied);
      }
    }
    this.length += copied === text.length ? copied : encoder.encodeInto(text, buffer.subarray(length)).written;
  }

  writeAscii(character: string): void {
    this.reserve(1);
    this.buffer[this.length++] = character.charCodeAt(0);
  }

  replaceAscii(at: number, character: string): void {
    this.buffer[at] = character.charCodeAt(0);
  }

  writeBytes(bytes: Uint8Array, start = 0, end = bytes.length): void {
    this.reserve(end - start);
    const { buffer, length } = this;
    if (end - start > SHORT) buffer.set(bytes.subarray(start, end), length);
    else for (let at = start; at < end; at++) buffer[length + at - start] = bytes[at];
    this.length += end - start;
  }

  /** The same from a view, four bytes at a time, which is about twice as quick for the short texts of a row. */
  writeWords(source: DataView, sourceLength: number, start: number, end: number): void {
    this.reserve(end - start + WORD);
    const { words, length } = this;
    let at = start;
    for (const last = Math.min(end, sourceLength - WORD + 1); at < last; at += WORD) {
      words.setInt32(length + at - start, source.getInt32(at, true), true);
    }
    for (; at < end; at++) words.setUint8(length + at - start, source.getUint8(at));
    this.length = length + end - start;
  }

  /** A view of what is written so far. */
  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /** A copy of what is written so far. The writer is then empty again. */
  take(): Uint8Array {
    const taken = this.buffer.slice(0, this.length);
    this.length = 0;
    return taken;
  }

  /** Makes sure that so many more bytes fit. */
  reserve(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = new Uint8Array(2 * this.length + more);
    larger.set(this.bytes());
    this.buffer = larger;
    this.words = viewWords(larger);
  }
}
