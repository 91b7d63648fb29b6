import { ed25519 } from "@noble/curves/ed25519.js";
import { hexToBytes } from "@noble/hashes/utils.js";
import { Rejection } from "../legacy/proof/proof.ts";
import { describeValue } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import type { Sha256 } from "./hash.ts";
import { manifestBytes, type SignedManifest } from "./manifest.ts";

export interface CheckOptions {
  /** The house's public key, in hex. Without it a document is checked against the key that it names itself. */
  readonly key?: string;
  /** A faster hash than the portable one. */
  readonly sha256?: Sha256;
}

/** Throws a Rejection unless the manifest was signed by its key, and that is the pinned one. */
export function checkSignature({ manifest, signature, publicKey }: SignedManifest, pinned?: string): void {
  const round = `round ${quote(manifest.round)}`;
  if (pinned !== undefined && publicKey !== pinned) {
    throw new Rejection("key", `${round} names the key ${publicKey}, but ${pinned} is pinned`);
  }
  // The strict rules of RFC 8032: the lenient ones admit keys under which any message passes.
  if (!ed25519.verify(hexToBytes(signature), manifestBytes(manifest), hexToBytes(publicKey), { zip215: false })) {
    throw new Rejection("signature", `the manifest of ${round} is not what the key ${publicKey} signed`);
  }
}

export function requireAsSigned(name: string, shown: unknown, signed: unknown): void {
  if (shown === signed) return;
  throw new Rejection("manifest", `${name} is ${describeValue(shown)}, but the manifest has ${describeValue(signed)}`);
}
