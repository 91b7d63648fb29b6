// The amounts in effect: a market's own, with the reports that hold in their place.
import { countArcs, demandArc, supplyArc } from "../../market/arcs.ts";
import type { Market } from "../../market/market.ts";
import { type TextColumn, TextColumnBuilder } from "../../support/text-column.ts";
import { NOT_FOUND } from "../../support/text-index.ts";
import type { StorageServices } from "../ports.ts";
import { toRowKeys } from "../storage/market-rows.ts";
import { openVersion } from "../storage/read-version.ts";
import { isStored, queryEntries, type StoredEntry } from "../storage/report-log.ts";
import { latestRound, type RoundsState } from "../storage/round-record.ts";
import { spanSection } from "../storage/row-layout.ts";
import type { Version } from "../storage/version.ts";
import { ArcFinder } from "./arc-finder.ts";
import { gatherStanding } from "./gather.ts";
import { findHoldingOffers, NEVER, NO_OFFER, NO_OFFERS, type Offers } from "./offers.ts";
import { moveOffers } from "./scope.ts";

/** As the market record has it. */
export interface CurrentState extends RoundsState {
  readonly version: Version;
}

export interface MarketInEffect {
  readonly market: Market;
  /** By arc, the offer that holds. */
  readonly holding: Int32Array;
}

/** The offers are for the market's arcs, and stand at `time`. */
export function applyOffers(own: Market, offers: Offers, time: number): MarketInEffect {
  const { links, nodes } = own;
  const counts = { linkCount: links.id.length, nodeCount: nodes.id.length };
  const holding = findHoldingOffers(offers, countArcs(counts), time);
  const override = (column: TextColumn, firstArc: number): TextColumn => {
    const amounts = new TextColumnBuilder(column.length);
    for (let row = 0; row < column.length; row++) {
      const offer = holding[firstArc + row];
      if (offer === NO_OFFER) amounts.pushFrom(column, row);
      else amounts.pushFrom(offers.amount, offer);
    }
    return amounts.finish();
  };
  const capacity = override(links.capacity, 0);
  const supply = override(nodes.supply, supplyArc(counts, 0));
  const demand = override(nodes.demand, demandArc(counts, 0));
  return { market: { ...own, links: { ...links, capacity }, nodes: { ...nodes, supply, demand } }, holding };
}

/** The offers that would stand if a gate closed at `time`, for the current version's rows from the place `start` on. */
export async function readCurrentOffers(
  services: StorageServices,
  state: CurrentState,
  { finder, start, operator }: { finder: ArcFinder; start: number; operator?: string },
  time: number,
): Promise<Offers> {
  if (finder.rows.operator.isBlank) return NO_OFFERS;
  const { market } = state;
  const { folder, reportsAfter = 0 } = state.version;
  const previous = await latestRound(services, state);
  const holders = new Set(finder.rows.operator);
  const reports: StoredEntry[] = [];
  for await (const entry of queryEntries(services, market, { operator, after: previous?.outcome.through })) {
    if (isStored(entry) && holders.has(entry.terms.operator)) reports.push(entry);
  }
  const scope = { services, market, finder, operator, reportsAfter, place: { folder, start } };
  return (await gatherStanding(scope, { previous, reports, time })).offers;
}

export interface VersionPreview {
  /** The current version and the next, each with the amounts in effect. */
  readonly before: Market;
  readonly after: Market;
  /** The numbers of the standing reports that would lose rows, in rising order. */
  readonly lapsing: number[];
  readonly standingReports: number;
}

/** What a new version would do to the reports that stand. `current` spares reading that version again. */
export async function previewVersion(
  services: StorageServices,
  state: CurrentState,
  next: Market,
  { time, lapseAll = false, current }: { time: number; lapseAll?: boolean; current?: Market },
): Promise<VersionPreview> {
  const own = current ?? (await openVersion(services, state.version).readMarket());
  const [old, fresh] = [own, next].map((market) => new ArcFinder(toRowKeys(market)));
  const offers = await readCurrentOffers(services, state, { finder: old, start: 0 }, time);
  const isLapsing = (offer: number): boolean => lapseAll || fresh.follow(old, offers.arc[offer]) === NOT_FOUND;
  return {
    before: applyOffers(own, offers, time).market,
    after: applyOffers(next, lapseAll ? NO_OFFERS : moveOffers(offers, old, fresh), time).market,
    lapsing: listReports(offers.report.filter((_, offer) => isLapsing(offer))),
    standingReports: new Set(offers.report).size,
  };
}

export interface StandingSummary {
  /** How many offers have an end, or have yet to begin, and the reports that made them. */
  readonly rows: number;
  readonly reports: number[];
  /** How many of those offers have begun. */
  readonly ending: number;
  /** Every report that has an offer standing. */
  readonly holding: number[];
}

/** What one operator, or with none the whole market, has standing. */
export async function readStanding(
  services: StorageServices,
  state: CurrentState,
  operator: string | undefined,
  time: number,
): Promise<StandingSummary> {
  const reader = openVersion(services, state.version);
  const range = spanSection(await reader.findSection(operator));
  const rows = { finder: new ArcFinder(await reader.readRowKeys(range)), start: range.start, operator };
  const { report, effectiveAt, expiresAt } = await readCurrentOffers(services, state, rows, time);
  const dated = report.filter((_, offer) => effectiveAt[offer] > time || expiresAt[offer] !== NEVER);
  const ending = expiresAt.filter((end, offer) => effectiveAt[offer] <= time && end !== NEVER).length;
  return { rows: dated.length, ending, reports: listReports(dated), holding: listReports(report) };
}

function listReports(numbers: Float64Array): number[] {
  return [...new Set(numbers)].sort((a, b) => a - b);
}
