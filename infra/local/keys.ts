// KMS and Secrets Manager, as two files in the data folder.
import { createPrivateKey, createPublicKey, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import type { Signer } from "../../lib/service/ports.ts";
import { publicKeyOfSpki } from "../../lib/signed/public-key.ts";
import type { Paths } from "./data-folder.ts";
import { readTextIfPresent, writeWhole } from "./files.ts";
import { QUOTAS } from "./quotas.ts";
import { awsError, type Role } from "./role.ts";

export async function makeSigningKey(paths: Paths): Promise<void> {
  const pem = generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" });
  await writeWhole(paths.signingKey, pem, paths.drafts);
}

/** A lost key is never replaced unasked: whoever pinned it would refuse every later round. */
export async function readSigningKey({ signingKey }: Paths): Promise<string> {
  const pem = await readTextIfPresent(signingKey);
  try {
    if (pem !== undefined && createPrivateKey(pem).asymmetricKeyType === "ed25519") return pem;
  } catch {}
  const cause = pem === undefined ? "is missing" : "is not an Ed25519 private key";
  throw new Error(`${signingKey} ${cause}; restore it, or make a new one with: openssl genpkey -algorithm ed25519`);
}

export function keySigner(pem: string, role: Role): Signer {
  const key = createPrivateKey(pem);
  const publicKey = publicKeyOfSpki(createPublicKey(key).export({ type: "spki", format: "der" }));
  return {
    async publicKey() {
      role.authorize("kms:GetPublicKey");
      return publicKey;
    },
    async sign(message) {
      role.authorize("kms:Sign");
      if (message.length > QUOTAS.signedMessageBytes) {
        throw awsError("ValidationException", `KMS signs at most ${QUOTAS.signedMessageBytes} bytes`);
      }
      role.record("kms:Sign", { bytes: message.length });
      return sign(null, message, key).toString("hex");
    },
  };
}

/** The folder's own admin key, which is made when it is first wanted. */
export async function readAdminKey(paths: Paths): Promise<string> {
  const stored = (await readTextIfPresent(paths.adminKey))?.trim();
  if (stored) return stored;
  const made = randomBytes(24).toString("hex");
  await writeWhole(paths.adminKey, `${made}\n`, paths.drafts);
  return made;
}
