import { EventBridgeClient } from "@aws-sdk/client-eventbridge";
import { KMSClient } from "@aws-sdk/client-kms";
import { S3Client } from "@aws-sdk/client-s3";
import { eventBridgeAnnouncer } from "./aws/announcer.ts";
import { s3Documents } from "./aws/blob-store.ts";
import { clientOptions, deployedBasics, onFirstCall, setting } from "./aws/deployed.ts";
import { kmsSigner } from "./aws/signer.ts";
import { createClearingHandler } from "./handlers/clearing.ts";

export const handler = onFirstCall(() =>
  createClearingHandler({
    ...deployedBasics(),
    documents: s3Documents(new S3Client(clientOptions(120)), setting("bucket")),
    signer: kmsSigner(new KMSClient(clientOptions()), setting("signingKey")),
    announce: eventBridgeAnnouncer(new EventBridgeClient(clientOptions()), setting("eventBus")),
  }),
);
