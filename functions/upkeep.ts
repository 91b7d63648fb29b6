import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { clientOptions, deployedCoreServices, onFirstCall, optionalSetting, setting } from "./aws/deployed.ts";
import { deployedHouseKey, deployedReceiptSigner, deployedStorageServices } from "./aws/deployed-storage.ts";
import { adoptTable } from "./aws/table-guard.ts";
import { createUpkeepHandler } from "./handlers/upkeep.ts";

function readDays(name: "keepRoundsDays" | "keepReportsDays"): number | undefined {
  const days = optionalSetting(name);
  return days === undefined ? undefined : Number(days);
}

export const handler = onFirstCall(() => {
  const storage = deployedStorageServices(30);
  const client = new DynamoDBClient(clientOptions());
  const services = { ...storage, ...deployedHouseKey(storage.blobs), receiptSigner: deployedReceiptSigner() };
  return createUpkeepHandler(services, {
    retention: { roundDays: readDays("keepRoundsDays"), reportDays: readDays("keepReportsDays") },
    restored: {
      table: deployedCoreServices(client).table,
      adopt: () => adoptTable(client, setting("table"), storage.blobs),
    },
  });
});
