// An offer is one row of a report: an amount for one arc (market/arcs.ts), with its dates. Of an arc's offers that are
// in effect, the one of highest precedence holds: the one that took effect last, and in a tie the higher sequence.
import { groupBy } from "../../support/group-by.ts";
import { type TextColumn, TextColumnBuilder } from "../../support/text-column.ts";
import { pickRows } from "../storage/columns.ts";
import type { ReceiptTerms } from "../storage/report-log.ts";

export const NEVER = Number.POSITIVE_INFINITY;
export const NO_OFFER = -1;

/** `report` is the report number, and `expiresAt` is NEVER where the offer has no end. */
export type Offers = { readonly arc: Int32Array; readonly amount: TextColumn } & Readonly<
  Record<"report" | "sequence" | "acceptedAt" | "effectiveAt" | "expiresAt", Float64Array>
>;

type Dates = Pick<ReceiptTerms, "effectiveAt" | "expiresAt">;

export class OffersBuilder {
  private readonly arcs: number[] = [];
  private readonly amounts = new TextColumnBuilder();
  private readonly terms: ReceiptTerms[] = [];
  private readonly dates: Dates[] = [];

  get length(): number {
    return this.arcs.length;
  }

  push(arc: number, amount: string, terms: ReceiptTerms, dates: Dates): void {
    this.arcs.push(arc);
    this.amounts.push(amount);
    this.terms.push(terms);
    this.dates.push(dates);
  }

  finish(): Offers {
    const { terms, dates } = this;
    const list = (read: (offer: number) => number) => new Float64Array(this.length).map((_, offer) => read(offer));
    return {
      arc: new Int32Array(this.arcs),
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
  const kept = new Int32Array(offers.arc.length);
  let count = 0;
  for (let offer = 0; offer < kept.length; offer++) if (keep(offer)) kept[count++] = offer;
  return count === kept.length ? offers : pickRows(offers, kept.subarray(0, count));
}

/**
 * The offers that hold at `time` or may later, by arc and then by rising precedence. It drops an offer that has
 * expired, or is superseded: another is in effect, has precedence and lasts as long. Only a withdrawal restores it.
 */
export function dropSpentOffers(offers: Offers, arcCount: number, time: number): Offers {
  const { report, sequence, acceptedAt, effectiveAt, expiresAt } = offers;
  const byPrecedence = (a: number, b: number): number => effectiveAt[a] - effectiveAt[b] || sequence[a] - sequence[b];
  const isRepeat = (a: number, b: number): boolean =>
    report[a] === report[b] && effectiveAt[a] === effectiveAt[b] && expiresAt[a] === expiresAt[b];
  const { start, items } = groupBy(arcCount, offers.arc);
  const kept = new Int32Array(items.length);
  let first = kept.length;
  for (let arc = arcCount - 1; arc >= 0; arc--) {
    sortRun(items, start[arc], start[arc + 1], byPrecedence);
    let coveredFrom = time;
    let coveredUntil = time;
    for (let at = start[arc + 1] - 1; at >= start[arc]; at--) {
      const offer = items[at];
      if (expiresAt[offer] <= time || (at > start[arc] && isRepeat(offer, items[at - 1]))) continue;
      // A retry may be accepted after the offer that supersedes it began. Keep it: withdrawals.ts could not restore it.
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

/** By arc, the offer that holds at `time`, or NO_OFFER. The offers are as `dropSpentOffers` left them for that time. */
export function findHoldingOffers({ arc, effectiveAt }: Offers, arcCount: number, time: number): Int32Array {
  const holding = new Int32Array(arcCount).fill(NO_OFFER);
  for (let offer = 0; offer < arc.length; offer++) if (effectiveAt[offer] <= time) holding[arc[offer]] = offer;
  return holding;
}
