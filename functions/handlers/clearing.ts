import * as z from "zod";
import type { ClearingServices } from "../../lib/service/ports.ts";
import { clearMarket } from "../../lib/service/rounds/clear.ts";
import { type Handler, typedHandler } from "./typed.ts";

const eventSchema = z.object({ market: z.string() });

export function createClearingHandler(services: ClearingServices): Handler {
  return typedHandler(services.telemetry, eventSchema, ({ market }) => clearMarket(services, market));
}
