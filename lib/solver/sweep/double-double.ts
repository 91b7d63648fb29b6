// Numbers of about 106 bits, each the sum of a double and a far smaller one (Dekker, 1971). Each function gives the
// exact error of one rounded operation, in a few more.

const SPLITTER = 2 ** 27 + 1;

/** What `sum`, the rounded `a + b`, lacks. */
export function sumError(a: number, b: number, sum: number): number {
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

/** What `product`, the rounded `a * b`, lacks. */
export function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
