import * as z from "zod";
import { handOver } from "../../lib/service/evidence/house-key.ts";
import { certifyReceiptKey } from "../../lib/service/evidence/receipt-key.ts";
import type { UpkeepServices } from "../../lib/service/ports.ts";
import { type Handler, typedHandler } from "./typed.ts";

const eventSchema = z.discriminatedUnion("task", [
  z.object({ task: z.literal("certify") }),
  z.object({ task: z.literal("hand-over") }),
]);

export function createUpkeepHandler(services: UpkeepServices): Handler<unknown> {
  return typedHandler(services.telemetry, eventSchema, async (event) => {
    const { keyChange, signer } = services;
    if (event.task === "hand-over" && keyChange) await handOver(services, keyChange.from, keyChange.to);
    await certifyReceiptKey(services);
    return { publicKey: await signer.publicKey() };
  });
}
