// The bucket and the keys. They are apart from deployed.ts to keep their SDK clients out of the small bundles.
import { DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { KMSClient } from "@aws-sdk/client-kms";
import { S3Client } from "@aws-sdk/client-s3";
import { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import type { BlobStore, ManagedBlobStore, Signer, StorageServices, UpkeepServices } from "../../lib/service/ports.ts";
import { secretSigner } from "../handlers/runtime.ts";
import { s3BlobStore } from "./blob-store.ts";
import { clientOptions, deployedCoreServices, optionalSetting, setting } from "./deployed.ts";
import { kmsSigner, secretReader, signerAcrossChange } from "./keys.ts";
import { guardTable } from "./table-guard.ts";

/** `seconds` is how long one call to S3 may take. */
export function deployedStorageServices(seconds: number): StorageServices & { blobs: ManagedBlobStore } {
  const blobs = s3BlobStore(new S3Client(clientOptions(seconds)), setting("bucket"));
  return { ...deployedCoreServices(guardTable(new DynamoDBClient(clientOptions()), setting("table"), blobs)), blobs };
}

export function deployedHouseKey(blobs: BlobStore): Pick<UpkeepServices, "signer" | "keyChange"> {
  const client = new KMSClient(clientOptions());
  const to = kmsSigner(client, setting("signingKey"));
  const formerKey = optionalSetting("formerSigningKey");
  if (formerKey === undefined) return { signer: to };
  const keyChange = { from: kmsSigner(client, formerKey), to };
  return { signer: signerAcrossChange(blobs, keyChange), keyChange };
}

export function deployedSecret(name: "adminSecret" | "receiptSecret"): () => Promise<string> {
  return secretReader(new SecretsManagerClient(clientOptions()), setting(name), () => Date.now());
}

export function deployedReceiptSigner(): Signer {
  return secretSigner(deployedSecret("receiptSecret"));
}
