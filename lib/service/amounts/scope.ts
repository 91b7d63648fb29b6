// The rows whose offers are wanted: a whole market for a round, or a few for a page. Offers come from the report log
// and from earlier rounds, which may be of other versions, and are renumbered to the arcs of these rows.

import { pMapIterable } from "p-map";
import { countArcs } from "../../market/arcs.ts";
import { NOT_FOUND } from "../../support/text-index.ts";
import type { StorageServices } from "../ports.ts";
import { joinRows } from "../storage/columns.ts";
import { DamagedData } from "../storage/damage.ts";
import { openVersion } from "../storage/read-version.ts";
import { formatReportId, isStored, queryEntries, readRows, rowDates, type StoredEntry } from "../storage/report-log.ts";
import type { Publication } from "../storage/round-record.ts";
import { countSection, spanSection } from "../storage/row-layout.ts";
import type { VersionDescription } from "../storage/version.ts";
import { ArcFinder } from "./arc-finder.ts";
import { dropSpentOffers, filterOffers, type Offers, OffersBuilder } from "./offers.ts";
import { readStandingOffers } from "./standing-file.ts";

const REPORTS_AT_ONCE = 8;
/** Superseded offers are dropped in batches, so that a flood of reports cannot fill the memory. */
const LEAST_BATCH = 2 ** 20;

export interface Scope {
  readonly services: StorageServices;
  readonly market: string;
  readonly finder: ArcFinder;
  /** The version that has these very rows, and the place of the first. */
  readonly place?: { readonly folder: string; readonly start: number };
  /** Only this operator's offers are wanted. */
  readonly operator?: string;
  /** Reports up to this number have lapsed with a change of unit. */
  readonly reportsAfter: number;
}

export type Reports = Iterable<StoredEntry> | AsyncIterable<StoredEntry>;

/** The offers that a round left standing, but for those whose rows have since gone or changed hands. */
export async function readStoredOffers(scope: Scope, publication: Publication): Promise<Offers> {
  const { services, place, finder, operator } = scope;
  const { version } = publication;
  if (place?.folder === version.folder) return readStandingOffers(services, publication, place.start, finder);
  const reader = openVersion(services, version);
  const section = await reader.findSection(operator);
  const offers = await readStandingOffers(services, publication, section.links.start, countSection(section));
  if (offers.arc.length === 0) return offers;
  return moveOffers(offers, new ArcFinder(await reader.readRowKeys(spanSection(section))), finder);
}

export function moveOffers(offers: Offers, from: ArcFinder, to: ArcFinder): Offers {
  const arc = offers.arc.map((old) => to.follow(from, old));
  return filterOffers({ ...offers, arc }, (offer) => arc[offer] !== NOT_FOUND);
}

/** Drops the offers for rows that the version lacks, or gives to another operator. */
export async function dropLapsedOffers(scope: Scope, offers: Offers, version: VersionDescription): Promise<Offers> {
  if (scope.place?.folder === version.folder || offers.arc.length === 0) return offers;
  const reader = openVersion(scope.services, version);
  const finder = new ArcFinder(await reader.readRowKeys(spanSection(await reader.findSection(scope.operator))));
  return filterOffers(offers, (offer) => finder.follow(scope.finder, offers.arc[offer]) !== NOT_FOUND);
}

/** The reports that published rounds counted, from just after one number through another. None may be missing. */
export async function* queryCountedReports(scope: Scope, after: number, through: number): AsyncGenerator<StoredEntry> {
  const { services, market, operator } = scope;
  const missing = (number: number) => new DamagedData(`report ${formatReportId(number)}`, "it is missing from the log");
  if (after >= through) return;
  let next = after + 1;
  for await (const entry of queryEntries(services, market, { operator, after })) {
    if (entry.number > through || (operator === undefined && entry.number > next)) break;
    if (isStored(entry)) yield entry;
    else if (!entry.isVoid) throw missing(entry.number);
    next = entry.number + 1;
  }
  if (operator === undefined && next <= through) throw missing(next);
}

/** Adds the offers of the reports that are neither withdrawn nor lapsed, and returns those that stand at `time`. */
export async function addReports(
  { services, finder, reportsAfter }: Scope,
  standing: Offers,
  reports: Reports,
  { withdrawn, time }: { withdrawn: ReadonlySet<number>; time: number },
): Promise<Offers> {
  let offers = filterOffers(standing, (offer) => standing.report[offer] > reportsAfter);
  let added = new OffersBuilder();
  const merge = (): void => {
    const all = added.length === 0 ? offers : joinRows([offers, added.finish()]);
    [offers, added] = [dropSpentOffers(all, countArcs(finder), time), new OffersBuilder()];
  };
  const read = async (entry: StoredEntry) => {
    const counts = entry.number > reportsAfter && !withdrawn.has(entry.number);
    return { terms: entry.terms, sent: counts ? await readRows(services, entry) : [] };
  };
  for await (const { terms, sent } of pMapIterable(reports, read, { concurrency: REPORTS_AT_ONCE })) {
    const findArc = finder.forOperator(terms.operator);
    for (const row of sent) {
      const arc = findArc(row[0], row[1]);
      if (arc !== NOT_FOUND) added.push(arc, row[2], terms, rowDates(terms, row));
    }
    if (added.length >= Math.max(LEAST_BATCH, offers.arc.length)) merge();
  }
  merge();
  return offers;
}
