// Looking a report up by its id, as its caller may see it.
import type { Caller } from "../../api/keys.ts";
import { Refusal } from "../../api/problems.ts";
import { quote } from "../../support/text.ts";
import { seesReportsBy } from "../access/visibility.ts";
import { readStanding } from "../amounts/in-effect.ts";
import { type MarketRecord, marketTime } from "../markets/market-record.ts";
import type { CoreServices, StorageServices } from "../ports.ts";
import { awaitEntries } from "../storage/queued.ts";
import {
  isStored,
  type LogEntry,
  type LogQuery,
  parseReportId,
  type ReceiptTerms,
  type ReportRow,
  readEntries,
  readEntry,
  readRows,
} from "../storage/report-log.ts";

const ENTRIES_AT_ONCE = 100;

export interface ReportEntry extends LogEntry {
  readonly terms: ReceiptTerms;
}

/** An entry is not a report if it was never acknowledged, or if it is a withdrawal. */
export function isReport(entry: LogEntry): entry is ReportEntry {
  return entry.terms !== undefined && entry.terms.withdraws === undefined;
}

/** To an operator, another's report does not exist. */
export async function findReport(
  services: CoreServices,
  caller: Caller,
  market: string,
  id: string,
): Promise<ReportEntry> {
  const number = parseReportId(id);
  const entry = number === undefined ? undefined : await readEntry(services, market, number);
  if (entry !== undefined && isReport(entry) && seesReportsBy(caller, entry.terms.operator)) return entry;
  throw noSuchReport(id);
}

export function noSuchReport(id: string): Refusal {
  return new Refusal("not-found", `there is no report ${quote(id)}`);
}

/** The reports that stand and have a date still to come, newest first. */
export async function* queryPlans(
  services: StorageServices,
  record: MarketRecord,
  { operator, after = Number.POSITIVE_INFINITY }: Pick<LogQuery, "operator" | "after">,
): AsyncGenerator<LogEntry> {
  const { reports } = await readStanding(services, record.state, operator, marketTime(services, record));
  const numbers = reports.filter((number) => number < after).sort((a, b) => b - a);
  for (let start = 0; start < numbers.length; start += ENTRIES_AT_ONCE) {
    yield* await readEntries(services, record.state.market, numbers.slice(start, start + ENTRIES_AT_ONCE));
  }
}

/** The withdrawal that holds for a report, if one does. */
export async function findWithdrawal(
  services: CoreServices,
  market: string,
  { withdrawal }: LogEntry,
): Promise<ReceiptTerms | undefined> {
  return withdrawal && isStored(await readEntry(services, market, withdrawal.slot)) ? withdrawal : undefined;
}

/** Waits a moment for a report that is in the queue. Undefined if its rows do not come. */
export async function awaitRows(
  services: StorageServices,
  market: string,
  found: LogEntry,
): Promise<readonly ReportRow[] | undefined> {
  const [entry] = await awaitEntries(services, market, [found]);
  return isStored(entry) ? readRows(services, entry) : undefined;
}

export async function requireRows(
  services: StorageServices,
  market: string,
  entry: LogEntry,
): Promise<readonly ReportRow[]> {
  const rows = await awaitRows(services, market, entry);
  if (rows !== undefined) return rows;
  if (entry.isVoid) throw new Refusal("gone", "this report was discarded, and its rows are not kept");
  throw new Refusal("conflict", "this report is still in the queue; try again", { headers: { "retry-after": "1" } });
}
