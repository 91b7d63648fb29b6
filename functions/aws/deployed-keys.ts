import { KMSClient } from "@aws-sdk/client-kms";
import { SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import type { BlobStore, Signer, UpkeepServices } from "../../lib/service/ports.ts";
import { secretSigner } from "../handlers/memory-signer.ts";
import { clientOptions, optionalSetting, setting } from "./deployed.ts";
import { secretReader } from "./secret.ts";
import { kmsSigner, signerAcrossChange } from "./signer.ts";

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
