import * as z from "zod";
import { type NotifyServices, notify } from "../../lib/service/webhooks/notify.ts";
import { type Handler, typedHandler } from "./typed.ts";

/** A round's announcement names its market. The schedule names none, and its runs try failed notices again. */
const eventSchema = z.object({ market: z.string().optional() });

export function createNotifyHandler(services: NotifyServices): Handler {
  return typedHandler(services.telemetry, eventSchema, ({ market }) => notify(services, market));
}
