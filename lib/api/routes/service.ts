import * as z from "zod";
import { problemSchema } from "../common.ts";
import { callerSchema } from "../keys.ts";
import { type NamedSchemas, type Route, read } from "./route.ts";

export const serviceRoutes = {
  health: {
    ...read,
    path: "/v1/health",
    summary: "Whether the service is ready",
    callers: "anyone",
    response: z.strictObject({ status: z.literal("ok") }),
  },
  me: { ...read, path: "/v1/me", summary: "Whose key this is", response: callerSchema },
  openApi: {
    ...read,
    path: "/v1/openapi.json",
    summary: "The OpenAPI document",
    callers: "anyone",
    response: z.looseObject({}),
  },
} as const satisfies Record<string, Route>;

export const serviceSchemas: NamedSchemas = { output: { Problem: problemSchema, Caller: callerSchema } };
