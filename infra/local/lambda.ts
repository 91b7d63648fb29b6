// What Lambda puts around a handler: a context, a deadline, and a limit on what goes in and out.
import { randomUUID } from "node:crypto";
import type { Handler } from "../../functions/handlers/typed.ts";
import { limits } from "../../lib/limits.ts";
import { withCommas } from "../../lib/support/text.ts";
import { FUNCTIONS, type FunctionName } from "../settings.ts";
import { awsError } from "./quotas.ts";

export type Invoke<Event, Answer> = (event: Event) => Promise<Answer>;

export const EVENT_TOO_LARGE = "RequestEntityTooLargeException";
export const TIMED_OUT = "Sandbox.Timedout";

export function timedOut(name: FunctionName): Error {
  return awsError(TIMED_OUT, `${name} ran past its ${FUNCTIONS[name].timeoutSeconds} seconds`);
}

export function checkPayload(payload: unknown, limit: number, errorName: string): void {
  const bytes = Buffer.byteLength(JSON.stringify(payload ?? null));
  if (bytes <= limit) return;
  throw awsError(errorName, `the payload has ${withCommas(bytes)} bytes, and Lambda takes ${withCommas(limit)}`);
}

/** Applies Lambda's payload limit and timeout. A handler that times out keeps running, unless it is in a sandbox. */
export function asLambda<Answer>(name: FunctionName, handler: Handler<Answer>): Invoke<unknown, Answer> {
  const allowed = FUNCTIONS[name].timeoutSeconds * 1000;
  return async (event) => {
    checkPayload(event, limits.lambdaPayloadBytes, EVENT_TOO_LARGE);
    const start = Date.now();
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(timedOut(name)), allowed);
    });
    try {
      const answer = await Promise.race([handler(event, { awsRequestId: randomUUID() }), deadline]);
      // A handler that never yields also keeps the timer from firing.
      if (Date.now() - start > allowed) throw timedOut(name);
      checkPayload(answer, limits.lambdaPayloadBytes, "Function.ResponseSizeTooLarge");
      return answer;
    } finally {
      clearTimeout(timer);
    }
  };
}
