import { Refusal } from "../../lib/api/problems.ts";
import type { Route } from "../../lib/api/routes/route.ts";
import { decodeSegment, type RouteName, routes } from "../../lib/api/routes.ts";
import { idSchema, linkIdSchema } from "../../lib/market/fields.ts";
import { parseWith } from "../../lib/support/input-error.ts";
import { quote } from "../../lib/support/text.ts";

/** API Gateway has decoded the path. These ids end at a fixed word, so a slash in one does no harm. */
const MAY_HOLD_SLASHES = ["operator", "link", "supplier", "demander", "node"];

const PATTERNS = Object.entries<Route>(routes).map(([name, { method, path }]) => {
  const source = path
    .replaceAll(".", "\\.")
    .replace(/\{(\w+)\}/g, (_, name: string) => `(?<${name}>${MAY_HOLD_SLASHES.includes(name) ? ".+" : "[^/]+"})`);
  return { name: name as RouteName, method, pattern: new RegExp(`^${source}/?$`, "s") };
});

export function matchRoute(method: string, path: string): { name: RouteName; segments: Record<string, string> } {
  const candidates = PATTERNS.filter(({ pattern }) => pattern.test(path));
  if (candidates.length === 0) {
    throw new Refusal("not-found", `there is no route ${quote(path)}; /v1/openapi.json lists them`);
  }
  const route = candidates.find((candidate) => candidate.method === method);
  if (route === undefined) {
    const allow = candidates.map((candidate) => candidate.method).join(", ");
    throw new Refusal("wrong-method", `this route takes ${allow}`, { headers: { allow } });
  }
  return { name: route.name, segments: { ...route.pattern.exec(path)?.groups } };
}

export function parseSegments(segments: Record<string, string>): Record<string, string> {
  const entries = Object.entries(segments).map(([name, segment]) => [
    name,
    parseWith(name === "link" ? linkIdSchema : idSchema, decodeSegment(segment), [name]),
  ]);
  return Object.fromEntries(entries);
}
