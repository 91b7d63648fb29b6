// The router. A request's query and body are parsed only after its caller is authenticated and authorised.
import type { Caller } from "../../lib/api/keys.ts";
import { openApiDocument } from "../../lib/api/openapi.ts";
import { Refusal } from "../../lib/api/problems.ts";
import type { Route } from "../../lib/api/routes/route.ts";
import { type RouteName, routes } from "../../lib/api/routes.ts";
import { findCaller } from "../../lib/service/access/keys.ts";
import { requestCharge } from "../../lib/service/access/quotas.ts";
import { authorize } from "../../lib/service/access/visibility.ts";
import type { ApiInstance } from "../../lib/service/reports/instance.ts";
import { type Action, type Actions, type Call, Reply } from "./call.ts";
import { currentActions } from "./current.ts";
import { evidenceActions } from "./evidence.ts";
import { keyActions } from "./keys.ts";
import { marketActions } from "./markets.ts";
import { matchRoute, parseSegments } from "./match.ts";
import { reportActions } from "./reports.ts";
import { explainCurlSlip, type HttpRequest, readBody, readQuery } from "./request.ts";
import { resultActions } from "./results.ts";
import { roundActions } from "./rounds.ts";
import { webhookActions } from "./webhooks.ts";

/** What the log says of a request. It is filled in as it becomes known. */
export interface Trace {
  route?: RouteName;
  market?: string;
  role?: string;
  operator?: string | null;
}

type KeyedRoute = Exclude<RouteName, "health" | "openApi">;

const actions: Actions<KeyedRoute> = {
  me: async ({ caller }) => caller,
  ...marketActions,
  ...keyActions,
  ...reportActions,
  ...currentActions,
  ...roundActions,
  ...resultActions,
  ...evidenceActions,
  ...webhookActions,
};

/** Anyone may ask for it, so it is made once. */
let openApiBytes: Uint8Array | undefined;

export async function answer(services: ApiInstance, request: HttpRequest, trace: Trace): Promise<Reply<unknown>> {
  const { name, segments } = matchRoute(request.method, request.path);
  trace.route = name;
  if (name === "health") return new Reply(200, { status: "ok" });
  if (name === "openApi") {
    openApiBytes ??= Buffer.from(JSON.stringify(openApiDocument()));
    return new Reply(200, openApiBytes, { "access-control-allow-origin": "*" });
  }

  const route: Route = routes[name];
  const { headers } = request;
  const caller = await authenticate(services, headers.authorization);
  Object.assign(trace, { role: caller.role, operator: caller.operator });
  const { market, operator } = caller;
  if (market !== null) await services.meter.charge({ market, operator }, requestCharge(services.now()));
  const path = parseSegments(segments);
  trace.market = path.market;
  authorize(caller, route.callers, path.market);

  const query = readQuery(route, request.query);
  const body = await readBody(route, request);
  const call = { services, caller, path, query, headers, body } as Call<KeyedRoute>;
  const result = await (actions[name] as Action<KeyedRoute>)(call).catch((error) => {
    throw route.takes === "table" ? explainCurlSlip(error, headers, body) : error;
  });
  return result instanceof Reply ? result : new Reply(route.statuses[0], result);
}

async function authenticate(services: ApiInstance, authorization = ""): Promise<Caller> {
  const key = /^Bearer +(\S.*)$/i.exec(authorization.trim())?.[1];
  const caller = key === undefined ? undefined : await findCaller(services, key);
  if (caller !== undefined) return caller;
  const detail =
    key === undefined ? 'send the header "Authorization: Bearer KEY"' : "this key is unknown, or has ended";
  throw new Refusal("unauthorized", detail, { headers: { "www-authenticate": "Bearer" } });
}
