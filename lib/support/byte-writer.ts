const MOST_BYTES_A_CODE_UNIT = 3;

const encoder = new TextEncoder();

/** Builds a document as UTF-8 outside the heap, where the garbage collector never has to walk it. */
export class ByteWriter {
  private buffer: Uint8Array;
  length: number;

  /** It starts with `reserved` zeros. */
  constructor(reserved = 0) {
    this.buffer = new Uint8Array(reserved);
    this.length = reserved;
  }

  write(text: string): void {
    this.makeRoom(MOST_BYTES_A_CODE_UNIT * text.length);
    this.length += encoder.encodeInto(text, this.buffer.subarray(this.length)).written;
  }

  writeAscii(character: string): void {
    this.makeRoom(1);
    this.buffer[this.length++] = character.charCodeAt(0);
  }

  /** Writes some of its own bytes again. */
  repeat(start: number, end: number): void {
    this.makeRoom(end - start);
    this.buffer.copyWithin(this.length, start, end);
    this.length += end - start;
  }

  bytes(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  private makeRoom(more: number): void {
    if (this.length + more <= this.buffer.length) return;
    const larger = new Uint8Array(2 * this.length + more);
    larger.set(this.bytes());
    this.buffer = larger;
  }
}
