// Waiting a moment for reports that are acknowledged, and still in the queue.
import type { CoreServices } from "../ports.ts";
import { isStored, type LogEntry, queryEntries, readEntries } from "./report-log.ts";

/** The queue usually delivers well within these pauses. */
const PAUSES_MILLISECONDS = [25, 50, 100, 200, 400, 800];
/** How far back in the log to look. */
const RECENT_ENTRIES = 500;

function isQueued(entry: LogEntry): boolean {
  return entry.terms !== undefined && !entry.isVoid && !isStored(entry);
}

/** Returns the entries as they are once none is queued, or the wait is over. */
export async function awaitEntries(services: CoreServices, market: string, found: LogEntry[]): Promise<LogEntry[]> {
  let entries = found;
  for (const pause of PAUSES_MILLISECONDS) {
    if (!entries.some(isQueued)) break;
    await services.sleep(pause);
    entries = await readEntries(
      services,
      market,
      entries.map(({ number }) => number),
    );
  }
  return entries;
}

/** Waits for the recent reports of a market, or of one operator in it, and counts those that do not come. */
export async function awaitQueue(
  services: CoreServices,
  market: string,
  operator?: string,
): Promise<{ reports: number; rows: number }> {
  const recent: LogEntry[] = [];
  for await (const entry of queryEntries(services, market, { operator, newestFirst: true, batch: RECENT_ENTRIES })) {
    recent.push(entry);
    if (recent.length === RECENT_ENTRIES) break;
  }
  const stuck = (await awaitEntries(services, market, recent.filter(isQueued))).filter(isQueued);
  return { reports: stuck.length, rows: stuck.reduce((rows, { terms }) => rows + (terms?.rows ?? 0), 0) };
}
