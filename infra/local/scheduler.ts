import { setTimeout as sleep } from "node:timers/promises";

/** A timer can fire a moment early, and a gate must already be due. */
const LATE_MILLISECONDS = 2;

/** Does the work now, and then at each whole multiple of the period. Gives the function that stops it. */
export function repeatEvery(milliseconds: number, work: () => unknown): () => Promise<void> {
  const stopping = new AbortController();
  const { signal } = stopping;
  const repeating = (async () => {
    while (!signal.aborted) {
      await work();
      const pause = milliseconds - (Date.now() % milliseconds) + LATE_MILLISECONDS;
      await sleep(pause, undefined, { signal }).catch(() => {});
    }
  })();
  return () => {
    stopping.abort();
    return repeating;
  };
}
