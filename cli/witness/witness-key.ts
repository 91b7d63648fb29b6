import { createPrivateKey, createPublicKey, type KeyObject, sign } from "node:crypto";
import { decodeText } from "../../lib/files/decode.ts";
import { readSpkiKey } from "../../lib/signed/house-key.ts";
import {
  type Countersignature,
  countersignatureBytes,
  type Manifest,
  manifestHash,
} from "../../lib/signed/manifest.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { withFile } from "../input.ts";

export interface WitnessKey {
  readonly publicKey: string;
  countersign(manifest: Manifest): Countersignature;
}

export async function readWitnessKey(file: string): Promise<WitnessKey> {
  const privateKey = await withFile(file, (bytes) => parsePrivateKey(decodeText(bytes, {})));
  const witness = readSpkiKey(createPublicKey(privateKey).export({ type: "spki", format: "der" }));
  return {
    publicKey: witness,
    countersign(manifest) {
      const { market, round } = manifest;
      const witnessedAt = new Date().toISOString();
      const statement = {
        format: 1,
        market,
        round,
        manifestHash: manifestHash(manifest),
        witnessedAt,
        witness,
      } as const;
      return { ...statement, signature: sign(null, countersignatureBytes(statement), privateKey).toString("hex") };
    },
  };
}

function parsePrivateKey(pem: string): KeyObject {
  const advice = "make one with: openssl genpkey -algorithm ed25519";
  if (pem.includes("ENCRYPTED")) refuse("", "is locked with a passphrase, and a witness runs unattended");
  let key: KeyObject;
  try {
    key = createPrivateKey(pem);
  } catch {
    refuse("", `is not a private key in PEM; ${advice}`);
  }
  return key.asymmetricKeyType === "ed25519" ? key : refuse("", `is not an Ed25519 key; ${advice}`);
}
