import { Refusal } from "../../api/problems.ts";
import { readMarketRecord } from "../markets/market-record.ts";
import type { StorageServices } from "../ports.ts";
import { DamagedData } from "../storage/damage.ts";
import { isStored, type LogEntry, parseReportId, readEntry, readRows, voidEntry } from "../storage/report-log.ts";
import { latestRound } from "../storage/round-record.ts";
import { isReport, noSuchReport } from "./find-report.ts";

/** Gives up on a report that the queue has lost, or that is damaged, so that rounds can go on. */
export async function discardReport(services: StorageServices, market: string, id: string): Promise<LogEntry> {
  const number = parseReportId(id);
  const state = number === undefined ? undefined : await examineEntry(services, market, number);
  if (number === undefined || state === undefined) throw noSuchReport(id);
  const entry = await voidEntry(services, market, number, state);
  if (!entry.isVoid) throw new Refusal("conflict", "this report has come through the queue; withdraw it instead");
  services.telemetry.log("warn", "report discarded", { market, report: id, operator: entry.terms?.operator, state });
  return entry;
}

/** The furthest state in which the entry may still be voided. Undefined if it is not a report. */
async function examineEntry(
  services: StorageServices,
  market: string,
  number: number,
): Promise<"confirmed" | "damaged" | undefined> {
  try {
    const entry = await readEntry(services, market, number);
    if (isStored(entry)) await readRows(services, entry);
    if (isReport(entry)) return "confirmed";
    if (entry.isVoid || entry.terms !== undefined) return undefined;
  } catch (error) {
    if (error instanceof DamagedData) return "damaged";
    throw error;
  }
  // A published round found every entry before its gate stored or void, so one that is empty has been lost since.
  const latest = await latestRound(services, (await readMarketRecord(services, market)).state);
  return number <= (latest?.outcome.through ?? 0) ? "damaged" : undefined;
}
