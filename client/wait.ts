import type { Round } from "../lib/api/rounds.ts";
import { ServiceError } from "./service-error.ts";
import { sleep } from "./transport.ts";

const FIRST_PAUSE_MILLISECONDS = 50;
const LONGEST_PAUSE_MILLISECONDS = 2000;

/** Asks until the answer is final or the time is up, and returns the last answer. */
export async function poll<Answer>(
  ask: () => Promise<Answer>,
  isFinal: (answer: Answer) => boolean,
  timeoutSeconds: number,
  signal: AbortSignal | undefined,
): Promise<Answer> {
  const deadline = Date.now() + timeoutSeconds * 1000;
  for (let pause = FIRST_PAUSE_MILLISECONDS; ; pause = Math.min(1.5 * pause, LONGEST_PAUSE_MILLISECONDS)) {
    const answer = await ask();
    if (isFinal(answer) || Date.now() >= deadline) return answer;
    await sleep(Math.min(pause, deadline - Date.now()), signal);
  }
}

/** A blocked round is tried again by the service, so it is waited for like any other. */
export async function waitForRound(
  ask: () => Promise<Round>,
  timeoutSeconds: number,
  signal: AbortSignal | undefined,
): Promise<Round> {
  const isFinal = ({ status }: Round): boolean => status === "published" || status === "cancelled";
  const round = await poll(ask, isFinal, timeoutSeconds, signal);
  if (round.status === "published") return round;
  throw unpublished(round, round.status === "cancelled" ? "" : ` after ${timeoutSeconds} s`);
}

export function unpublished({ id, status, detail }: Round, when = ""): ServiceError {
  const state = status === "cancelled" ? "was cancelled" : `is still ${status}`;
  return new ServiceError(`round ${id} ${state}${when}${detail === undefined ? "" : `: ${detail}`}`);
}
