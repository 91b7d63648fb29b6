// Keys for the tests. They sign with Node's own Ed25519, which shares nothing with the checker's.
import { generateKeyPairSync, sign } from "node:crypto";
import { countersignatureBytes } from "../../lib/signed/countersignature.ts";
import { manifestHash } from "../../lib/signed/manifest.ts";
import { publicKeyOfSpki } from "../../lib/signed/public-key.ts";

export function newKey() {
  const { privateKey, publicKey } = generateKeyPairSync("ed25519");
  const hex = publicKeyOfSpki(publicKey.export({ type: "spki", format: "der" }));
  const signNow = (message) => sign(null, message, privateKey).toString("hex");
  return {
    hex,
    pem: publicKey.export({ type: "spki", format: "pem" }),
    privatePem: privateKey.export({ type: "pkcs8", format: "pem" }),
    signNow,
    signer: { publicKey: async () => hex, sign: async (message) => signNow(message) },
  };
}

export function countersign(manifest, key = newKey()) {
  const { market, round } = manifest;
  const witnessedAt = "2030-05-01T06:00:05.000Z";
  const statement = { format: 1, market, round, manifestHash: manifestHash(manifest), witnessedAt, witness: key.hex };
  return { ...statement, signature: key.signNow(countersignatureBytes(statement)) };
}
