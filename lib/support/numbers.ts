export type Numbers = Uint8Array | Int32Array | Float64Array;

/** Typed arrays of one type, one after the other. */
export function joinNumbers<Type extends Numbers>(type: new (length: number) => Type, parts: readonly Numbers[]): Type {
  const joined = new type(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** 0, 1, 2 and so on. */
export function countUpTo(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let number = 0; number < length; number++) numbers[number] = number;
  return numbers;
}
