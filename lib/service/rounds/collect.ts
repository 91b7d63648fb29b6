import { mapInParallel } from "../../support/parallel.ts";
import type { CoreServices } from "../ports.ts";
import {
  isStored,
  type LogEntry,
  queryEntries,
  readEntries,
  type StoredEntry,
  voidEntry,
} from "../storage/report-log.ts";

/** After a gate, how long a request that has taken a slot may go on, and how long the queue may take. */
const IN_FLIGHT_MILLISECONDS = 1000;
const QUEUE_MILLISECONDS = 10_000;

export interface Stretch {
  readonly market: string;
  readonly gate: number;
  /** The last slot of the round before. */
  readonly after: number;
  /** The head's count of slots, read at any time after the gate closed. */
  readonly upTo: number;
}

export interface Collected {
  readonly reports: readonly StoredEntry[];
  /** Slots that were acknowledged before the gate, and have not come through the queue. */
  readonly missing: readonly number[];
  readonly through: number;
}

/** Gathers the reports that were accepted since the last round and by the gate. It calls `onWait` before a long wait. */
export async function collectReports(
  services: CoreServices,
  { market, gate, after, upTo }: Stretch,
  onWait: () => Promise<unknown>,
): Promise<Collected> {
  const slots: LogEntry[] = Array.from({ length: upTo - after }, (_, at) => ({
    number: after + 1 + at,
    isVoid: false,
  }));
  // Times of acceptance never fall from slot to slot, so the first that is past the gate ends the stretch.
  const note = (slot: LogEntry): void => {
    const at = slot.number - after - 1;
    if (at >= slots.length) return;
    if (slot.terms !== undefined && slot.terms.acceptedAt > gate) slots.length = at;
    else slots[at] = slot;
  };
  if (slots.length > 0) {
    for await (const slot of queryEntries(services, market, { after })) {
      note(slot);
      if (slot.number >= after + slots.length) break;
    }
  }

  const unsettled = (): LogEntry[] => slots.filter((slot) => !slot.isVoid && !isStored(slot));
  // A gate can be ahead of this function's clock, and that must not lengthen the wait.
  const start = Math.min(gate, services.now());
  for (let pause = 10; unsettled().length > 0; pause = Math.min(1.5 * pause, 500)) {
    const waited = services.now() - start;
    if (waited >= IN_FLIGHT_MILLISECONDS) {
      const empty = unsettled().filter(({ terms }) => terms === undefined);
      (await mapInParallel(empty, ({ number }) => voidEntry(services, market, number, "empty"))).forEach(note);
    }
    if (waited >= QUEUE_MILLISECONDS || unsettled().length === 0) break;
    if (pause === 500) await onWait();
    await services.sleep(Math.round(pause));
    const numbers = unsettled().map(({ number }) => number);
    (await readEntries(services, market, numbers)).forEach(note);
  }
  return {
    reports: slots.filter(isStored),
    missing: unsettled().map(({ number }) => number),
    through: after + slots.length,
  };
}
