// API Gateway's HTTP API, with one route that takes everything to the api function.
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2 } from "aws-lambda";
import type { Problem } from "../../lib/api/common.ts";
import { limits } from "../../lib/limits.ts";
import { buildHttpEvent } from "./http-event.ts";
import { EVENT_TOO_LARGE, type Invoke, TIMED_OUT } from "./lambda.ts";
import { createLanes, hasShortBody, type Lanes, needsSandbox } from "./lanes.ts";
import { close, listen } from "./listen.ts";
import { QUOTAS } from "./quotas.ts";

/** Longer than clients keep an idle connection, so that none is closed just as it is used again. */
const KEEP_ALIVE_MILLISECONDS = 120_000;
const GRACE_MILLISECONDS = 5000;

export const DOWNLOADS_PATH = "/documents/";

export type InvokeApi = Invoke<APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2>;

export interface GatewayTargets {
  readonly api: InvokeApi;
  /** The same function, for a request that may be costly. */
  readonly sandboxedApi: InvokeApi;
  /** Answers a link to a blob, which AWS would serve from S3. False for any other request. */
  readonly download: (request: IncomingMessage, response: ServerResponse) => Promise<boolean>;
  readonly onFailure: (error: Error) => void;
}

export interface Gateway {
  readonly url: string;
  /** Requests wait until this is called. */
  readonly open: (targets: GatewayTargets) => void;
  /** Takes no more requests, and gives those under way a moment to end. */
  readonly stop: () => Promise<void>;
}

export async function startGateway(port: number, host?: string): Promise<Gateway> {
  let open: Gateway["open"] = () => {};
  const opened = new Promise<GatewayTargets>((resolve) => {
    open = resolve;
  });
  const lanes = createLanes();
  const underWay = new Set<ServerResponse>();
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MILLISECONDS }, async (request, response) => {
    if (!server.listening) return refuse(response, 503, "the service is stopping");
    underWay.add(response);
    response.on("close", () => underWay.delete(response));
    const targets = await opened;
    await answer(request, response, targets, lanes).catch((error) => fail(response, error, targets));
  });
  const url = await listen(server, port, host);
  return {
    url,
    open,
    async stop() {
      server.close();
      const end = Date.now() + GRACE_MILLISECONDS;
      while (underWay.size > 0 && Date.now() < end) await sleep(10);
      await close(server);
    },
  };
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  targets: GatewayTargets,
  lanes: Lanes,
): Promise<void> {
  if ([request.method, request.url, ...request.rawHeaders].join("").length > QUOTAS.gatewayHeaderBytes) {
    return refuse(response, 431, `the address and headers are over the limit of ${QUOTAS.gatewayHeaderBytes} bytes`);
  }
  if (await targets.download(request, response)) return;
  const forward = async (body: Buffer | undefined): Promise<void> => {
    if (body === undefined) return refuseTooLarge(response);
    const event = buildHttpEvent(request, body);
    if (event === undefined) return refuse(response, 400, 'the path has a stray "%"; write one in an id as ~25');
    const api = needsSandbox(request, body) ? targets.sandboxedApi : targets.api;
    respond(request, response, await api(event));
  };
  // A longer body is read only when its turn comes, so that queued requests take no memory.
  const shortBody = hasShortBody(request) ? await readBody(request) : undefined;
  if (shortBody !== undefined && !needsSandbox(request, shortBody)) await lanes.fast(request, () => forward(shortBody));
  else await lanes.slow(request, async () => forward(shortBody ?? (await readBody(request))));
}

function respond(request: IncomingMessage, response: ServerResponse, result: APIGatewayProxyStructuredResultV2): void {
  const bytes = Buffer.from(result.body ?? "", result.isBase64Encoded ? "base64" : "utf8");
  for (const [name, value] of Object.entries(result.headers ?? {})) response.setHeader(name, String(value));
  // The answer to HEAD has no body, and the function gives the length that GET's would have.
  if (request.method !== "HEAD") response.setHeader("content-length", bytes.length);
  const location = String(response.getHeader("location"));
  if (location.startsWith(DOWNLOADS_PATH)) response.setHeader("location", findOrigin(request) + location);
  response.writeHead(result.statusCode ?? 200).end(bytes);
}

/** The service's address as the caller knows it, which behind a proxy is the proxy's. */
function findOrigin({ headers }: IncomingMessage): string {
  const first = (header: string | string[] | undefined): string | undefined => header?.toString().split(",")[0].trim();
  const host = first(headers["x-forwarded-host"]) ?? headers.host;
  return host === undefined ? "" : `${first(headers["x-forwarded-proto"]) === "https" ? "https" : "http"}://${host}`;
}

/** A body over the limit is still read to its end, since a caller that is cut off would not see the error. */
async function readBody(request: IncomingMessage): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= limits.lambdaPayloadBytes) chunks.push(chunk);
  }
  return size <= limits.lambdaPayloadBytes ? Buffer.concat(chunks) : undefined;
}

function fail(response: ServerResponse, error: Error, { onFailure }: GatewayTargets): void {
  if (response.destroyed || response.headersSent) response.destroy();
  else if (error.name === EVENT_TOO_LARGE) refuseTooLarge(response);
  else {
    onFailure(error);
    refuse(response, error.name === TIMED_OUT ? 504 : 500, "the api function failed; the service's log says why");
  }
}

function refuseTooLarge(response: ServerResponse): void {
  const mebibytes = (bytes: number): string => `${bytes / 2 ** 20} MiB`;
  const limit = `the request, once encoded for Lambda, is over its limit of ${mebibytes(limits.lambdaPayloadBytes)}`;
  const advice = `send a market as an upload in parts of ${mebibytes(limits.partBytes)}, and reports in several requests`;
  refuse(response, 413, `${limit}; ${advice}`);
}

export function refuse(response: ServerResponse, status: number, detail: string): void {
  const problem: Problem = { type: "urn:edgefair:gateway", title: STATUS_CODES[status] ?? "", status, detail };
  response.writeHead(status, { "content-type": "application/problem+json" }).end(JSON.stringify(problem));
}
