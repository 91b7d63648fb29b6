import * as z from "zod";
import { isCallersFault, Refusal, toProblem } from "../../lib/api/problems.ts";
import { loggableError } from "../../lib/service/loggable-error.ts";
import type { ApiServices } from "../../lib/service/ports.ts";
import { createApiInstance } from "../../lib/service/reports/instance.ts";
import { withCache } from "../../lib/service/storage/cache.ts";
import { DamagedData } from "../../lib/service/storage/damage.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { Reply } from "../routes/call.ts";
import { consoleServer } from "../routes/console.ts";
import { answer, type Trace } from "../routes/index.ts";
import type { HttpRequest } from "../routes/request.ts";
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
  const services = createApiInstance({ ...given, blobs: withCache(given.blobs) });
  const { telemetry, now } = services;
  const serveConsole = options.consoleFolder === undefined ? undefined : consoleServer(options.consoleFolder);

  return typedHandler(telemetry, eventSchema, async (event) => {
    const { requestId, http } = event.requestContext;
    const { rawPath: path, rawQueryString: query, headers } = event;
    const request: HttpRequest = { method: http.method, path, query, headers, body: () => decodeBody(event) };
    const trace: Trace = {};
    const start = now();
    let reply: Reply<unknown>;
    let failure: object | undefined;
    try {
      reply = (await serveConsole?.(request)) ?? (await answer(services, request, trace));
    } catch (error) {
      if (!isCallersFault(error)) failure = loggableError(error);
      if (error instanceof DamagedData) telemetry.metric("DamageFound", 1);
      reply = problemReply(error, requestId);
    }
    const { status } = reply;
    if (status >= 500) telemetry.metric("RequestsFailed", 1);
    const fields = { requestId, ...trace, status, milliseconds: now() - start, ...(failure && { failure }) };
    telemetry.log(status >= 500 ? "error" : "info", "request", fields);
    return http.method === "HEAD" ? withoutBody(encodeReply(reply)) : encodeReply(reply);
  });
}

function decodeBody({ body, isBase64Encoded }: z.output<typeof eventSchema>): Uint8Array {
  if (isBase64Encoded) return Buffer.from(body, "base64");
  // API Gateway decodes a body of a text type as UTF-8, so any other encoding shows only as U+FFFD.
  if (body.includes("\uFFFD")) {
    const what = body.startsWith("\x1f\uFFFD") ? "is gzipped, and was sent as text" : "is not UTF-8";
    refuse("", `${what}; send it as application/octet-stream`);
  }
  return Buffer.from(body);
}

function explainFailure(error: unknown, requestId: string | undefined): Refusal {
  if (error instanceof DamagedData) return new Refusal("damaged", error.message);
  const logged = requestId === undefined ? "" : ` under the request id ${requestId}`;
  const advice = "Try again; a report that has an Idempotency-Key is safe to repeat.";
  return new Refusal("internal", `The cause is in the log${logged}. ${advice}`);
}

function problemReply(error: unknown, requestId: string | undefined): Reply<unknown> {
  const known = isCallersFault(error) ? error : explainFailure(error, requestId);
  const problem = toProblem(known);
  const headers = known instanceof Refusal ? known.headers : undefined;
  return new Reply(problem.status, problem, { ...headers, "content-type": "application/problem+json" });
}

function encodeReply({ status, body, headers }: Reply<unknown>): HttpResponse {
  const isBytes = body instanceof Uint8Array;
  return {
    statusCode: status,
    headers: { ...USUAL_HEADERS, ...headers },
    body: isBytes ? Buffer.from(body.buffer, body.byteOffset, body.length).toString("base64") : JSON.stringify(body),
    isBase64Encoded: isBytes,
  };
}

function withoutBody(response: HttpResponse): HttpResponse {
  const length = Buffer.byteLength(response.body, response.isBase64Encoded ? "base64" : "utf8");
  return { ...response, headers: { ...response.headers, "content-length": `${length}` }, body: "" };
}
