// The handlers that only pass their event to one function of the service.
import * as z from "zod";
import { readUpload } from "../../lib/service/markets/uploads.ts";
import type { ClearingServices, StorageServices, TickServices } from "../../lib/service/ports.ts";
import { clearWaitingRounds } from "../../lib/service/rounds/clear.ts";
import { tick } from "../../lib/service/rounds/tick.ts";
import { type NotifyServices, notify } from "../../lib/service/webhooks/notify.ts";
import { type Handler, typedHandler } from "./typed.ts";

const tickEvent = z.object({ watchSeconds: z.number().min(0).default(0) });
const clearingEvent = z.object({ market: z.string() });
const uploadEvent = z.object({ market: z.string(), upload: z.string() });
/** A round's announcement names its market. The schedule names none, and its runs try failed notices again. */
const notifyEvent = z.object({ market: z.string().optional() });

export function createTickHandler(services: TickServices): Handler {
  return typedHandler(services.telemetry, tickEvent, ({ watchSeconds }) => tick(services, watchSeconds));
}

export function createClearingHandler(services: ClearingServices): Handler {
  return typedHandler(services.telemetry, clearingEvent, ({ market }) => clearWaitingRounds(services, market));
}

export function createUploadHandler(services: StorageServices): Handler {
  return typedHandler(services.telemetry, uploadEvent, ({ market, upload }) => readUpload(services, market, upload));
}

export function createNotifyHandler(services: NotifyServices): Handler {
  return typedHandler(services.telemetry, notifyEvent, ({ market }) => notify(services, market));
}
