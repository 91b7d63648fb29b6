// What each operator offered and got in a round, summed once so that its history need not read the rows.
import type { HistoryEntry } from "../../api/rounds.ts";
import type { Allocation, Result } from "../../legacy/market/result.ts";
import { UNLIMITED } from "../../market/amount.ts";
import { decimalText, fractionOf, powerOfTen } from "../../market/fraction.ts";
import { plainList } from "./list.ts";

export type Totals = Omit<HistoryEntry, "round" | "gate">;

type ResultRow = Allocation | Result["suppliers" | "demanders"][number];

/** The whole market's totals, and then each operator's. */
export const TOTALS = plainList<Totals>("totals");

/** Sums decimals exactly, keeping those with equally many places apart until the end. */
function decimalSum(places: number): { add(decimal: string): void; text(): string } {
  const sums: bigint[] = [];
  let isUnlimited = false;
  return {
    add(decimal) {
      if (decimal === UNLIMITED) {
        isUnlimited = true;
        return;
      }
      const point = decimal.indexOf(".");
      const own = point < 0 ? 0 : decimal.length - point - 1;
      sums[own] = (sums[own] ?? 0n) + BigInt(point < 0 ? decimal : decimal.replace(".", ""));
    },
    text() {
      const numerator = sums.reduce((total, sum, own) => total + sum * powerOfTen(places - own), 0n);
      return isUnlimited ? UNLIMITED : decimalText({ numerator, denominator: powerOfTen(places) }, places);
    },
  };
}

/** No decimal has more than `places` places. A fraction counts as rounded down to that many. */
export function totalsOf(rows: readonly ResultRow[], places: number): Totals {
  const [offered, allocated] = [decimalSum(places), decimalSum(places)];
  let cut = 0;
  for (const row of rows) {
    const amount = ("capacity" in row ? row.capacity : "supply" in row ? row.supply : row.demand) ?? "0";
    const got = "capacity" in row ? row.allocation : "supply" in row ? row.shipped : row.received;
    const asked = amount.includes("/") ? decimalText(fractionOf(amount), places) : amount;
    if ("capacity" in row ? row.reason === "shared" || row.reason === "unused" : got !== asked) cut++;
    offered.add(asked);
    allocated.add(got);
  }
  return { holds: rows.length, cut, offered: offered.text(), allocated: allocated.text() };
}
