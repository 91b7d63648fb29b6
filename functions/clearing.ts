import { EventBridgeClient } from "@aws-sdk/client-eventbridge";
import { eventBridgeAnnouncer } from "./aws/announcer.ts";
import { clientOptions, onFirstCall, setting } from "./aws/deployed.ts";
import { deployedHouseKey } from "./aws/deployed-keys.ts";
import { deployedStorageServices } from "./aws/deployed-storage.ts";
import { createClearingHandler } from "./handlers/clearing.ts";
import { hashInThread } from "./threads/hash-in-thread.ts";

export const handler = onFirstCall(() => {
  const storage = deployedStorageServices(120);
  return createClearingHandler({
    ...storage,
    signer: deployedHouseKey(storage.blobs).signer,
    hashChunks: hashInThread,
    announce: eventBridgeAnnouncer(new EventBridgeClient(clientOptions()), setting("eventBus")),
  });
});
