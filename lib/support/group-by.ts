/** The items with key k are `items[start[k]]` up to, but not including, `items[start[k + 1]]`, in rising order. */
export interface Groups {
  readonly start: Int32Array;
  readonly items: Int32Array;
}

/** Groups the indexes of one or more lists by the keys that stand there. A negative key is in no group. */
export function groupBy(keyCount: number, ...lists: readonly Int32Array[]): Groups {
  const start = new Int32Array(keyCount + 1);
  for (const keys of lists) for (let item = 0; item < keys.length; item++) if (keys[item] >= 0) start[keys[item]]++;
  for (let key = 1; key <= keyCount; key++) start[key] += start[key - 1];
  const items = new Int32Array(start[keyCount]);
  for (const keys of lists) {
    for (let item = keys.length - 1; item >= 0; item--) if (keys[item] >= 0) items[--start[keys[item]]] = item;
  }
  return { start, items };
}

export function groupOf({ start, items }: Groups, key: number): Int32Array {
  return items.subarray(start[key], start[key + 1]);
}
