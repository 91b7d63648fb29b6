// A request finds its route, its caller is admitted, and only then is anything that it sent looked at.
import * as z from "zod";
import type { Caller } from "../../lib/api/keys.ts";
import { openApiDocument } from "../../lib/api/openapi.ts";
import { Refusal } from "../../lib/api/problems.ts";
import type { Route } from "../../lib/api/routes/route.ts";
import { type RouteName, routes } from "../../lib/api/routes.ts";
import { callerWith } from "../../lib/service/access/keys.ts";
import { meterRequest } from "../../lib/service/access/meter.ts";
import type { ApiServices } from "../../lib/service/ports.ts";
import { InputError, parseWith, refuse } from "../../lib/support/input-error.ts";
import { printable } from "../../lib/support/text.ts";
import { type Action, type Actions, type Call, Reply } from "./call.ts";
import { currentActions } from "./current.ts";
import { evidenceActions } from "./evidence.ts";
import { historyActions } from "./history.ts";
import { keyActions } from "./keys.ts";
import { marketActions } from "./markets.ts";
import { matchRoute, parametersOf } from "./match.ts";
import { reportActions } from "./reports.ts";
import { resultActions } from "./results.ts";
import { roundActions } from "./rounds.ts";
import { webhookActions } from "./webhooks.ts";

export interface HttpRequest {
  readonly method: string;
  readonly path: string;
  readonly query: string;
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly body: () => Uint8Array;
}

/** What the log says of a request. It is filled in as it becomes known. */
export interface Trace {
  route?: RouteName;
  market?: string;
  role?: string;
  operator?: string | null;
}

type KeyedRoute = Exclude<RouteName, "health">;

const actions: Actions<KeyedRoute> = {
  me: async ({ caller }) => caller,
  openApi: async () => openApiDocument(),
  ...marketActions,
  ...keyActions,
  ...reportActions,
  ...currentActions,
  ...roundActions,
  ...resultActions,
  ...historyActions,
  ...evidenceActions,
  ...webhookActions,
};

const NO_QUERY = z.strictObject({}, { error: "this route takes no query" });

export async function answer(services: ApiServices, request: HttpRequest, trace: Trace): Promise<Reply<unknown>> {
  const { name, segments } = matchRoute(request.method === "HEAD" ? "GET" : request.method, request.path);
  trace.route = name;
  if (name === "health") return new Reply(200, { status: "ok" });

  const route: Route = routes[name];
  const caller = await authenticate(services, request.headers.authorization);
  Object.assign(trace, { role: caller.role, operator: caller.operator });
  const { market, operator } = caller;
  if (market !== null) await meterRequest(services, { market, operator });
  const path = parametersOf(segments);
  trace.market = path.market;
  authorize(caller, route, path.market);

  const query = parseWith(route.query ?? NO_QUERY, queryOf(request.query));
  const call = { services, caller, path, query, headers: request.headers, body: request.body() };
  const result = await (actions[name] as Action<KeyedRoute>)(call as Call<KeyedRoute>).catch((error) => {
    throw route.takes === "table" ? withHint(error, call) : error;
  });
  return result instanceof Reply ? result : new Reply(route.statuses[0], result);
}

/** `curl -d @FILE` drops a file's line breaks, and what is then wrong with the table would baffle its sender. */
function withHint(error: unknown, { headers, body }: Pick<HttpRequest, "headers"> & { body: Uint8Array }): unknown {
  const isCurlsDefault = headers["content-type"] === "application/x-www-form-urlencoded";
  const isOneLine = body.length > 0 && !body.includes(10) && !body.includes(13) && !body.includes("{".charCodeAt(0));
  if (!(error instanceof InputError && isCurlsDefault && isOneLine)) return error;
  return new InputError([{ place: "", message: "has no line breaks; send a file with curl --data-binary, not -d" }]);
}

async function authenticate(services: ApiServices, authorization = ""): Promise<Caller> {
  const key = /^Bearer +(\S.*)$/i.exec(authorization.trim())?.[1];
  const caller = key === undefined ? undefined : await callerWith(services, key);
  if (caller !== undefined) return caller;
  const detail =
    key === undefined ? 'send the header "Authorization: Bearer KEY"' : "this key is unknown, or has ended";
  throw new Refusal("unauthorized", detail, { headers: { "www-authenticate": "Bearer" } });
}

function authorize({ role, market: own }: Caller, { callers }: Route, market: string | undefined): void {
  if (role !== "admin" && market !== undefined && market !== own) {
    throw new Refusal("forbidden", "this key is for another market");
  }
  if (callers !== "anyone" && !callers.includes(role)) {
    throw new Refusal("forbidden", `this is an ${role}'s key, and the route is for an ${callers.join(" or an ")}`);
  }
}

function queryOf(text: string): Record<string, string> {
  const entries = new Map<string, string>();
  for (const [name, value] of new URLSearchParams(text)) {
    if (entries.has(name)) refuse(printable(name), "is given twice");
    // An offset such as +01:00 that was not encoded arrives with a space for its sign.
    entries.set(name, name.endsWith("At") ? value.replace(/ (?=\d\d:\d\d$)/, "+") : value);
  }
  // A loop over pages may well begin with an empty cursor.
  if (entries.get("cursor") === "") entries.delete("cursor");
  return Object.fromEntries(entries);
}
