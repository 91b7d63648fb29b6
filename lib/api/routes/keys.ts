import { operatorQuerySchema, pageSchema } from "../common.ts";
import { keySchema, newKeySchema, rotationSchema } from "../keys.ts";
import { ADMIN, change, M, type NamedSchemas, type Route, read } from "./route.ts";

export const keyRoutes = {
  issueKey: {
    ...change,
    path: `${M}/operators/{operator}/keys`,
    summary: "Issue a key for an operator",
    statuses: [201],
    response: newKeySchema,
  },
  issueAuditorKey: {
    ...change,
    path: `${M}/auditor-keys`,
    summary: "Issue a key that reads the whole market and changes nothing",
    statuses: [201],
    response: newKeySchema,
  },
  listKeys: {
    ...read,
    path: `${M}/keys`,
    summary: "A market's keys, without their secrets",
    callers: ADMIN,
    query: operatorQuerySchema,
    response: pageSchema(keySchema),
  },
  rotateKey: {
    ...change,
    path: `${M}/keys/{key}/rotate`,
    summary: "Replace a key",
    body: rotationSchema.optional(),
    statuses: [201],
    response: newKeySchema,
  },
  revokeKey: { ...change, method: "DELETE", path: `${M}/keys/{key}`, summary: "Revoke a key", response: keySchema },
} as const satisfies Record<string, Route>;

export const keySchemas: NamedSchemas = { output: { Key: keySchema, NewKey: newKeySchema } };
