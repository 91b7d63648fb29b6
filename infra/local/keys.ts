// KMS and Secrets Manager, as files in the data folder.
import { createPrivateKey, generateKeyPairSync, randomBytes } from "node:crypto";
import { rm } from "node:fs/promises";
import { memorySigner } from "../../functions/handlers/runtime.ts";
import { handOver } from "../../lib/service/evidence/house-key.ts";
import type { Signer } from "../../lib/service/ports.ts";
import { folderBlobStore } from "./blob-store.ts";
import { type Paths, withDataFolder } from "./data-folder.ts";
import { readTextIfPresent, writeWhole } from "./files.ts";
import { awsError, QUOTAS } from "./quotas.ts";

/** In PEM. */
export function generateSigningKey(): string {
  return generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" }).toString();
}

export function writeSigningKey(paths: Paths, pem: string): Promise<void> {
  return writeWhole(paths.signingKey, pem, paths.drafts);
}

/** A lost key is never replaced unasked: whoever pinned it would refuse every later round. */
export async function readSigningKey({ signingKey }: Paths): Promise<string> {
  const pem = await readTextIfPresent(signingKey);
  try {
    if (pem !== undefined && createPrivateKey(pem).asymmetricKeyType === "ed25519") return pem;
  } catch {}
  const cause = pem === undefined ? "is missing" : "is not an Ed25519 private key";
  throw new Error(`${signingKey} ${cause}; restore it, or make a new one with: edgefair rotate-signing-key --lost`);
}

export function keySigner(pem: string): Signer {
  const { publicKey, sign } = memorySigner(createPrivateKey(pem));
  return {
    publicKey,
    async sign(message) {
      if (message.length <= QUOTAS.signedMessageBytes) return sign(message);
      throw awsError("ValidationException", `KMS signs at most ${QUOTAS.signedMessageBytes} bytes`);
    },
  };
}

/** A secret is made when it is first wanted. */
export async function readSecret(paths: Paths, name: "adminKey" | "receiptKey"): Promise<string> {
  const stored = (await readTextIfPresent(paths[name]))?.trim();
  if (stored) return stored;
  const made = randomBytes(32).toString("hex");
  await writeWhole(paths[name], `${made}\n`, paths.drafts);
  return made;
}

/** Gives a stopped service a new signing key and a new receipt key. Returns the new public key. */
export function rotateSigningKey(folder: string, { isLost }: { readonly isLost: boolean }): Promise<string> {
  return withDataFolder(folder, async ({ paths }) => {
    const pem = generateSigningKey();
    const signer = keySigner(pem);
    if (!isLost) {
      const former = keySigner(await readSigningKey(paths));
      await handOver({ blobs: folderBlobStore(paths), now: Date.now }, former, signer);
    }
    await rm(paths.receiptKey, { force: true });
    // Last, so that a crash leaves the old key in use, or the new one with its handover.
    await writeSigningKey(paths, pem);
    return signer.publicKey();
  });
}
