// Reads a large JSON document from bytes, with its long lists going straight into columns. No parser on npm does that
// without an object for each row. Only plain rows are read here: any other row, and the rest of the document, goes
// through parseJson and zod, so they decide what is taken and word every refusal.

import * as z from "zod";
import { limits } from "../limits.ts";
import { decodeUtf8 } from "./byte-writer.ts";
import { describeExcess, refuse } from "./input-error.ts";
import { parseJson } from "./json.ts";
import {
  BrokenJson,
  CLOSE_LIST,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  END,
  JsonCursor,
  type Literal,
  OPEN_LIST,
  OPEN_OBJECT,
  QUOTE,
  toLiteral,
} from "./json-cursor.ts";
import { ListCollector, type ListFormat, type PlainTest, toEntryText } from "./list-format.ts";
import { withCommas } from "./text.ts";

const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
const NULL = toLiteral("null");
const NO_FIELD = -1;

/** Parses UTF-8 JSON. Each list that `formats` names at the top of the document comes back as a ListCollector. */
export function scanJson(bytes: Uint8Array, formats: Readonly<Record<string, ListFormat>>): unknown {
  // A Node Buffer is another class, and the loops are quickest when they only ever see one.
  const cursor = new JsonCursor(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length));
  try {
    if (BYTE_ORDER_MARK.every((byte, at) => bytes[at] === byte)) cursor.at = BYTE_ORDER_MARK.length;
    if (cursor.accept(OPEN_OBJECT)) return scanFields(cursor, formats);
  } catch (error) {
    if (!(error instanceof BrokenJson)) throw error;
  }
  return parseAsText(cursor);
}

/** For a document that is broken, or is no object. */
function parseAsText({ bytes, at }: JsonCursor): unknown {
  if (bytes.length > limits.fileBytes) refuse(`byte ${withCommas(at)}`, "broken JSON at or before this place");
  let text: string;
  try {
    text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    refuse("", "is not UTF-8 text");
  }
  return parseJson(text);
}

function scanFields(cursor: JsonCursor, formats: Readonly<Record<string, ListFormat>>): unknown {
  const fields = new Map<string, unknown>();
  while (!cursor.accept(CLOSE_OBJECT)) {
    if (fields.size > 0) cursor.expect(COMMA);
    if (cursor.peek() !== QUOTE) throw new BrokenJson();
    const name = cursor.readValue(1) as string;
    if (fields.has(name)) throw new BrokenJson();
    cursor.expect(COLON);
    const isLongList = Object.hasOwn(formats, name) && cursor.accept(OPEN_LIST);
    fields.set(name, isLongList ? scanList(cursor, formats[name], name) : cursor.readValue(1));
  }
  if (cursor.peek() !== END) throw new BrokenJson();
  return Object.fromEntries(fields);
}

function scanList(cursor: JsonCursor, format: ListFormat, name: string): ListCollector {
  const collector = new ListCollector(format, name);
  const scanner = new RowScanner(cursor, format);
  while (!cursor.accept(CLOSE_LIST)) {
    if (collector.length > 0) cursor.expect(COMMA);
    if (collector.length === format.limit) refuse(name, describeExcess(format.limit, "entries"));
    const start = cursor.at;
    if (scanner.scanRow()) scanner.addTo(collector);
    else {
      cursor.at = start;
      collector.add(cursor.readValue(2));
    }
  }
  return collector;
}

/** Reads a row whose fields are all known, given once and valid. */
class RowScanner {
  private readonly cursor: JsonCursor;
  private readonly isObject: boolean;
  private readonly keys: Literal[];
  private readonly tests: PlainTest[];
  private readonly schemas: z.ZodType[];
  /** One bit for each field. */
  private readonly required: number;
  private readonly nullable: number;
  private found = 0;
  /** The field that last opened a row, and then the one that last followed each field. */
  private readonly successors: Int32Array;
  /** By field: where its bytes are, or else its text. */
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  private readonly texts: (string | undefined)[];

  constructor(cursor: JsonCursor, { row, fields }: ListFormat) {
    const names = Object.keys(fields);
    this.cursor = cursor;
    this.isObject = row instanceof z.ZodObject;
    this.keys = names.map((name) => toLiteral(`"${name}"`));
    this.tests = Object.values(fields);
    this.schemas = names.map((name) => (row instanceof z.ZodObject ? row.shape[name] : row));
    const taking = (value: unknown): number =>
      this.schemas.reduce((bits, schema, field) => (schema.safeParse(value).success ? bits | (1 << field) : bits), 0);
    this.required = 2 ** names.length - 1 - taking(undefined);
    this.nullable = taking(null);
    this.successors = new Int32Array(names.length + 1);
    this.starts = new Int32Array(names.length);
    this.ends = new Int32Array(names.length);
    this.texts = names.map(() => undefined);
  }

  /** False for a row that is not of that kind. The cursor is then anywhere inside it. */
  scanRow(): boolean {
    const { cursor } = this;
    this.found = 0;
    if (!this.isObject) return this.scanValue(0);
    if (!cursor.accept(OPEN_OBJECT)) return false;
    let field = NO_FIELD;
    do {
      const next = this.scanKey(this.successors[field + 1]);
      if (next === NO_FIELD || this.found & (1 << next)) return false;
      this.successors[field + 1] = next;
      field = next;
      if (!cursor.accept(COLON) || !this.scanValue(field)) return false;
    } while (cursor.accept(COMMA));
    return cursor.accept(CLOSE_OBJECT) && (this.found & this.required) === this.required;
  }

  addTo(collector: ListCollector): void {
    const { builders } = collector;
    const { bytes, words } = this.cursor;
    const row = collector.length++;
    for (let field = 0; field < builders.length; field++) {
      if ((this.found & (1 << field)) === 0) continue;
      const text = this.texts[field];
      builders[field].padTo(row);
      if (text === undefined)
        builders[field].writer.writeWords(words, bytes.length, this.starts[field], this.ends[field]);
      else if (text !== "") builders[field].writer.write(text);
      builders[field].endEntry();
    }
  }

  private scanKey(likeliest: number): number {
    const { cursor, keys } = this;
    if (cursor.acceptText(keys[likeliest])) return likeliest;
    cursor.peek();
    for (let field = 0; field < keys.length; field++) if (cursor.acceptText(keys[field])) return field;
    return NO_FIELD;
  }

  private scanValue(field: number): boolean {
    const { cursor } = this;
    const first = cursor.peek();
    if (first === OPEN_OBJECT) return false;
    this.found |= 1 << field;
    const opening = cursor.at;
    const isString = first === QUOTE;
    if (!isString && this.nullable & (1 << field) && cursor.acceptText(NULL)) {
      this.texts[field] = "";
      return true;
    }
    if (first === OPEN_LIST) cursor.at = cursor.bytes.indexOf(CLOSE_LIST, opening) + 1;
    else if (!isString) cursor.skipBareValue();
    else if (!cursor.skipString()) return this.convert(field, cursor.parse(opening, cursor.at, 0));

    const start = isString ? opening + 1 : opening;
    const end = isString ? cursor.at - 1 : cursor.at;
    if (!this.tests[field](cursor.bytes, start, end, isString)) {
      if (isString) return this.convert(field, decodeUtf8(cursor.bytes, start, end));
      cursor.at = opening;
      return this.convert(field, cursor.readValue(3));
    }
    this.starts[field] = start;
    this.ends[field] = end;
    this.texts[field] = undefined;
    return true;
  }

  private convert(field: number, value: unknown): boolean {
    const parsed = this.schemas[field].safeParse(value);
    this.texts[field] = toEntryText(parsed.data);
    return parsed.success;
  }
}
