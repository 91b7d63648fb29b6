// A column of texts as UTF-8 bytes with offsets. A million texts are two typed arrays, which the garbage collector
// never has to walk. An empty entry stands for a value that is not given.
import { ByteWriter, decodeUtf8 } from "./byte-writer.ts";

export class TextColumn {
  readonly bytes: Uint8Array;
  /** Entry i is the bytes from `starts[i]` up to `starts[i + 1]`. The first start is 0. */
  readonly starts: Int32Array;
  readonly length: number;

  constructor(bytes: Uint8Array, starts: Int32Array) {
    this.bytes = bytes;
    this.starts = starts;
    this.length = starts.length - 1;
  }

  static from(texts: Iterable<string | null | undefined>): TextColumn {
    const builder = new TextColumnBuilder();
    for (const text of texts) builder.push(text ?? "");
    return builder.finish();
  }

  /** "true" for each 1, and nothing for each 0. */
  static fromFlags(flags: Uint8Array): TextColumn {
    return flags.includes(1) ? TextColumn.from(["", "true"]).pick(flags) : TextColumn.blank(flags.length);
  }

  static blank(length: number): TextColumn {
    return new TextColumn(new Uint8Array(0), new Int32Array(length + 1));
  }

  /** The columns one below the other. */
  static join(columns: readonly TextColumn[]): TextColumn {
    if (columns.length === 1) return columns[0];
    const length = columns.reduce((sum, column) => sum + column.length, 0);
    if (columns.every(({ isBlank }) => isBlank)) return TextColumn.blank(length);
    const bytes = new Uint8Array(columns.reduce((sum, { usedBytes }) => sum + usedBytes.length, 0));
    const starts = new Int32Array(length + 1);
    let row = 0;
    for (const column of columns) {
      const offset = starts[row];
      bytes.set(column.usedBytes, offset);
      for (let own = 1; own <= column.length; own++) starts[row + own] = offset + column.starts[own];
      row += column.length;
    }
    return new TextColumn(bytes, starts);
  }

  get usedBytes(): Uint8Array {
    return this.bytes.subarray(0, this.starts[this.length]);
  }

  /** The index of the first entry that is given, or -1. */
  get firstGiven(): number {
    return this.isBlank ? -1 : this.starts.findIndex((start) => start > 0) - 1;
  }

  /** 1 for each entry that is given, and 0 for the others. */
  toFlags(): Uint8Array {
    const flags = new Uint8Array(this.length);
    if (!this.isBlank) for (let index = 0; index < flags.length; index++) flags[index] = this.has(index) ? 1 : 0;
    return flags;
  }

  /** Whether no entry is given. */
  get isBlank(): boolean {
    return this.starts[this.length] === 0;
  }

  has(index: number): boolean {
    return this.starts[index + 1] > this.starts[index];
  }

  at(index: number): string {
    return decodeUtf8(this.bytes, this.starts[index], this.starts[index + 1]);
  }

  /** Whether an entry is the same as the bytes from `start` up to `end`. */
  matches(index: number, bytes: Uint8Array, start: number, end: number): boolean {
    const own = this.starts[index];
    if (this.starts[index + 1] - own !== end - start) return false;
    for (let at = start; at < end; at++) if (this.bytes[own + at - start] !== bytes[at]) return false;
    return true;
  }

  equals(index: number, other: TextColumn, otherIndex: number): boolean {
    return this.matches(index, other.bytes, other.starts[otherIndex], other.starts[otherIndex + 1]);
  }

  /** The entries at these indexes, in their order. A negative index gives an empty entry. */
  pick(indexes: ArrayLike<number>): TextColumn {
    if (this.isBlank) return TextColumn.blank(indexes.length);
    const { bytes, starts } = this;
    // Measuring first lets the processor fetch many scattered entries at once, and spares a growing buffer.
    const ends = new Int32Array(indexes.length + 1);
    for (let at = 0; at < indexes.length; at++) {
      const index = indexes[at];
      ends[at + 1] = index < 0 ? ends[at] : ends[at] + starts[index + 1] - starts[index];
    }
    const picked = new Uint8Array(ends[indexes.length]);
    for (let at = 0; at < indexes.length; at++) {
      if (indexes[at] < 0) continue;
      const shift = starts[indexes[at]] - ends[at];
      for (let byte = ends[at], end = ends[at + 1]; byte < end; byte++) picked[byte] = bytes[byte + shift];
    }
    return new TextColumn(picked, ends);
  }

  /** The entries from `start` up to `end`. They share their bytes with the whole. */
  slice(start: number, end: number): TextColumn {
    const first = this.starts[start];
    const starts = this.starts.subarray(start, end + 1);
    return new TextColumn(
      this.bytes.subarray(first, this.starts[end]),
      first === 0 ? starts : starts.map((offset) => offset - first),
    );
  }

  concat(other: TextColumn): TextColumn {
    return TextColumn.join([this, other]);
  }

  *[Symbol.iterator](): Generator<string> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }
}

export class TextColumnBuilder {
  /** To make an entry of several pieces, write them here and then call `endEntry`. */
  readonly writer = new ByteWriter();
  length = 0;
  private starts: Int32Array;

  constructor(expectedLength = 16) {
    this.starts = new Int32Array(expectedLength + 1);
  }

  push(text: string): void {
    this.writer.write(text);
    this.endEntry();
  }

  /** The bytes must be valid UTF-8. */
  pushBytes(bytes: Uint8Array, start: number, end: number): void {
    this.writer.writeBytes(bytes, start, end);
    this.endEntry();
  }

  pushFrom({ bytes, starts }: TextColumn, index: number): void {
    this.pushBytes(bytes, starts[index], starts[index + 1]);
  }

  endEntry(): void {
    if (++this.length === this.starts.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.starts);
      this.starts = larger;
    }
    this.starts[this.length] = this.writer.length;
  }

  /** Adds empty entries until there are `length`. */
  padTo(length: number): void {
    while (this.length < length) this.endEntry();
  }

  /** The column so far, padded to `length` if that is given. */
  finish(length = this.length): TextColumn {
    if (this.writer.length === 0) return TextColumn.blank(length);
    this.padTo(length);
    return new TextColumn(this.writer.bytes(), this.starts.subarray(0, this.length + 1));
  }
}
