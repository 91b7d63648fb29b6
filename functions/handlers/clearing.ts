import * as z from "zod";
import type { ClearingServices } from "../../lib/service/ports.ts";
import { clearWaitingRounds } from "../../lib/service/rounds/clear.ts";
import { type Handler, typedHandler } from "./typed.ts";

const eventSchema = z.object({ market: z.string() });

export function createClearingHandler(services: ClearingServices): Handler {
  return typedHandler(services.telemetry, eventSchema, ({ market }) => clearWaitingRounds(services, market));
}
