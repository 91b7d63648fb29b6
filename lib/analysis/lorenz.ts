import { add, compare, type Fraction, ZERO } from "../market/fraction.ts";

/** Which of two lists Lorenz dominates: for every k, its k smallest amounts add up to at least as much. */
type Dominant = "first" | "second" | "equal" | "neither";

const GUARD_BITS = 192n;

/**
 * Compares two lists of the same length. Running sums in fixed point settle nearly every sign, and
 * the exact sum, which can be very long, is worked out only where they are too close to call.
 */
export function findLorenzDominant(
  first: readonly Fraction[],
  second: readonly Fraction[],
  haveEqualSums: boolean,
): Dominant {
  const [a, b] = [sortWithKeys(first), sortWithKeys(second)];
  const signs = new Set<number>([0]);
  let [roughLead, exactLead] = [0n, ZERO];
  const unsummed = new Map<Fraction, bigint>();
  const end = haveEqualSums ? a.length - 1 : a.length;
  for (let k = 0; k < end && signs.size < 3; k++) {
    roughLead += a[k].key - b[k].key;
    unsummed.set(a[k].amount, (unsummed.get(a[k].amount) ?? 0n) + 1n);
    unsummed.set(b[k].amount, (unsummed.get(b[k].amount) ?? 0n) - 1n);
    if (roughLead > k || roughLead < -k) {
      signs.add(roughLead > 0n ? 1 : -1);
      continue;
    }
    for (const [{ numerator, denominator }, times] of unsummed) {
      exactLead = add(exactLead, { numerator: numerator * times, denominator });
      if (exactLead.numerator === 0n) exactLead = ZERO;
    }
    unsummed.clear();
    signs.add(compare(exactLead, ZERO));
  }
  if (signs.has(1)) return signs.has(-1) ? "neither" : "first";
  return signs.has(-1) ? "second" : "equal";
}

/** Amounts in rising order, each with its value in fixed point, rounded down. */
function sortWithKeys(amounts: readonly Fraction[]): { amount: Fraction; key: bigint }[] {
  const keys = new Map<Fraction, bigint>();
  const keyed = amounts.map((amount) => {
    const key = keys.get(amount) ?? (amount.numerator << GUARD_BITS) / amount.denominator;
    keys.set(amount, key);
    return { amount, key };
  });
  return keyed.sort((x, y) => (x.key === y.key ? compare(x.amount, y.amount) : x.key < y.key ? -1 : 1));
}
