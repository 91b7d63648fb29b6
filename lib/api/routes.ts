// The one table of routes. The router, the OpenAPI document, the stack, the client and the console all read it.
import type * as z from "zod";
import { evidenceRoutes } from "./routes/evidence.ts";
import { keyRoutes } from "./routes/keys.ts";
import { marketRoutes } from "./routes/markets.ts";
import { reportRoutes } from "./routes/reports.ts";
import { resultRoutes } from "./routes/results.ts";
import { roundRoutes } from "./routes/rounds.ts";
import { serviceRoutes } from "./routes/service.ts";
import { webhookRoutes } from "./routes/webhooks.ts";

export const routes = {
  ...serviceRoutes,
  ...marketRoutes,
  ...keyRoutes,
  ...reportRoutes,
  ...roundRoutes,
  ...resultRoutes,
  ...evidenceRoutes,
  ...webhookRoutes,
} as const;

export type RouteName = keyof typeof routes;

type NamesIn<Path> = Path extends `${string}{${infer Name}}${infer Rest}` ? Name | NamesIn<Rest> : never;

export type ParametersOf<Name extends RouteName> = Record<NamesIn<(typeof routes)[Name]["path"]>, string>;
export type QueryOf<Name extends RouteName> = (typeof routes)[Name] extends { query: infer Query }
  ? z.output<Query>
  : Record<string, never>;
export type ResponseOf<Name extends RouteName> = z.output<(typeof routes)[Name]["response"]>;

/** API Gateway decodes a path twice, so no percent escape can carry "/", "?" or "%". These stand as "~2F" and so on. */
function encodeSegment(id: string): string {
  const escaped = (mark: string): string => `~${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(id.replace(/^\.\.?$/.test(id) ? /\./g : /[/?%~]/g, escaped));
}

/** The id that a segment of a decoded path stands for. */
export function decodeSegment(segment: string): string {
  return segment.replace(/~(2E|2F|3F|25|7E)/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** A route's path with its parameters filled in. */
export function formatPath<Name extends RouteName>(name: Name, parameters: ParametersOf<Name>): string {
  const values: Record<string, string> = parameters;
  return routes[name].path.replace(/\{(\w+)\}/g, (_, parameter: string) => encodeSegment(values[parameter]));
}
