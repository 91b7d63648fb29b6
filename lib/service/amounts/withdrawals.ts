// A withdrawn report is as if it had never been sent, so the offers that it superseded are restored.
//
// An offer supersedes others in the first round in which it is in effect. Those were either standing after the round
// before, or among that round's reports. So only these two are read, however old the report is. A restored offer may
// be withdrawn too, and then leads to a still earlier round.
import { arcRow } from "../../market/arcs.ts";
import { joinRows } from "../storage/columns.ts";
import { findRoundBefore, findRoundFrom, type PublishedRound } from "../storage/round-record.ts";
import { filterOffers, NO_OFFERS, type Offers } from "./offers.ts";
import { addReports, queryCountedReports, type Scope } from "./scope.ts";

/** Gives the offers that stood after a round. */
export type ReadOffers = (scope: Scope, round: PublishedRound) => Promise<Offers>;

/** An arc of a withdrawn offer, and the time from which that was in effect. */
interface Lead {
  readonly arc: number;
  readonly since: number;
}

/** `offers` stood after `round`. The answer may have repeats, and offers that are expired or superseded. */
export async function undoWithdrawnOffers(
  scope: Scope,
  { offers, round }: { offers: Offers; round: PublishedRound },
  withdrawn: ReadonlySet<number>,
  readOffers: ReadOffers,
): Promise<Offers> {
  if (withdrawn.size === 0) return offers;
  const leadsByOperator = new Map<string, Lead[]>();
  for (const lead of findLeads(offers, round, withdrawn)) {
    const operator = scope.finder.rows.operator.at(arcRow(scope.finder, lead.arc));
    if (!leadsByOperator.has(operator)) leadsByOperator.set(operator, []);
    leadsByOperator.get(operator)?.push(lead);
  }
  const parts = [offers];
  for (const [operator, leads] of leadsByOperator) {
    // Without a place, only the operator's own section of each earlier round is read.
    parts.push(...(await followLeads({ ...scope, operator, place: undefined }, leads, withdrawn, readOffers)));
  }
  const all = joinRows(parts);
  return filterOffers(all, (offer) => !withdrawn.has(all.report[offer]));
}

function findLeads(offers: Offers, { gate }: PublishedRound, withdrawn: ReadonlySet<number>): Lead[] {
  const leads: Lead[] = [];
  for (let offer = 0; offer < offers.arc.length; offer++) {
    const since = Math.max(offers.acceptedAt[offer], offers.effectiveAt[offer]);
    if (since <= gate.time && withdrawn.has(offers.report[offer])) leads.push({ arc: offers.arc[offer], since });
  }
  return leads;
}

/** Goes from the newest round to the oldest, so that none is read twice. */
async function followLeads(
  scope: Scope,
  first: readonly Lead[],
  withdrawn: ReadonlySet<number>,
  readOffers: ReadOffers,
): Promise<Offers[]> {
  const { services, market } = scope;
  const found: Offers[] = [];
  for (let leads = first; leads.length > 0; ) {
    const newest = leads.reduce((time, { since }) => Math.max(time, since), 0);
    const round = await findRoundFrom(services, market, newest);
    // What retention has removed cannot come back.
    if (round.outcome.reportsRemoved) break;
    const before = await findRoundBefore(services, market, round.id);
    const isInRound = ({ since }: Lead): boolean => before === undefined || since > before.gate.time;
    const arcs = new Set(leads.filter(isInRound).map(({ arc }) => arc));
    const keepArcs = (offers: Offers): Offers => filterOffers(offers, (offer) => arcs.has(offers.arc[offer]));

    const earlier = before === undefined ? NO_OFFERS : keepArcs(await readOffers(scope, before));
    const reports = queryCountedReports(scope, before?.outcome.through ?? 0, round.outcome.through);
    found.push(earlier, keepArcs(await addReports(scope, NO_OFFERS, reports, { withdrawn, time: round.gate.time })));
    if (before === undefined) break;
    leads = leads.filter((lead) => !isInRound(lead)).concat(findLeads(earlier, before, withdrawn));
  }
  return found;
}
