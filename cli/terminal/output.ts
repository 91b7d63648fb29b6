// Writing to the terminal: results on standard output, and progress on standard error.

import { once } from "node:events";
import type { Progress } from "../../lib/solver/split-components.ts";

const CHUNK_CHARACTERS = 1 << 16;
const QUIET_MILLISECONDS = 500;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = "\r\x1b[K";

async function write(chunk: string | Uint8Array): Promise<void> {
  if (chunk.length > 0 && !process.stdout.write(chunk)) await once(process.stdout, "drain");
}

/** Writes to standard output no faster than it is read, so that a large result is never held twice. */
export async function print(pieces: Iterable<string | Uint8Array>): Promise<void> {
  let text = "";
  for (const piece of pieces) {
    if (typeof piece === "string") text += piece;
    if (typeof piece === "string" && text.length < CHUNK_CHARACTERS) continue;
    await write(text);
    text = "";
    if (typeof piece !== "string") await write(piece);
  }
  await write(text);
}

export function printJson(value: unknown): Promise<void> {
  return print([JSON.stringify(value, undefined, 2), "\n"]);
}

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
