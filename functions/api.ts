import { fileURLToPath } from "node:url";
import { KMSClient } from "@aws-sdk/client-kms";
import { LambdaClient } from "@aws-sdk/client-lambda";
import { S3Client } from "@aws-sdk/client-s3";
import { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { SQSClient } from "@aws-sdk/client-sqs";
import { secretAdminKey } from "./aws/admin-key.ts";
import { s3BlobStore } from "./aws/blob-store.ts";
import { clientOptions, deployedCoreServices, onFirstCall, setting } from "./aws/deployed.ts";
import { sqsQueue } from "./aws/queue.ts";
import { kmsSigner } from "./aws/signer.ts";
import { lambdaStarter } from "./aws/starter.ts";
import { createApiHandler } from "./handlers/api.ts";

export const handler = onFirstCall(() => {
  const basics = deployedCoreServices();
  const services = {
    ...basics,
    blobs: s3BlobStore(new S3Client(clientOptions(10)), setting("bucket")),
    queue: sqsQueue(new SQSClient(clientOptions()), setting("queueUrl")),
    signer: kmsSigner(new KMSClient(clientOptions()), setting("signingKey")),
    adminKey: secretAdminKey(new SecretsManagerClient(clientOptions()), setting("adminSecret"), basics.now),
    start: lambdaStarter(new LambdaClient(clientOptions()), (name) => setting(`${name}Function`)),
  };
  return createApiHandler(services, { consoleFolder: fileURLToPath(new URL("console", import.meta.url)) });
});
