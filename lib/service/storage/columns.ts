// Named columns of equal length, and what can be done to all of them at once.
import { TextColumn } from "../../support/text-column.ts";

export const NUMBER_TYPES = { u8: Uint8Array, i32: Int32Array, f64: Float64Array } as const;

export type NumberType = keyof typeof NUMBER_TYPES;
export type Numbers = Uint8Array | Int32Array | Float64Array;
export type Column = Numbers | TextColumn;
export type Columns = Readonly<Record<string, Column>>;

export function findType(column: Numbers): NumberType {
  if (column instanceof Int32Array) return "i32";
  return column instanceof Float64Array ? "f64" : "u8";
}

function mapColumns<Given extends Columns>(columns: Given, change: (column: Column, name: string) => Column): Given {
  return Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, change(column, name)])) as Given;
}

/** The rows at these indexes, in their order. */
export function pickRows<Given extends Columns>(columns: Given, indexes: Int32Array): Given {
  return mapColumns(columns, (column) => {
    return column instanceof TextColumn ? pickTexts(column, indexes) : pickNumbers(column, indexes);
  });
}

function pickNumbers(column: Numbers, indexes: Int32Array): Numbers {
  const picked = new NUMBER_TYPES[findType(column)](indexes.length);
  for (let at = 0; at < indexes.length; at++) picked[at] = column[indexes[at]];
  return picked;
}

/** Measuring first lets the processor fetch many scattered entries at once, and spares a growing buffer. */
function pickTexts({ bytes, starts, isBlank }: TextColumn, indexes: Int32Array): TextColumn {
  if (isBlank) return TextColumn.blank(indexes.length);
  const ends = new Int32Array(indexes.length + 1);
  for (let at = 0; at < indexes.length; at++) ends[at + 1] = ends[at] + starts[indexes[at] + 1] - starts[indexes[at]];
  const picked = new Uint8Array(ends[indexes.length]);
  for (let at = 0; at < indexes.length; at++) {
    const shift = starts[indexes[at]] - ends[at];
    for (let byte = ends[at], end = ends[at + 1]; byte < end; byte++) picked[byte] = bytes[byte + shift];
  }
  return new TextColumn(picked, ends);
}

/** The rows from `start` up to `end`. They share their memory with the whole. */
export function sliceRows<Given extends Columns>(columns: Given, start: number, end: number): Given {
  return mapColumns(columns, (column) => {
    if (!(column instanceof TextColumn)) return column.subarray(start, end);
    const first = column.starts[start];
    const starts = column.starts.subarray(start, end + 1).map((offset) => offset - first);
    return new TextColumn(column.bytes.subarray(first, column.starts[end]), starts);
  });
}

/** One or more sets of the same columns, one below the other. */
export function joinRows<Given extends Columns>(parts: readonly Given[]): Given {
  if (parts.length === 1) return parts[0];
  return mapColumns(parts[0], (first, name) => {
    const columns = parts.map((part) => part[name]);
    return first instanceof TextColumn ? joinTexts(columns as TextColumn[]) : joinNumbers(columns as Numbers[]);
  });
}

function joinNumbers(columns: readonly Numbers[]): Numbers {
  const joined = new NUMBER_TYPES[findType(columns[0])](columns.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const column of columns) {
    joined.set(column, offset);
    offset += column.length;
  }
  return joined;
}

function joinTexts(columns: readonly TextColumn[]): TextColumn {
  const length = columns.reduce((sum, column) => sum + column.length, 0);
  if (columns.every(({ isBlank }) => isBlank)) return TextColumn.blank(length);
  const starts = new Int32Array(length + 1);
  let row = 0;
  for (const column of columns) {
    const offset = starts[row];
    for (let own = 1; own <= column.length; own++) starts[row + own] = offset + column.starts[own];
    row += column.length;
  }
  return new TextColumn(joinNumbers(columns.map(usedBytes)) as Uint8Array, starts);
}

export function usedBytes({ bytes, starts, length }: TextColumn): Uint8Array {
  return bytes.subarray(0, starts[length]);
}
