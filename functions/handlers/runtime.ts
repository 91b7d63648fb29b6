// The ports that Node itself supplies, on AWS and in local mode alike.
import { createPrivateKey, createPublicKey, type KeyObject, randomBytes, sign } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { deflateRaw, deflateRawSync, inflateRaw, inflateRawSync } from "node:zlib";
import type { Codec, CoreServices, Signer } from "../../lib/service/ports.ts";
import { sha256 } from "../../lib/signed/hash.ts";
import { readSpkiKey } from "../../lib/signed/house-key.ts";

/** PKCS #8 for Ed25519, up to the key's 32 bytes. */
const PKCS8_OPENING = "302e020100300506032b657004220420";
/** zlib makes one trip to the thread pool for each chunk, so the chunk has room for the whole output. */
const SPARE_BYTES = 1024;
/** So few bytes take less time than the trip itself. */
const QUICK_BYTES = { deflate: 8 * 1024, inflate: 64 * 1024 };

const codec: Codec = {
  async deflate(bytes) {
    const options = { level: 1, chunkSize: bytes.length + SPARE_BYTES };
    return bytes.length <= QUICK_BYTES.deflate ? deflateRawSync(bytes, options) : promisify(deflateRaw)(bytes, options);
  },
  async inflate(bytes, length) {
    const options = { chunkSize: length + SPARE_BYTES };
    return length <= QUICK_BYTES.inflate ? inflateRawSync(bytes, options) : promisify(inflateRaw)(bytes, options);
  },
};

/** The real clock, and Node's own randomness and compression. */
export const runtime: Pick<CoreServices, "now" | "sleep" | "random" | "codec"> = {
  now: () => Date.now(),
  sleep: (milliseconds) => setTimeout(milliseconds),
  random: (bytes) => randomBytes(bytes).toString("hex"),
  codec,
};

/** Signs with a key held in memory, which saves a call to KMS. */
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
  return lazySigner(async () => {
    const secret = await readSecret();
    if (known?.secret !== secret) {
      const der = Buffer.from(PKCS8_OPENING + sha256(secret), "hex");
      known = { secret, signer: memorySigner(createPrivateKey({ key: der, format: "der", type: "pkcs8" })) };
    }
    return known.signer;
  });
}

/** A signer that asks at each use which key is current. */
export function lazySigner(current: () => Promise<Signer>): Signer {
  return {
    publicKey: async () => (await current()).publicKey(),
    sign: async (message) => (await current()).sign(message),
  };
}
