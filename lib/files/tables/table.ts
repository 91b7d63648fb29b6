import { TextColumn, TextColumnBuilder } from "../../support/text-column.ts";
import type { Field, TableKind } from "../options.ts";

/** Names the place in the file of a table's row, or of one of its cells. */
export type Locator = (index: number, field?: Field) => string;

/** Values by field, each as JSON would have it. An empty entry is a blank cell. */
export class Table {
  readonly kind: TableKind;
  readonly length: number;
  readonly columns: ReadonlyMap<Field, TextColumn>;
  readonly place: Locator;
  #blank: TextColumn | undefined;

  constructor(kind: TableKind, length: number, columns: ReadonlyMap<Field, TextColumn>, place: Locator) {
    this.kind = kind;
    this.length = length;
    this.columns = columns;
    this.place = place;
  }

  has(field: Field): boolean {
    return this.columns.has(field);
  }

  /** A column that the table lacks is blank. */
  column(field: Field): TextColumn {
    this.#blank ??= TextColumn.blank(this.length);
    return this.columns.get(field) ?? this.#blank;
  }

  /** The same table with some columns added or replaced. */
  withColumns(columns: Iterable<readonly [Field, TextColumn]>, place: Locator = this.place): Table {
    return new Table(this.kind, this.length, new Map([...this.columns, ...columns]), place);
  }

  /** The rows at these indexes, which rise. */
  select(indexes: ArrayLike<number>): Table {
    if (indexes.length === this.length) return this;
    const columns = new Map([...this.columns].map(([field, column]) => [field, column.pick(indexes)]));
    return new Table(this.kind, indexes.length, columns, locatePicked(this.place, indexes));
  }
}

/** A function of its own, so that the closure keeps no columns in memory. */
function locatePicked(place: Locator, indexes: ArrayLike<number>): Locator {
  return (index, field) => place(indexes[index], field);
}

/** The indexes below `length` that pass a test. */
export function findIndexes(length: number, test: (index: number) => boolean): Int32Array {
  const indexes = new Int32Array(length);
  let count = 0;
  for (let index = 0; index < length; index++) if (test(index)) indexes[count++] = index;
  return indexes.subarray(0, count);
}

/** How many of some rising numbers are below a bound. */
export function countBelow(rising: readonly number[], bound: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Replaces the entries for which `replace` gives a text. Where it gives none, the column is not even copied. */
export function replaceEntries(column: TextColumn, replace: (index: number) => string | undefined): TextColumn {
  let builder: TextColumnBuilder | undefined;
  for (let index = 0; index < column.length; index++) {
    const text = replace(index);
    if (text === undefined) {
      builder?.pushFrom(column, index);
      continue;
    }
    builder ??= new TextColumnBuilder(column.length);
    while (builder.length < index) builder.pushFrom(column, builder.length);
    builder.push(text);
  }
  return builder?.finish() ?? column;
}
