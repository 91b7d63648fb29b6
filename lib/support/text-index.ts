import type { TextColumn } from "./text-column.ts";

export const NOT_FOUND = -1;

/** Differs from run to run, so that no file can be made whose texts all collide. It affects only the speed. */
const SEED = (Math.random() * 2 ** 32) | 0;

const encoder = new TextEncoder();

function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = SEED;
  for (let at = start; at < end; at++) {
    hash = Math.imul(hash ^ bytes[at], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Finds entries of a column by their text, in a hash table with linear probing. Empty entries are left out. */
export class TextIndex {
  /** The entries whose text an earlier entry has too. */
  readonly repeats: number[] = [];
  private readonly column: TextColumn;
  /** Pairs of a hash and 1 more than an entry's index, so that most probes never touch the column. */
  private readonly table: Int32Array;

  /** Indexes the entries from `start` up to `end`. */
  constructor(column: TextColumn, start = 0, end = column.length) {
    const { bytes, starts } = column;
    this.column = column;
    this.table = new Int32Array(2 << (32 - Math.clz32(1.5 * (end - start) + 1)));
    for (let index = start; index < end; index++) {
      if (!column.has(index)) continue;
      const hash = hashBytes(bytes, starts[index], starts[index + 1]);
      const place = this.probe(hash, bytes, starts[index], starts[index + 1]);
      if (this.table[place + 1] !== 0) this.repeats.push(index);
      else {
        this.table[place] = hash;
        this.table[place + 1] = index + 1;
      }
    }
  }

  /** The index of the first entry with this text, or NOT_FOUND. */
  find(text: string): number {
    const bytes = encoder.encode(text);
    return this.findBytes(bytes, 0, bytes.length);
  }

  findEntry({ bytes, starts }: TextColumn, index: number): number {
    return this.findBytes(bytes, starts[index], starts[index + 1]);
  }

  findBytes(bytes: Uint8Array, start: number, end: number): number {
    return this.table[this.probe(hashBytes(bytes, start, end), bytes, start, end) + 1] - 1;
  }

  /** The place of this text in the table, or the free place where it would go. */
  private probe(hash: number, bytes: Uint8Array, start: number, end: number): number {
    const { table, column } = this;
    const mask = table.length - 1;
    let place = (hash << 1) & mask;
    while (table[place + 1] !== 0) {
      if (table[place] === hash && column.matches(table[place + 1] - 1, bytes, start, end)) break;
      place = (place + 2) & mask;
    }
    return place;
  }
}
