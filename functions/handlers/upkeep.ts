import * as z from "zod";
import { handOver } from "../../lib/service/evidence/house-key.ts";
import { certifyReceiptKey } from "../../lib/service/evidence/receipt-key.ts";
import type { Table, UpkeepServices } from "../../lib/service/ports.ts";
import { recover } from "../../lib/service/recovery/recover.ts";
import { findManifests } from "../../lib/service/recovery/recover-rounds.ts";
import { type Retention, removeExpired } from "../../lib/service/rounds/retention.ts";
import { type Handler, typedHandler } from "./typed.ts";

const eventSchema = z.discriminatedUnion("task", [
  z.object({ task: z.literal("certify") }),
  z.object({ task: z.literal("hand-over") }),
  z.object({ task: z.literal("expire") }),
  z.object({ task: z.literal("recover"), keepKeys: z.boolean().default(false), rounds: z.unknown().optional() }),
]);

export interface UpkeepOptions {
  readonly retention?: Retention;
  /** On AWS only: the table without its guard (see table-guard.ts), and the call that accepts a restored table. */
  readonly restored?: { readonly table: Table; readonly adopt: () => Promise<void> };
}

export function createUpkeepHandler(
  services: UpkeepServices,
  { retention = {}, restored }: UpkeepOptions = {},
): Handler<unknown> {
  return typedHandler(services.telemetry, eventSchema, async (event) => {
    if (event.task === "expire") return removeExpired(services, retention);
    if (event.task === "recover") {
      const markets = await recover(
        { ...services, table: restored?.table ?? services.table },
        { keepKeys: event.keepKeys, manifests: findManifests(event.rounds) },
      );
      await restored?.adopt();
      return { markets };
    }
    const { keyChange, signer } = services;
    if (event.task === "hand-over" && keyChange) await handOver(services, keyChange.from, keyChange.to);
    await certifyReceiptKey(services);
    return { publicKey: await signer.publicKey() };
  });
}
