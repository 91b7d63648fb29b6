// A range of the market's rows as they would be cleared if the gate closed now, with the plans ahead.

import type { CurrentLink, CurrentNode } from "../../api/current.ts";
import { limits } from "../../limits.ts";
import { type AmountField, countArcs, demandArc } from "../../market/arcs.ts";
import type { NodeTerm } from "../../market/fields.ts";
import { groupBy, groupOf } from "../../support/group-by.ts";
import type { Range, StorageServices } from "../ports.ts";
import { type MarketRow, packRowKeys } from "../storage/market-rows.ts";
import { openVersion } from "../storage/read-version.ts";
import { formatReportId } from "../storage/report-log.ts";
import { formatTime } from "../timing.ts";
import { ArcFinder } from "./arc-finder.ts";
import { type CurrentState, readCurrentOffers } from "./in-effect.ts";
import { NEVER, type Offers } from "./offers.ts";

type CurrentAmount = Omit<CurrentNode, "kind" | "id" | "node" | NodeTerm>;

export interface CurrentRow extends MarketRow {
  readonly describe: (field: AmountField) => CurrentAmount;
}

export async function readCurrentRows(
  services: StorageServices,
  state: CurrentState,
  { range, operator, time }: { range: Range; operator: string | undefined; time: number },
): Promise<CurrentRow[]> {
  const rows = await openVersion(services, state.version).readRows(range);
  const finder = new ArcFinder(packRowKeys(rows));
  const offers = await readCurrentOffers(services, state, { finder, start: range.start, operator }, time);
  const byArc = groupBy(countArcs(finder), offers.arc);
  return rows.map((row, at) => ({
    ...row,
    describe(field) {
      const [arc, own] = field === "demand" ? [demandArc(finder, at - finder.linkCount), row.demand] : [at, row.amount];
      return { operator: row.operator, ...describeOffers(offers, groupOf(byArc, arc), own, time) };
    },
  }));
}

/** `own` are the offers of one arc, by rising precedence. */
function describeOffers(
  offers: Offers,
  own: Int32Array,
  marketAmount: string | null,
  time: number,
): Omit<CurrentAmount, "operator"> {
  const { amount, report, acceptedAt, effectiveAt, expiresAt } = offers;
  const formatEnd = (offer: number): string | null =>
    expiresAt[offer] === NEVER ? null : formatTime(expiresAt[offer]);
  const isReplaced = (offer: number, at: number): boolean => {
    for (let next = at + 1; next < own.length && effectiveAt[own[next]] === effectiveAt[offer]; next++) {
      if (expiresAt[own[next]] >= expiresAt[offer]) return true;
    }
    return false;
  };
  const plans = own.filter((offer, at) => effectiveAt[offer] > time && !isReplaced(offer, at));
  const holding = own.findLast((offer) => effectiveAt[offer] <= time);
  return {
    amount: holding === undefined ? marketAmount : amount.at(holding),
    report: holding === undefined ? null : formatReportId(report[holding]),
    reportedAt: holding === undefined ? null : formatTime(acceptedAt[holding]),
    expiresAt: holding === undefined ? null : formatEnd(holding),
    planned: Array.from(plans.subarray(0, limits.plansShown), (offer) => ({
      amount: amount.at(offer),
      report: formatReportId(report[offer]),
      effectiveAt: formatTime(effectiveAt[offer]),
      expiresAt: formatEnd(offer),
    })),
  };
}

export function showLink({ id, from, to, terms, describe }: CurrentRow): CurrentLink {
  const { amount: capacity, ...source } = describe("capacity");
  return { id, from, to, ...terms, capacity, ...source };
}

/** A network's node has a row for each amount that it has or plans. One that has neither shows both to its operator. */
export function showNode({ kind, id, operator, terms, describe }: CurrentRow): CurrentNode[] {
  const { lon: _lon, lat: _lat, ...shown } = terms;
  const common = { id, ...(kind === "node" && { node: true as const }), ...shown };
  const supplier: CurrentNode = { kind: "supplier", ...common, ...describe("supply") };
  const demander: CurrentNode = { kind: "demander", ...common, ...describe("demand") };
  if (kind !== "node") return [kind === "supplier" ? supplier : demander];
  const given = [supplier, demander].filter(({ amount, planned }) => amount !== null || planned.length > 0);
  return given.length === 0 && operator !== null ? [supplier, demander] : given;
}
