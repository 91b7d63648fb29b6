import * as z from "zod";
import { readUpload } from "../../lib/service/markets/uploads.ts";
import type { StorageServices } from "../../lib/service/ports.ts";
import { type Handler, typedHandler } from "./typed.ts";

const eventSchema = z.object({ market: z.string(), upload: z.string() });

export function createUploadHandler(services: StorageServices): Handler {
  return typedHandler(services.telemetry, eventSchema, ({ market, upload }) => readUpload(services, market, upload));
}
