// A long list of a document, and its way into columns. zod defines each row. Rows are validated one at a time, so
// that a million bad rows cost no more than the first few.

import * as z from "zod";
import { limits } from "../limits.ts";
import { type DetailedFault, describeExcess, InputError, parseWith } from "./input-error.ts";
import { type TextColumn, TextColumnBuilder } from "./text-column.ts";

const ROWS_WORTH_COMPILING = 500;

/**
 * Whether zod would take a JSON value and leave its text as it is, so that the bytes can be copied. It is given the
 * inside of a string without escapes, a bare value such as a number, or a list up to the first closing bracket. It may
 * always say no.
 */
export type PlainTest = (bytes: Uint8Array, start: number, end: number, isString: boolean) => boolean;

export interface ListFormat<Name extends string = string> {
  /** A strict object with these fields; or, for a list of bare values, their schema, with the one field "value". */
  readonly row: z.ZodType;
  readonly fields: Readonly<Record<Name, PlainTest>>;
  readonly limit: number;
}

/** Each value as text, and a list as JSON. Null and false are empty, like a missing field. */
export type Columns<Name extends string> = Record<Name, TextColumn>;

export function toEntryText(value: unknown): string {
  if (Array.isArray(value)) return JSON.stringify(value);
  return value === undefined || value === null || value === false ? "" : String(value);
}

/** A list on its way into columns, with the faults of its first bad rows. */
export class ListCollector {
  readonly builders: readonly TextColumnBuilder[];
  length = 0;
  private readonly format: ListFormat;
  private readonly listName: string;
  private readonly names: readonly string[];
  private readonly faults: DetailedFault[] = [];
  private schema: z.ZodType;
  private rowsParsed = 0;

  constructor(format: ListFormat, listName: string) {
    this.format = format;
    this.listName = listName;
    this.names = Object.keys(format.fields);
    this.builders = this.names.map(() => new TextColumnBuilder());
    this.schema = format.row;
  }

  add(input: unknown): void {
    const index = this.length++;
    if (this.faults.length > limits.faultsShown) return;
    if (++this.rowsParsed === ROWS_WORTH_COMPILING) this.schema = compile(this.schema);
    const parsed = this.schema.safeParse(input);
    try {
      this.store(index, parsed.success ? parsed.data : parseWith(this.format.row, input, [this.listName, index]));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.faults.push(...error.details);
    }
  }

  private store(index: number, row: unknown): void {
    const values = (typeof row === "object" ? row : { value: row }) as Record<string, unknown>;
    this.names.forEach((name, field) => {
      const text = toEntryText(values[name]);
      if (text === "") return;
      this.builders[field].padTo(index);
      this.builders[field].push(text);
    });
  }

  /** Throws an InputError if any row was bad. */
  finish(): Columns<string> {
    if (this.faults.length > 0) throw new InputError(this.faults);
    return Object.fromEntries(this.names.map((name, field) => [name, this.builders[field].finish(this.length)]));
  }
}

/** A quicker form of a schema, where the page's security policy lets zod generate code. */
export function compile<Schema extends z.ZodType>(schema: Schema): Schema {
  return z.config().jitless ? schema : (z.compile(schema) as Schema);
}

/** A list as it was given, or as the byte reader collected it. */
export type UncheckedList = readonly unknown[] | ListCollector;

/** Stands for these lists in a document's outline. It checks their lengths, and leaves the rows to `parseLists`. */
export function uncheckedLists<Formats extends Readonly<Record<string, ListFormat>>, const Name extends keyof Formats>(
  formats: Formats,
  names: readonly Name[],
): Record<Name, z.ZodType<UncheckedList>> {
  const isList = (input: unknown): boolean => Array.isArray(input) || input instanceof ListCollector;
  const list = z.custom<UncheckedList>(isList, {
    error: ({ input }) => (input === undefined ? "is missing" : "must be a list"),
  });
  const upTo = ({ limit }: ListFormat) => list.refine((rows) => rows.length <= limit, describeExcess(limit, "entries"));
  return Object.fromEntries(names.map((name) => [name, upTo(formats[name])])) as never;
}

/** Takes the long lists out of an outline, and checks their rows. */
export function parseLists<Name extends string, Outline extends object>(
  formats: Readonly<Record<Name, ListFormat>>,
  outline: Outline,
): { lists: Partial<Record<Name, Columns<string>>>; rest: Omit<Outline, Name> } {
  const lists: Partial<Record<Name, Columns<string>>> = {};
  const rest = { ...outline } as Record<string, unknown>;
  for (const name of Object.keys(formats) as Name[]) {
    const list = rest[name] as UncheckedList | undefined;
    if (list === undefined) continue;
    delete rest[name];
    const collector = list instanceof ListCollector ? list : new ListCollector(formats[name], name);
    if (!(list instanceof ListCollector)) for (const row of list) collector.add(row);
    lists[name] = collector.finish();
  }
  return { lists, rest: rest as Omit<Outline, Name> };
}
