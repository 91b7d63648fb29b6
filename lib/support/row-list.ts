// A list of rows that is kept in columns. The one description gives a row as an object, or the list as JSON bytes.
import { ByteWriter, viewWords } from "./byte-writer.ts";
import { TextColumn } from "./text-column.ts";

const CHUNK_BYTES = 2 ** 16;
const LONGEST_ESCAPE = 6;
/** Quotes, a colon and a comma, and room for null or the row's own brackets. */
const PUNCTUATION_A_FIELD = 9;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const SPACE = 0x20;

export interface Field {
  readonly name: string;
  readonly texts: TextColumn;
  /** By row, its entry in `texts`, or a negative number for none. Without this, row i has entry i. */
  readonly entries?: Int32Array | Uint8Array;
  /** Whether the text is JSON already, as a number or `true` is. */
  readonly isBare?: boolean;
  /** Whether a row without a value has null. Otherwise it lacks the field. */
  readonly isNullable?: boolean;
}

const FLAG = TextColumn.from(["", "true"]);

/** A field that is `true` in the rows that have a 1, and missing in the rest. */
export function flagField(name: string, flags: Uint8Array): Field {
  return { name, texts: FLAG, entries: flags, isBare: true };
}

/** A row's entry in the field's texts, or -1 where it has no value. */
export function findEntry({ texts, entries }: Field, row: number): number {
  const entry = entries === undefined ? row : entries[row];
  return entry >= 0 && texts.has(entry) ? entry : -1;
}

export class RowList {
  readonly fields: readonly Field[];
  /** The list is the rows of the columns from `start` up to `end`. */
  readonly start: number;
  readonly end: number;
  private readonly shown: readonly Field[];

  constructor(fields: readonly Field[], start: number, end: number) {
    this.fields = fields;
    this.start = start;
    this.end = end;
    // All of one shape, which keeps the loops over them quick.
    this.shown = fields
      .filter(({ texts, isNullable }) => isNullable || !texts.isBlank)
      .map(({ name, texts, entries, isBare = false, isNullable = false }) => ({
        name,
        texts,
        entries,
        isBare,
        isNullable,
      }));
  }

  /** `row` counts in the columns, not from `start`. */
  rowAt(row: number): Record<string, unknown> {
    const object: Record<string, unknown> = {};
    for (const field of this.shown) {
      const entry = findEntry(field, row);
      if (entry >= 0) object[field.name] = field.isBare ? JSON.parse(field.texts.at(entry)) : field.texts.at(entry);
      else if (field.isNullable) object[field.name] = null;
    }
    return object;
  }

  toJSON(): Record<string, unknown>[] {
    return Array.from({ length: this.end - this.start }, (_, offset) => this.rowAt(this.start + offset));
  }

  /** At least the number of bytes that the list takes as JSON. */
  measure(): number {
    let size = 0;
    for (const { name, texts, entries } of this.shown) {
      const { starts } = texts;
      let length = entries === undefined ? starts[this.end] - starts[this.start] : 0;
      for (let row = this.start; entries !== undefined && row < this.end; row++) {
        if (entries[row] >= 0) length += starts[entries[row] + 1] - starts[entries[row]];
      }
      const growth = needsEscapes(texts) ? LONGEST_ESCAPE : 1;
      size += growth * length + (name.length + PUNCTUATION_A_FIELD) * (this.end - this.start);
    }
    return size;
  }

  /** Returns a function that writes one row as a JSON object. Every row must have some field. */
  rowWriter(writer: ByteWriter): (row: number) => void {
    const encoder = new TextEncoder();
    // Each key comes with the comma before it, and the opening quote where its texts need no escapes.
    const cells = this.shown.map((field) => {
      const isQuoted = !field.isBare && !needsEscapes(field.texts);
      const key = encoder.encode(`,"${field.name}":"   `);
      return { field, isQuoted, key: viewWords(key), keyLength: key.length - 4, words: viewWords(field.texts.bytes) };
    });
    return (row) => {
      const start = writer.length;
      for (let index = 0; index < cells.length; index++) {
        const { field, isQuoted, key, keyLength, words } = cells[index];
        const entry = findEntry(field, row);
        if (entry < 0 && !field.isNullable) continue;
        writer.writeWords(key, keyLength + 4, 0, entry >= 0 && isQuoted ? keyLength + 1 : keyLength);
        const { bytes, starts } = field.texts;
        if (entry < 0) writer.write("null");
        else if (isQuoted || field.isBare) writer.writeWords(words, bytes.length, starts[entry], starts[entry + 1]);
        else writeJsonText(writer, field.texts, entry);
        if (entry >= 0 && isQuoted) writer.writeAscii('"');
      }
      writer.replaceAscii(start, "{");
      writer.writeAscii("}");
    };
  }
}

const escapesByColumn = new WeakMap<TextColumn, boolean>();

function needsEscapes(texts: TextColumn): boolean {
  const answer = escapesByColumn.get(texts) ?? hasEscapes(texts.bytes, 0, texts.starts[texts.length]);
  escapesByColumn.set(texts, answer);
  return answer;
}

function hasEscapes(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    if (bytes[at] < SPACE || bytes[at] === QUOTE || bytes[at] === BACKSLASH) return true;
  }
  return false;
}

/** Writes an entry just as JSON.stringify would. */
export function writeJsonText(writer: ByteWriter, texts: TextColumn, entry: number): void {
  const { bytes, starts } = texts;
  if (hasEscapes(bytes, starts[entry], starts[entry + 1])) {
    writer.write(JSON.stringify(texts.at(entry)));
    return;
  }
  writer.writeAscii('"');
  writer.writeBytes(bytes, starts[entry], starts[entry + 1]);
  writer.writeAscii('"');
}

/** A document as JSON in chunks, one row a line. Its fields may be RowLists, TextColumns or arrays, and hold Int32Arrays. */
export function* writeJsonDocument(document: object): Generator<Uint8Array> {
  const writer = new ByteWriter();
  let opening = "{";
  for (const [name, value] of Object.entries(document)) {
    if (value === undefined) continue;
    writer.write(`${opening}\n${JSON.stringify(name)}:`);
    opening = ",";
    if (value instanceof RowList || value instanceof TextColumn || Array.isArray(value)) {
      yield* writeList(writer, value, "\n");
    } else writer.write(stringify(value));
  }
  writer.write("\n}\n");
  yield writer.take();
}

/** JSON.stringify with an Int32Array as a list. A replacer would be called for each number of a long one. */
function stringify(value: unknown): string {
  if (value instanceof Int32Array) return JSON.stringify(Array.from(value));
  if (!isPlainObject(value)) return JSON.stringify(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${stringify(field)}`)}}`;
}

function isPlainObject(value: unknown): value is object {
  return typeof value === "object" && value !== null && value.constructor === Object;
}

/** A list as JSON in chunks, with `spacing` around its entries. */
export function* writeList(
  writer: ByteWriter,
  list: RowList | TextColumn | ArrayLike<unknown>,
  spacing: string,
): Generator<Uint8Array> {
  const { start, end } = list instanceof RowList ? list : { start: 0, end: list.length };
  let writeEntry: (index: number) => void;
  if (list instanceof RowList) writeEntry = list.rowWriter(writer);
  else if (list instanceof TextColumn) writeEntry = (entry) => writeJsonText(writer, list, entry);
  else writeEntry = (index) => writer.write(JSON.stringify(list[index]));
  const separator = `,${spacing}`;
  writer.writeAscii("[");
  for (let index = start; index < end; index++) {
    writer.write(index === start ? spacing : separator);
    writeEntry(index);
    if (writer.length >= CHUNK_BYTES) yield writer.take();
  }
  writer.write(start === end ? "]" : `${spacing}]`);
}

/** The same document as plain objects and lists. */
export function toPlainDocument(document: object): Record<string, unknown> {
  const toPlain = (value: unknown): unknown => {
    if (value instanceof RowList) return value.toJSON();
    if (value instanceof TextColumn || value instanceof Int32Array) return Array.from<unknown>(value);
    return isPlainObject(value) ? toPlainDocument(value) : value;
  };
  const fields = Object.entries(document).filter(([, value]) => value !== undefined);
  return Object.fromEntries(fields.map(([name, value]) => [name, toPlain(value)]));
}
