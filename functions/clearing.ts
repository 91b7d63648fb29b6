import { EventBridgeClient } from "@aws-sdk/client-eventbridge";
import { KMSClient } from "@aws-sdk/client-kms";
import { S3Client } from "@aws-sdk/client-s3";
import { eventBridgeAnnouncer } from "./aws/announcer.ts";
import { s3BlobStore } from "./aws/blob-store.ts";
import { clientOptions, deployedCoreServices, onFirstCall, setting } from "./aws/deployed.ts";
import { kmsSigner } from "./aws/signer.ts";
import { createClearingHandler } from "./handlers/clearing.ts";

export const handler = onFirstCall(() =>
  createClearingHandler({
    ...deployedCoreServices(),
    blobs: s3BlobStore(new S3Client(clientOptions(120)), setting("bucket")),
    signer: kmsSigner(new KMSClient(clientOptions()), setting("signingKey")),
    announce: eventBridgeAnnouncer(new EventBridgeClient(clientOptions()), setting("eventBus")),
  }),
);
