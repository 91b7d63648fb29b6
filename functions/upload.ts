import { S3Client } from "@aws-sdk/client-s3";
import { s3Documents } from "./aws/blob-store.ts";
import { clientOptions, deployedBasics, onFirstCall, setting } from "./aws/deployed.ts";
import { createUploadHandler } from "./handlers/upload.ts";

export const handler = onFirstCall(() =>
  createUploadHandler({
    ...deployedBasics(),
    documents: s3Documents(new S3Client(clientOptions(120)), setting("bucket")),
  }),
);
