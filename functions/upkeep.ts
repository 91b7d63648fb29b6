import { onFirstCall } from "./aws/deployed.ts";
import { deployedHouseKey, deployedReceiptSigner } from "./aws/deployed-keys.ts";
import { deployedStorageServices } from "./aws/deployed-storage.ts";
import { createUpkeepHandler } from "./handlers/upkeep.ts";

export const handler = onFirstCall(() => {
  const storage = deployedStorageServices(30);
  return createUpkeepHandler({
    ...storage,
    ...deployedHouseKey(storage.blobs),
    receiptSigner: deployedReceiptSigner(),
  });
});
