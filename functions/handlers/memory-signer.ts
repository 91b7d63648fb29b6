// Signing with a key in the function's own memory, which costs no call.
import { createPrivateKey, createPublicKey, type KeyObject, sign } from "node:crypto";
import type { Signer } from "../../lib/service/ports.ts";
import { sha256 } from "../../lib/signed/hash.ts";
import { readSpkiKey } from "../../lib/signed/public-key.ts";

/** PKCS #8 for Ed25519, up to the key's 32 bytes. */
const PKCS8_OPENING = "302e020100300506032b657004220420";

export function memorySigner(key: KeyObject): Signer {
  const publicKey = readSpkiKey(createPublicKey(key).export({ type: "spki", format: "der" }));
  return {
    publicKey: async () => publicKey,
    sign: async (message) => sign(null, message, key).toString("hex"),
  };
}

/** The key is the SHA-256 of a random secret, since Secrets Manager can make up only text. */
export function secretSigner(readSecret: () => Promise<string>): Signer {
  let known: { secret: string; signer: Signer } | undefined;
  async function current(): Promise<Signer> {
    const secret = await readSecret();
    if (known?.secret !== secret) {
      const der = Buffer.from(PKCS8_OPENING + sha256(secret), "hex");
      known = { secret, signer: memorySigner(createPrivateKey({ key: der, format: "der", type: "pkcs8" })) };
    }
    return known.signer;
  }
  return {
    publicKey: async () => (await current()).publicKey(),
    sign: async (message) => (await current()).sign(message),
  };
}
