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

  static blank(length: number): TextColumn {
    return new TextColumn(new Uint8Array(0), new Int32Array(length + 1));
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
    const builder = new TextColumnBuilder(indexes.length);
    for (let at = 0; at < indexes.length; at++) {
      if (indexes[at] < 0) builder.push("");
      else builder.pushFrom(this, indexes[at]);
    }
    return builder.finish();
  }

  concat(other: TextColumn): TextColumn {
    const offset = this.starts[this.length];
    const bytes = new Uint8Array(offset + other.starts[other.length]);
    bytes.set(this.bytes.subarray(0, offset));
    bytes.set(other.bytes.subarray(0, bytes.length - offset), offset);
    const starts = new Int32Array(this.length + other.length + 1);
    starts.set(this.starts);
    for (let index = 1; index <= other.length; index++) starts[this.length + index] = offset + other.starts[index];
    return new TextColumn(bytes, starts);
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
