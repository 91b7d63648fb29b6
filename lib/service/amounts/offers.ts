// An offer is one report's amount for one cell, with its dates. Of a cell's offers that are in effect, the one of
// highest precedence holds: the one that took effect last, and in a tie the one with the higher sequence.
import { groupBy } from "../../support/group-by.ts";
import { type TextColumn, TextColumnBuilder } from "../../support/text-column.ts";
import { pickRows } from "../storage/columns.ts";
import type { ReceiptTerms } from "../storage/report-log.ts";

export const NEVER = Number.POSITIVE_INFINITY;
export const NO_OFFER = -1;

/** `report` is the report number, and `expiresAt` is NEVER where the offer has no end. */
export type Offers = { readonly cell: Int32Array; readonly amount: TextColumn } & Readonly<
  Record<"report" | "sequence" | "acceptedAt" | "effectiveAt" | "expiresAt", Float64Array>
>;

type Dates = Pick<ReceiptTerms, "effectiveAt" | "expiresAt">;

export class OffersBuilder {
  private readonly cells: number[] = [];
  private readonly amounts = new TextColumnBuilder();
  private readonly terms: ReceiptTerms[] = [];
  private readonly dates: Dates[] = [];

  get length(): number {
    return this.cells.length;
  }

  push(cell: number, amount: string, terms: ReceiptTerms, dates: Dates): void {
    this.cells.push(cell);
    this.amounts.push(amount);
    this.terms.push(terms);
    this.dates.push(dates);
  }

  finish(): Offers {
    const { terms, dates } = this;
    const list = (read: (offer: number) => number) => new Float64Array(this.length).map((_, offer) => read(offer));
    return {
      cell: new Int32Array(this.cells),
      amount: this.amounts.finish(),
      report: list((offer) => terms[offer].slot),
      sequence: list((offer) => terms[offer].sequence),
      acceptedAt: list((offer) => terms[offer].acceptedAt),
      effectiveAt: list((offer) => dates[offer].effectiveAt),
      expiresAt: list((offer) => dates[offer].expiresAt ?? NEVER),
    };
  }
}

export const NO_OFFERS = new OffersBuilder().finish();

export function filterOffers(offers: Offers, keep: (offer: number) => boolean): Offers {
  const kept = new Int32Array(offers.cell.length);
  let count = 0;
  for (let offer = 0; offer < kept.length; offer++) if (keep(offer)) kept[count++] = offer;
  return count === kept.length ? offers : pickRows(offers, kept.subarray(0, count));
}

/**
 * The offers that hold at `time` or may later, by cell and then by rising precedence. An offer is spent once it has
 * expired, or once another that is in effect and has precedence lasts as long. Only a withdrawal can bring it back.
 */
export function dropSpentOffers(offers: Offers, cellCount: number, time: number): Offers {
  const { report, sequence, acceptedAt, effectiveAt, expiresAt } = offers;
  const byPrecedence = (a: number, b: number): number => effectiveAt[a] - effectiveAt[b] || sequence[a] - sequence[b];
  const isRepeat = (a: number, b: number): boolean =>
    report[a] === report[b] && effectiveAt[a] === effectiveAt[b] && expiresAt[a] === expiresAt[b];
  const { start, items } = groupBy(cellCount, offers.cell);
  const kept = new Int32Array(items.length);
  let first = kept.length;
  for (let cell = cellCount - 1; cell >= 0; cell--) {
    sortRun(items, start[cell], start[cell + 1], byPrecedence);
    let coveredFrom = time;
    let coveredUntil = time;
    for (let at = start[cell + 1] - 1; at >= start[cell]; at--) {
      const offer = items[at];
      if (expiresAt[offer] <= time || (at > start[cell] && isRepeat(offer, items[at - 1]))) continue;
      // A retry can be accepted after the offer that outranks it began. It stays, as withdrawals.ts would not find it.
      if (expiresAt[offer] <= coveredUntil && acceptedAt[offer] <= coveredFrom) continue;
      if (effectiveAt[offer] <= time && expiresAt[offer] > coveredUntil) {
        coveredFrom = effectiveAt[offer];
        coveredUntil = expiresAt[offer];
      }
      kept[--first] = offer;
    }
  }
  const isUnchanged = first === 0 && kept.every((offer, at) => offer === at);
  return isUnchanged ? offers : pickRows(offers, kept.subarray(first));
}

function sortRun(items: Int32Array, start: number, end: number, compare: (a: number, b: number) => number): void {
  let sorted = start + 1;
  while (sorted < end && compare(items[sorted - 1], items[sorted]) <= 0) sorted++;
  if (sorted < end) items.subarray(start, end).sort(compare);
}

/** By cell, the offer that holds at `time`, or NO_OFFER. The offers are as `dropSpentOffers` left them for that time. */
export function findHoldingOffers({ cell, effectiveAt }: Offers, cellCount: number, time: number): Int32Array {
  const holding = new Int32Array(cellCount).fill(NO_OFFER);
  for (let offer = 0; offer < cell.length; offer++) if (effectiveAt[offer] <= time) holding[cell[offer]] = offer;
  return holding;
}
