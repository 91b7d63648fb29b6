import { limits } from "../../limits.ts";
import { UNLIMITED } from "../../market/amount.ts";
import { fractionOf, lcm, powerOfTen } from "../../market/fraction.ts";
import { type Fault, InputError, refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import type { Market } from "./market.ts";

/** The capacity of an unlimited link. */
export const NO_LIMIT = -1n;

const LEAST_PLACES = 9;

/**
 * A market in numbers. Nodes are numbered suppliers first, then demanders, and every amount is a whole number of
 * `1 / scale`. An amount that is not reported is 0.
 */
export interface Network {
  readonly supplierCount: number;
  /** Each node's supply or demand. */
  readonly peak: readonly bigint[];
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly capacity: readonly bigint[];
  readonly scale: bigint;
  /** The decimal places to which this market's figures are shown. */
  readonly places: number;
}

type Amount = string | null | undefined;

/** Numbers a market whose rows are valid one by one. Throws an InputError where they do not fit together. */
export function networkOf({ suppliers, demanders, links }: Market): Network {
  const faults: Fault[] = [];
  const supplierNumbers = numberNodes(suppliers, "suppliers", 0, faults);
  const demanderNumbers = numberNodes(demanders, "demanders", suppliers.length, faults);
  const from = new Int32Array(links.length);
  const to = new Int32Array(links.length);
  for (let index = 0; index < links.length && faults.length <= limits.faultsShown; index++) {
    const link = links[index];
    from[index] = supplierNumbers.get(link.from) ?? -1;
    to[index] = demanderNumbers.get(link.to) ?? -1;
    if (from[index] < 0)
      faults.push({ place: `links[${index}].from`, message: `unknown supplier ${quote(link.from)}` });
    if (to[index] < 0) faults.push({ place: `links[${index}].to`, message: `unknown demander ${quote(link.to)}` });
  }
  if (faults.length > 0) throw new InputError(faults);

  const peaks = [...suppliers.map(({ supply }) => supply), ...demanders.map(({ demand }) => demand)];
  const capacities = links.map(({ capacity }) => capacity);
  const { scale, places } = commonScale([peaks, capacities]);
  const scaled = (amount: Amount): bigint => {
    if (amount == null) return 0n;
    if (amount === UNLIMITED) return NO_LIMIT;
    if (scale === 1n) return BigInt(amount);
    const { numerator, denominator } = fractionOf(amount);
    return numerator * (scale / denominator);
  };
  return {
    supplierCount: suppliers.length,
    peak: peaks.map(scaled),
    from,
    to,
    capacity: capacities.map(scaled),
    scale,
    places: Math.max(LEAST_PLACES, places),
  };
}

function numberNodes(
  nodes: readonly { id: string }[],
  list: string,
  first: number,
  faults: Fault[],
): Map<string, number> {
  const numbers = new Map<string, number>();
  for (let index = 0; index < nodes.length; index++) {
    const { id } = nodes[index];
    const earlier = numbers.get(id);
    if (earlier === undefined) numbers.set(id, first + index);
    else if (faults.length <= limits.faultsShown) {
      const message = `${quote(id)} is repeated: ${list}[${earlier - first}] has it too`;
      faults.push({ place: `${list}[${index}].id`, message });
    }
  }
  return numbers;
}

function commonScale(lists: readonly (readonly Amount[])[]): { scale: bigint; places: number } {
  let places = 0;
  let denominator = 1n;
  for (const amounts of lists) {
    for (const amount of amounts) {
      if (amount == null) continue;
      const point = amount.indexOf(".");
      if (point >= 0) places = Math.max(places, amount.length - point - 1);
      else if (amount.includes("/")) {
        denominator = lcm(denominator, fractionOf(amount).denominator);
        if (denominator >= powerOfTen(limits.denominatorDigits)) {
          const limit = `the limit of ${limits.denominatorDigits} digits`;
          refuse("", `with ${quote(amount)} the fractions' common denominator passes ${limit}; use decimals`);
        }
      }
    }
  }
  return { scale: lcm(denominator, powerOfTen(places)), places };
}
