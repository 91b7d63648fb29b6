import middy from "@middy/core";
import type { Context } from "aws-lambda";
import type * as z from "zod";
import { loggableError } from "../../lib/service/loggable-error.ts";
import type { Telemetry } from "../../lib/service/ports.ts";

export type Handler<Answer = void> = (event: unknown, context?: Partial<Context>) => Promise<Answer>;

/**
 * A middy handler whose event is parsed first. Lambda logs whatever a handler throws, and a message can quote an
 * amount, so an error is logged in its safe form and rethrown with only its name.
 */
export function typedHandler<Event, Answer>(
  telemetry: Telemetry,
  schema: z.ZodType<Event>,
  handle: (event: Event) => Promise<Answer>,
): Handler<Answer> {
  const handler = middy<Event, Answer>((event: Event) => handle(event), { timeoutEarlyInMillis: 0 })
    .before((request) => {
      request.event = schema.parse(request.event);
    })
    .onError((request) => {
      const failure = loggableError(request.error);
      telemetry.log("error", "invocation failed", { requestId: request.context.awsRequestId, failure });
      request.error = new Error(`the invocation failed: ${failure.name}`);
    });
  return (event, context) => handler(event as Event, context as Context);
}
