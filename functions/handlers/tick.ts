import * as z from "zod";
import type { TickServices } from "../../lib/service/ports.ts";
import { tick } from "../../lib/service/rounds/tick.ts";
import { type Handler, typedHandler } from "./typed.ts";

const eventSchema = z.object({ watchSeconds: z.number().min(0).default(0) });

export function createTickHandler(services: TickServices): Handler {
  return typedHandler(services.telemetry, eventSchema, ({ watchSeconds }) => tick(services, watchSeconds));
}
