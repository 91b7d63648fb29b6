import type { NamedSchemas, Route } from "./route.ts";

export const webhookRoutes = {} as const satisfies Record<string, Route>;

export const webhookSchemas: NamedSchemas = {};
