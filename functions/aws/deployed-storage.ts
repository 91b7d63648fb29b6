import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { S3Client } from "@aws-sdk/client-s3";
import type { ManagedBlobStore, StorageServices } from "../../lib/service/ports.ts";
import { s3BlobStore } from "./blob-store.ts";
import { clientOptions, deployedCoreServices, setting } from "./deployed.ts";
import { guardTable } from "./table-guard.ts";

/** `seconds` is how long one call to S3 may take. */
export function deployedStorageServices(seconds: number): StorageServices & { blobs: ManagedBlobStore } {
  const blobs = s3BlobStore(new S3Client(clientOptions(seconds)), setting("bucket"));
  return { ...deployedCoreServices(guardTable(new DynamoDBClient(clientOptions()), setting("table"), blobs)), blobs };
}
