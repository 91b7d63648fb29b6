// Waits until every entry of the report log before a gate is stored or void.
import pMap from "p-map";
import type { CoreServices } from "../ports.ts";
import {
  isStored,
  type LogEntry,
  queryEntries,
  readEntries,
  type StoredEntry,
  voidEntry,
} from "../storage/report-log.ts";

/** After a gate, how long a request that has taken a report number may go on, and how long the queue may take. */
const IN_FLIGHT_MILLISECONDS = 1000;
const QUEUE_MILLISECONDS = 10_000;
const WRITES_AT_ONCE = 16;

export interface LogSpan {
  readonly market: string;
  readonly gate: number;
  /** The last report number of the round before. */
  readonly after: number;
  /** The market record's last report number, read at any time after the gate closed. */
  readonly upTo: number;
}

export interface Collected {
  readonly reports: readonly StoredEntry[];
  /** The reports that were acknowledged before the gate, and have not come through the queue. */
  readonly missing: readonly number[];
  readonly through: number;
}

/** Gathers the reports that were accepted since the last round and by the gate. It calls `onWait` before a long wait. */
export async function collectReports(
  services: CoreServices,
  { market, gate, after, upTo }: LogSpan,
  onWait: () => Promise<unknown>,
): Promise<Collected> {
  const entries: LogEntry[] = Array.from({ length: upTo - after }, (_, at) => ({
    number: after + 1 + at,
    isVoid: false,
  }));
  // Times of acceptance never fall from entry to entry, so the first that is past the gate ends the span.
  const note = (entry: LogEntry): void => {
    const at = entry.number - after - 1;
    if (at >= entries.length) return;
    if (entry.terms !== undefined && entry.terms.acceptedAt > gate) entries.length = at;
    else entries[at] = entry;
  };
  if (entries.length > 0) {
    for await (const entry of queryEntries(services, market, { after })) {
      note(entry);
      if (entry.number >= after + entries.length) break;
    }
  }

  const unsettled = (): LogEntry[] => entries.filter((entry) => !entry.isVoid && !isStored(entry));
  // A gate can be ahead of this function's clock, and that must not lengthen the wait.
  const start = Math.min(gate, services.now());
  for (let pause = 10; unsettled().length > 0; pause = Math.min(1.5 * pause, 500)) {
    const waited = services.now() - start;
    if (waited >= IN_FLIGHT_MILLISECONDS) {
      const empty = unsettled().filter(({ terms }) => terms === undefined);
      const makeVoid = ({ number }: LogEntry) => voidEntry(services, market, number, "empty");
      (await pMap(empty, makeVoid, { concurrency: WRITES_AT_ONCE })).forEach(note);
    }
    if (waited >= QUEUE_MILLISECONDS || unsettled().length === 0) break;
    if (pause === 500) await onWait();
    await services.sleep(Math.round(pause));
    const numbers = unsettled().map(({ number }) => number);
    (await readEntries(services, market, numbers)).forEach(note);
  }
  return {
    reports: entries.filter(isStored),
    missing: unsettled().map(({ number }) => number),
    through: after + entries.length,
  };
}
