import type { Progress } from "../../lib/solve.ts";

const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** Shows a long run's phase on one line of a terminal. The work holds the thread, so no timer could draw it. */
export async function withProgress<T>(work: (progress: Progress) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work(() => {});
  const start = performance.now();
  let drawn: { phase: string; at: number } | undefined;
  try {
    return await work((phase, done) => {
      const now = performance.now() - start;
      if (now < QUIET_MILLISECONDS || (phase === drawn?.phase && now < drawn.at + REDRAW_MILLISECONDS)) return;
      drawn = { phase, at: now };
      const share = done > 0 ? ` ${Math.floor(100 * done)}%` : "";
      process.stderr.write(`${CLEAR_LINE}${phase}${share} (${Math.floor(now / 1000)} s)`);
    });
  } finally {
    if (drawn !== undefined) process.stderr.write(CLEAR_LINE);
  }
}
