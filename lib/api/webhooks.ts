import * as z from "zod";
import { limits } from "../limits.ts";

const time = z.iso.datetime();

export const webhookBodySchema = z.strictObject({
  url: z.string().max(limits.webhookUrlLength).describe("An https address on the public internet"),
});

export const webhookSchema = z.strictObject({
  operator: z.string(),
  url: z.string(),
  createdAt: time,
  lastDelivery: z.strictObject({ round: z.string(), at: time }).nullable(),
  lastFailure: z.strictObject({ round: z.string(), at: time, cause: z.string() }).nullable(),
  failures: z.int().describe("Failed attempts since the last delivery"),
  nextAttempt: time.nullable().describe("When a failed notice is tried again"),
  missed: z.int().describe(`Notices that were given up after ${limits.noticeHours} hours`),
});

export const newWebhookSchema = webhookSchema.extend({
  secret: z.string().describe("Checks a notice's signature, as in Standard Webhooks. It is shown this once."),
});

/** Where an operator is told of each round, and how that has gone. */
export type Webhook = z.output<typeof webhookSchema>;
export type NewWebhook = z.output<typeof newWebhookSchema>;
