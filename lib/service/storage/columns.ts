// Named columns of equal length, and what can be done to all of them at once.
import { joinNumbers, type Numbers } from "../../support/numbers.ts";
import { TextColumn } from "../../support/text-column.ts";

export const NUMBER_TYPES = { u8: Uint8Array, i32: Int32Array, f64: Float64Array } as const;

export type NumberType = keyof typeof NUMBER_TYPES;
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
    return column instanceof TextColumn ? column.pick(indexes) : pickNumbers(column, indexes);
  });
}

function pickNumbers(column: Numbers, indexes: Int32Array): Numbers {
  const picked = new NUMBER_TYPES[findType(column)](indexes.length);
  for (let at = 0; at < indexes.length; at++) picked[at] = column[indexes[at]];
  return picked;
}

/** The rows from `start` up to `end`. They share their memory with the whole. */
export function sliceRows<Given extends Columns>(columns: Given, start: number, end: number): Given {
  return mapColumns(columns, (column) => {
    return column instanceof TextColumn ? column.slice(start, end) : column.subarray(start, end);
  });
}

/** One or more sets of the same columns, one below the other. */
export function joinRows<Given extends Columns>(parts: readonly Given[]): Given {
  if (parts.length === 1) return parts[0];
  return mapColumns(parts[0], (first, name) => {
    const columns = parts.map((part) => part[name]);
    if (first instanceof TextColumn) return TextColumn.join(columns as TextColumn[]);
    return joinNumbers<Numbers>(NUMBER_TYPES[findType(first)], columns as Numbers[]);
  });
}

/** A column of zeros, with `part` in it from `start` on. */
export function widen<Given extends Numbers>(part: Given, length: number, start = 0): Given {
  const column = new NUMBER_TYPES[findType(part)](length);
  column.set(part, start);
  return column as Given;
}
