import { type EventBridgeClient, PutEventsCommand } from "@aws-sdk/client-eventbridge";
import type { ClearingServices } from "../../lib/service/ports.ts";
import { EVENT } from "./names.ts";

export function eventBridgeAnnouncer(
  client: Pick<EventBridgeClient, "send">,
  EventBusName: string,
): ClearingServices["announce"] {
  return async (announcement) => {
    const entry = { EventBusName, Source: EVENT.source, DetailType: EVENT.detailType };
    const answer = await client.send(
      new PutEventsCommand({ Entries: [{ ...entry, Detail: JSON.stringify(announcement) }] }),
    );
    // An entry can fail under HTTP 200.
    if (answer.FailedEntryCount) throw new Error(`EventBridge refused the event: ${answer.Entries?.[0]?.ErrorCode}`);
  };
}
