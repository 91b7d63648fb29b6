// What Lambda puts around a handler: a context, a deadline, and a limit on what goes in and out.
import { randomUUID } from "node:crypto";
import type { Context } from "aws-lambda";
import { limits } from "../../lib/limits.ts";
import { withCommas } from "../../lib/support/text.ts";
import { FUNCTIONS } from "../settings.ts";
import { ACCOUNT } from "./account.ts";
import { awsError, type Role } from "./role.ts";

export type Handler<Event, Answer> = (event: Event, context: Context) => Promise<Answer>;
export type Invoke<Event, Answer> = (event: Event) => Promise<Answer>;

export const EVENT_TOO_LARGE = "RequestEntityTooLargeException";
export const TIMED_OUT = "Sandbox.Timedout";

export function timedOut({ name }: Pick<Role, "name">): Error {
  return awsError(TIMED_OUT, `${name} ran past its ${FUNCTIONS[name].timeoutSeconds} seconds`);
}

/** The size of a payload as Lambda carries it, which must be within `limit`. */
export function measurePayload(payload: unknown, limit: number, errorName: string): number {
  const bytes = Buffer.byteLength(JSON.stringify(payload ?? null));
  if (bytes <= limit) return bytes;
  throw awsError(errorName, `the payload has ${withCommas(bytes)} bytes, and Lambda takes ${withCommas(limit)}`);
}

/** At the deadline the caller gets an error. Only a handler in a sandbox can also be stopped. */
export function asLambda<Event, Answer>(role: Role, handler: Handler<Event, Answer>): Invoke<Event, Answer> {
  const allowed = FUNCTIONS[role.name].timeoutSeconds * 1000;
  return async (event) => {
    let bytes = measurePayload(event, limits.lambdaPayloadBytes, EVENT_TOO_LARGE);
    const start = Date.now();
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise<never>((_, reject) => {
      timer = setTimeout(() => reject(timedOut(role)), allowed);
    });
    try {
      const answer = await Promise.race([handler(event, buildContext(role, start + allowed)), deadline]);
      // A handler that never yields also keeps the timer from firing.
      if (Date.now() - start > allowed) throw timedOut(role);
      bytes += measurePayload(answer, limits.lambdaPayloadBytes, "Function.ResponseSizeTooLarge");
      return answer;
    } finally {
      clearTimeout(timer);
      if (role.isMetered) {
        const peakBytes = process.resourceUsage().maxRSS * 1024;
        role.record("lambda:Invoke", { bytes, milliseconds: Date.now() - start, peakBytes });
      }
    }
  };
}

/**
 * Lambda would answer a burst with more instances. Here they would all share one thread and run out of time together,
 * so those past `most` wait their turn, and their time starts only then.
 */
export function inTurn<Event, Answer>(most: number, invoke: Invoke<Event, Answer>): Invoke<Event, Answer> {
  const waiting: (() => void)[] = [];
  let free = most;
  return async (event) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await invoke(event);
    } finally {
      const next = waiting.shift();
      if (next === undefined) free++;
      else next();
    }
  };
}

function buildContext({ name }: Role, deadline: number): Context {
  const context: Omit<Context, "done" | "fail" | "succeed"> = {
    functionName: name,
    functionVersion: "$LATEST",
    invokedFunctionArn: `arn:aws:lambda:${ACCOUNT.region}:${ACCOUNT.id}:function:${name}`,
    memoryLimitInMB: String(FUNCTIONS[name].memoryMegabytes),
    awsRequestId: randomUUID(),
    logGroupName: `/aws/lambda/${name}`,
    logStreamName: "local",
    callbackWaitsForEmptyEventLoop: false,
    getRemainingTimeInMillis: () => Math.max(0, deadline - Date.now()),
  };
  return context as Context;
}
