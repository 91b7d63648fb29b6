// Taking a report back. A withdrawal takes a report number, so it is ordered against the gates as a report is. It has
// no rows, and so goes straight into the log.
import { Refusal } from "../../api/problems.ts";
import { limits } from "../../limits.ts";
import { sha256 } from "../../signed/hash.ts";
import { withdrawalCharge } from "../access/quotas.ts";
import { readStanding } from "../amounts/in-effect.ts";
import {
  busy,
  type MarketRecord,
  marketTime,
  readMarketRecord,
  requireNotArchived,
  takeReportNumber,
} from "../markets/market-record.ts";
import {
  asciiJson,
  fillEntry,
  listEntry,
  noteWithdrawal,
  type ReceiptTerms,
  readEntry,
  voidEntry,
} from "../storage/report-log.ts";
import type { ReportEntry } from "./find-report.ts";
import type { ApiInstance } from "./instance.ts";
import { allowRecount } from "./standing-bounds.ts";

const ATTEMPTS = 8;

/** Returns the withdrawal's terms. A repeat gets those of the first. */
export async function withdrawReport(services: ApiInstance, market: string, found: ReportEntry): Promise<ReceiptTerms> {
  const { number, terms } = found;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const entry = await readEntry(services, market, number);
    if (entry.isVoid) throw new Refusal("conflict", "this report was discarded, so it does not count");
    // An earlier request may have died before it stored its withdrawal.
    if (entry.withdrawal && (await store(services, market, entry.withdrawal))) return entry.withdrawal;

    const record = await readMarketRecord(services, market);
    requireNotArchived(record.state);
    if (attempt === 0) await admit(services, record, terms);
    const taken = await takeReportNumber(services, record);
    if (taken === undefined) continue;

    const withdrawal = drawUpWithdrawal(terms, taken);
    const isNoted = await noteWithdrawal(services, market, entry, withdrawal);
    if (!isNoted) await voidEntry(services, market, withdrawal.slot, "empty");
    else if (await store(services, market, withdrawal)) return withdrawal;
  }
  throw busy();
}

/** A round must find what a withdrawn report had overridden, and these limits bound that search. */
async function admit(services: ApiInstance, record: MarketRecord, report: ReceiptTerms): Promise<void> {
  const { state } = record;
  const { operator, effectiveAt, slot } = report;
  const time = marketTime(services, record);
  if (effectiveAt < time - limits.withdrawalDays * 86_400_000) {
    const { holding } = await readStanding(services, state, operator, time);
    const detail = `this report is over ${limits.withdrawalDays} days old, and has ended or been replaced`;
    if (!holding.includes(slot)) throw new Refusal("conflict", detail);
  }
  const charge = withdrawalCharge(services.now(), { hasTakenEffect: effectiveAt <= time });
  await services.meter.charge({ market: state.market, operator }, charge);
}

function drawUpWithdrawal(report: ReceiptTerms, taken: MarketRecord): ReceiptTerms {
  const { lastReport: number, clock, state } = taken;
  return {
    slot: number,
    operator: report.operator,
    rows: 0,
    acceptedAt: clock,
    effectiveAt: clock,
    sequence: number,
    expiresAt: null,
    nextGate: state.nextGate,
    rowsDigest: sha256(asciiJson([])),
    withdraws: report.slot,
  };
}

/** False if a clearing voided its entry first. */
async function store(services: ApiInstance, market: string, withdrawal: ReceiptTerms): Promise<boolean> {
  await listEntry(services, market, withdrawal);
  if (!(await fillEntry(services, market, withdrawal, []))) return false;
  await allowRecount(services, market, withdrawal.operator);
  return true;
}
