import { EventBridgeClient } from "@aws-sdk/client-eventbridge";
import { clientOptions, onFirstCall, setting } from "./aws/deployed.ts";
import { deployedHouseKey, deployedStorageServices } from "./aws/deployed-storage.ts";
import { eventBridgeAnnouncer } from "./aws/messaging.ts";
import { createClearingHandler } from "./handlers/background.ts";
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
