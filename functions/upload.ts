import { S3Client } from "@aws-sdk/client-s3";
import { s3BlobStore } from "./aws/blob-store.ts";
import { clientOptions, deployedCoreServices, onFirstCall, setting } from "./aws/deployed.ts";
import { createUploadHandler } from "./handlers/upload.ts";

export const handler = onFirstCall(() =>
  createUploadHandler({
    ...deployedCoreServices(),
    blobs: s3BlobStore(new S3Client(clientOptions(120)), setting("bucket")),
  }),
);
