import { Refusal } from "../../api/problems.ts";
import { quote } from "../../support/text.ts";
import type { StorageServices } from "../ports.ts";
import { DamagedData } from "../storage/damage.ts";
import { isStored, type LogEntry, parseReportId, readEntry, readRows, voidEntry } from "../storage/report-log.ts";
import { isReport } from "./find-report.ts";

/** Gives up on a report that the queue has lost, or that is damaged, so that rounds can go on. */
export async function discardReport(services: StorageServices, market: string, id: string): Promise<LogEntry> {
  const notFound = new Refusal("not-found", `there is no report ${quote(id)}`);
  const number = parseReportId(id);
  if (number === undefined) throw notFound;
  let state: "confirmed" | "damaged" = "confirmed";
  try {
    const found = await readEntry(services, market, number);
    if (!isReport(found)) throw notFound;
    if (isStored(found)) await readRows(services, found);
  } catch (error) {
    if (!(error instanceof DamagedData)) throw error;
    state = "damaged";
  }
  const entry = await voidEntry(services, market, number, state);
  if (!entry.isVoid) throw new Refusal("conflict", "this report has come through the queue; withdraw it instead");
  services.telemetry.log("warn", "report discarded", { market, report: id, operator: entry.terms?.operator, state });
  return entry;
}
