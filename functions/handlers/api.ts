import * as z from "zod";
import { isCallersFault, problemOf, Refusal } from "../../lib/api/problems.ts";
import { loggableError } from "../../lib/service/loggable-error.ts";
import type { ApiServices } from "../../lib/service/ports.ts";
import { withCache } from "../../lib/service/storage/cache.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { Reply } from "../routes/call.ts";
import { consoleServer } from "../routes/console.ts";
import { answer, type HttpRequest, type Trace } from "../routes/index.ts";
import { type Handler, typedHandler } from "./typed.ts";

/** The part of an HTTP API event, in payload format 2.0, that is used. */
const eventSchema = z.object({
  rawPath: z.string(),
  rawQueryString: z.string().default(""),
  headers: z.record(z.string(), z.string().optional()).default({}),
  body: z.string().default(""),
  isBase64Encoded: z.boolean().default(false),
  requestContext: z.object({ requestId: z.string().optional(), http: z.object({ method: z.string() }) }),
});

export interface HttpResponse {
  readonly statusCode: number;
  readonly headers: Record<string, string>;
  readonly body: string;
  readonly isBase64Encoded: boolean;
}

const USUAL_HEADERS = {
  "content-type": "application/json",
  "cache-control": "no-store",
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "referrer-policy": "no-referrer",
  "x-content-type-options": "nosniff",
};

export function createApiHandler(given: ApiServices, options: { consoleFolder?: string } = {}): Handler<HttpResponse> {
  const services = { ...given, blobs: withCache(given.blobs) };
  const { telemetry, now } = services;
  const serveConsole =
    options.consoleFolder === undefined ? undefined : consoleServer(options.consoleFolder, services.sha256);

  return typedHandler(telemetry, eventSchema, async (event) => {
    const { requestId, http } = event.requestContext;
    const { rawPath: path, rawQueryString: query, headers } = event;
    const request: HttpRequest = { method: http.method, path, query, headers, body: () => bodyOf(event) };
    const trace: Trace = {};
    const start = now();
    let reply: Reply<unknown>;
    let failure: object | undefined;
    try {
      reply = (await serveConsole?.(request)) ?? (await answer(services, request, trace));
    } catch (error) {
      if (!isCallersFault(error)) failure = loggableError(error);
      reply = problemReply(error, requestId);
    }
    const { status } = reply;
    if (status >= 500) telemetry.metric("RequestsFailed", 1);
    const fields = { requestId, ...trace, status, milliseconds: now() - start, ...(failure && { failure }) };
    telemetry.log(status >= 500 ? "error" : "info", "request", fields);
    return http.method === "HEAD" ? { ...responseOf(reply), body: "" } : responseOf(reply);
  });
}

function bodyOf({ body, isBase64Encoded, headers }: z.output<typeof eventSchema>): Uint8Array {
  if (/^multipart\//i.test(headers["content-type"] ?? "")) {
    refuse("", "is a form; send the file itself, as with curl --data-binary @FILE");
  }
  if (isBase64Encoded) return Buffer.from(body, "base64");
  // API Gateway decodes a body of a text type as UTF-8, and this mark is all that is left of any other encoding.
  if (body.includes("\uFFFD")) refuse("", "is not UTF-8; send it as application/octet-stream");
  return Buffer.from(body);
}

function problemReply(error: unknown, requestId: string | undefined): Reply<unknown> {
  const logged = requestId === undefined ? "" : ` under the request id ${requestId}`;
  const advice = "Try again; a report that has an Idempotency-Key is safe to repeat.";
  const known = isCallersFault(error) ? error : new Refusal("internal", `The cause is in the log${logged}. ${advice}`);
  const problem = problemOf(known);
  const headers = known instanceof Refusal ? known.particulars.headers : undefined;
  return new Reply(problem.status, problem, { ...headers, "content-type": "application/problem+json" });
}

function responseOf({ status, body, headers }: Reply<unknown>): HttpResponse {
  const isBytes = body instanceof Uint8Array;
  return {
    statusCode: status,
    headers: { ...USUAL_HEADERS, ...headers },
    body: isBytes ? Buffer.from(body.buffer, body.byteOffset, body.length).toString("base64") : JSON.stringify(body),
    isBase64Encoded: isBytes,
  };
}
