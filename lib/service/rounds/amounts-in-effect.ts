// What has been reported for each row and can still matter. A round stores this, and the next adds the reports since,
// so no round reads the market's history.

import { mapInParallel } from "../../support/parallel.ts";
import type { BlobStore, Range } from "../ports.ts";
import { type ListKind, readList } from "../storage/list.ts";
import { type ReceiptTerms, rowsOf, type StoredEntry } from "../storage/report-log.ts";
import type { Publication } from "../storage/round-record.ts";
import type { Kind } from "../storage/row-order.ts";
import { findSection, type MarketRow, readMarketRows, type VersionDescription } from "../storage/version.ts";

type Precedence = Pick<ReceiptTerms, "slot" | "acceptedAt" | "effectiveAt" | "sequence" | "expiresAt">;

/** One report's amount for one row. */
export interface Offer {
  readonly amount: string;
  readonly report: Precedence;
}

/** Most rows of a large market may share this, so it is never added to. */
const NONE: Offer[] = [];

/** The last three are left out where they are what an undated report has. */
type StoredOffer = [
  amount: string,
  slot: number,
  acceptedAt: number,
  effectiveAt?: number,
  sequence?: number,
  expiresAt?: number | null,
];

export const STANDING: ListKind<Offer[], StoredOffer[]> = {
  name: "standing",
  encode: (offers) =>
    offers.map(({ amount, report: { slot, acceptedAt, effectiveAt, sequence, expiresAt } }) =>
      effectiveAt === acceptedAt && sequence === slot && expiresAt === null
        ? [amount, slot, acceptedAt]
        : [amount, slot, acceptedAt, effectiveAt, sequence, expiresAt],
    ),
  decode: (offers) =>
    offers.map(([amount, slot, acceptedAt, effectiveAt = acceptedAt, sequence = slot, expiresAt = null]) => {
      return { amount, report: { slot, acceptedAt, effectiveAt, sequence, expiresAt } };
    }),
};

function endOf({ report }: Offer): number {
  return report.expiresAt ?? Number.POSITIVE_INFINITY;
}

/** The offers that hold at `time` or may later, in the order in which they take effect. */
export function stillStanding(offers: Offer[], time: number): Offer[] {
  if (offers.length <= 1) return offers.length === 1 && endOf(offers[0]) <= time ? NONE : offers;
  const lastFirst = offers.toSorted(
    ({ report: a }, { report: b }) => b.effectiveAt - a.effectiveAt || b.sequence - a.sequence,
  );
  const kept: Offer[] = [];
  let [start, coveredUntil] = [Number.NaN, 0];
  for (const offer of lastFirst) {
    // An offer is spent once another, that starts with it and ranks higher, lasts as long.
    const ownStart = Math.max(offer.report.effectiveAt, time);
    if (ownStart !== start) [start, coveredUntil] = [ownStart, ownStart];
    if (endOf(offer) <= coveredUntil) continue;
    coveredUntil = endOf(offer);
    kept.push(offer);
  }
  return kept.reverse();
}

/** Of the offers still standing at `time`, the one that holds then. */
export function holdingOffer(standing: readonly Offer[], time: number): Offer | undefined {
  return standing.findLast(({ report }) => report.effectiveAt <= time);
}

export interface StandingQuery {
  readonly version: VersionDescription;
  /** Some of the version's rows, with their places, and the operator whose section that is, if it is one's. */
  readonly rows: readonly MarketRow[];
  readonly range: Range;
  readonly operator?: string;
  /** The last published round, and the reports since. */
  readonly previous: Publication | undefined;
  readonly reports: readonly StoredEntry[];
  readonly time: number;
}

/** For each row, the offers still standing. A report lapses with its row, or when the row goes to another operator. */
export async function readAmountsInEffect(blobs: BlobStore, query: StandingQuery): Promise<Offer[][]> {
  const { version, rows, range, operator, previous, reports, time } = query;
  const indexOf = rowFinder(rows);
  let offers = rows.map(() => NONE);
  if (previous?.version.folder === version.folder) {
    offers = await readList(blobs, previous.folder, STANDING, range);
  } else if (previous !== undefined) {
    const oldRange = (await findSection(blobs, previous.version, operator))[version.agents];
    const [oldRows, oldOffers] = await Promise.all([
      readMarketRows(blobs, previous.version, oldRange),
      readList(blobs, previous.folder, STANDING, oldRange),
    ]);
    oldRows.forEach(({ kind, id, operator: holder }, old) => {
      const index = oldOffers[old].length === 0 ? undefined : indexOf(kind, id, holder);
      if (index !== undefined) offers[index] = oldOffers[old];
    });
  }
  await mapInParallel(reports, async (slot) => {
    for (const [kind, id, amount] of await rowsOf(blobs, slot)) {
      const index = indexOf(kind, id, slot.terms.operator);
      if (index === undefined) continue;
      const offer = { amount, report: slot.terms };
      if (offers[index] === NONE) offers[index] = [offer];
      else offers[index].push(offer);
      // Weeding at each doubling keeps a row's list short without sorting it for every report.
      if (Number.isInteger(Math.log2(offers[index].length))) offers[index] = stillStanding(offers[index], time);
    }
  });
  return offers.map((ofRow) => stillStanding(ofRow, time));
}

/** Finds a row by its id, if the operator given holds it. Nothing is indexed until it is first asked. */
function rowFinder(
  rows: readonly MarketRow[],
): (kind: Kind, id: string, operator: string | null) => number | undefined {
  let indexes: Record<Kind, Map<string, number>> | undefined;
  return (kind, id, operator) => {
    if (indexes === undefined) {
      indexes = { link: new Map(), supplier: new Map(), demander: new Map() };
      for (let index = 0; index < rows.length; index++) indexes[rows[index].kind].set(rows[index].id, index);
    }
    const index = indexes[kind].get(id);
    return index !== undefined && rows[index].operator === operator ? index : undefined;
  };
}
