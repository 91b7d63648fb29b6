import { operatorQuerySchema, pageSchema } from "../common.ts";
import { newWebhookSchema, webhookBodySchema, webhookSchema } from "../webhooks.ts";
import { change, M, type NamedSchemas, type Route, read } from "./route.ts";

const path = `${M}/operators/{operator}/webhook`;

export const webhookRoutes = {
  putWebhook: {
    ...change,
    method: "PUT",
    path,
    summary: "Set the address at which an operator is told of each round, with a new secret",
    body: webhookBodySchema,
    response: newWebhookSchema,
  },
  deleteWebhook: {
    ...change,
    method: "DELETE",
    path,
    summary: "Stop telling an operator of rounds",
    response: webhookSchema,
  },
  listWebhooks: {
    ...read,
    path: `${M}/webhooks`,
    summary: "The operators' addresses, with their last deliveries and failures",
    callers: ["admin", "operator"],
    query: operatorQuerySchema,
    response: pageSchema(webhookSchema),
  },
} as const satisfies Record<string, Route>;

export const webhookSchemas: NamedSchemas = { output: { Webhook: webhookSchema, NewWebhook: newWebhookSchema } };
