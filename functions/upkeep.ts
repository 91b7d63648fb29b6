import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { clientOptions, deployedCoreServices, onFirstCall, setting } from "./aws/deployed.ts";
import { deployedHouseKey, deployedReceiptSigner } from "./aws/deployed-keys.ts";
import { deployedStorageServices } from "./aws/deployed-storage.ts";
import { adoptTable } from "./aws/table-guard.ts";
import { createUpkeepHandler } from "./handlers/upkeep.ts";

export const handler = onFirstCall(() => {
  const storage = deployedStorageServices(30);
  const client = new DynamoDBClient(clientOptions());
  const services = { ...storage, ...deployedHouseKey(storage.blobs), receiptSigner: deployedReceiptSigner() };
  return createUpkeepHandler(services, {
    restored: {
      table: deployedCoreServices(client).table,
      adopt: () => adoptTable(client, setting("table"), storage.blobs),
    },
  });
});
