import { Refusal } from "../../lib/api/problems.ts";
import type { Route } from "../../lib/api/routes/route.ts";
import { decodeSegment, type RouteName, routes } from "../../lib/api/routes.ts";
import { idSchema, linkIdSchema } from "../../lib/market/fields.ts";
import { parseWith } from "../../lib/support/input-error.ts";
import { quote } from "../../lib/support/text.ts";

/** API Gateway turns %2F into a slash. A fixed word follows each of these ids, so they may hold one. */
const MAY_HOLD_SLASHES = ["operator", "link", "supplier", "demander", "node"];

const PATTERNS = Object.entries<Route>(routes).map(([name, { method, path, costly }]) => {
  const source = path
    .replaceAll(".", "\\.")
    .replace(/\{(\w+)\}/g, (_, name: string) => `(?<${name}>${MAY_HOLD_SLASHES.includes(name) ? ".+" : "[^/]+"})`);
  return { name: name as RouteName, method, costly, pattern: new RegExp(`^${source}/?$`, "s") };
});

function findRoute(method: string, path: string): (typeof PATTERNS)[number] | undefined {
  return PATTERNS.find((route) => route.method === (method === "HEAD" ? "GET" : method) && route.pattern.test(path));
}

export function matchRoute(method: string, path: string): { name: RouteName; segments: Record<string, string> } {
  const route = findRoute(method, path);
  if (route !== undefined) return { name: route.name, segments: { ...route.pattern.exec(path)?.groups } };
  const allow = PATTERNS.flatMap((other) => (other.pattern.test(path) ? other.method : [])).join(", ");
  if (allow === "") throw new Refusal("not-found", `there is no route ${quote(path)}; /v1/openapi.json lists them`);
  throw new Refusal("wrong-method", `this route takes ${allow}`, { headers: { allow } });
}

export function isCostly(method: string, path: string, query: string): boolean {
  const costly = findRoute(method, path)?.costly;
  return typeof costly === "object" ? new URLSearchParams(query).has(costly.with) : costly === true;
}

export function parseSegments(segments: Record<string, string>): Record<string, string> {
  const entries = Object.entries(segments).map(([name, segment]) => [
    name,
    parseWith(name === "link" ? linkIdSchema : idSchema, decodeSegment(segment), [name]),
  ]);
  return Object.fromEntries(entries);
}
