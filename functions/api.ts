import { fileURLToPath } from "node:url";
import { LambdaClient } from "@aws-sdk/client-lambda";
import { SQSClient } from "@aws-sdk/client-sqs";
import { clientOptions, onFirstCall, setting, webhookNetworks } from "./aws/deployed.ts";
import {
  deployedHouseKey,
  deployedReceiptSigner,
  deployedSecret,
  deployedStorageServices,
} from "./aws/deployed-storage.ts";
import { lambdaCertifier, lambdaStarter, sqsQueue } from "./aws/messaging.ts";
import { createApiHandler } from "./handlers/api.ts";

export const handler = onFirstCall(() => {
  const storage = deployedStorageServices(10);
  const services = {
    ...storage,
    queue: sqsQueue(new SQSClient(clientOptions()), setting("queueUrl")),
    signer: deployedHouseKey(storage.blobs).signer,
    receiptSigner: deployedReceiptSigner(),
    adminKey: deployedSecret("adminSecret"),
    webhookNetworks: webhookNetworks(),
    start: lambdaStarter(new LambdaClient(clientOptions()), (name) => setting(`${name}Function`)),
    certifyReceiptKey: lambdaCertifier(new LambdaClient(clientOptions(10)), setting("upkeepFunction")),
  };
  return createApiHandler(services, { consoleFolder: fileURLToPath(new URL("console", import.meta.url)) });
});
