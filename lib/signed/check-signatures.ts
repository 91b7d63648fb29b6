// Checks who signed a statement: the house, under its present key or through handovers, and the witnesses.
import { ed25519 } from "@noble/curves/ed25519.js";
import { hexToBytes } from "@noble/hashes/utils.js";
import { Rejection } from "../proof/rejection.ts";
import { describeValue } from "../support/input-error.ts";
import { quote } from "../support/text.ts";
import { nodeCrypto } from "./hash.ts";
import { type HouseKey, type HouseSignature, handoverBytes } from "./house-key.ts";
import {
  type Countersignature,
  countersignatureBytes,
  manifestBytes,
  manifestHash,
  type SignedManifest,
} from "./manifest.ts";

/** By the strict rules of RFC 8032: the lenient ones admit keys under which any message passes. */
export function isSignedBy(publicKey: string, signature: string, message: Uint8Array): boolean {
  const [key, bytes] = [hexToBytes(publicKey), hexToBytes(signature)];
  return isAcceptedByNode(key, bytes, message) || ed25519.verify(bytes, message, key, { zip215: false });
}

/** Node's check is quicker. It is used only for a sound key, where it accepts nothing that the portable one refuses. */
function isAcceptedByNode(key: Uint8Array, signature: Uint8Array, message: Uint8Array): boolean {
  if (nodeCrypto === undefined) return false;
  try {
    if (ed25519.Point.fromBytes(key, false).isSmallOrder()) return false;
  } catch {
    return false;
  }
  const jwk = { kty: "OKP", crv: "Ed25519", x: Buffer.from(key).toString("base64url") };
  return nodeCrypto.verify(null, message, { key: jwk, format: "jwk" }, signature);
}

/** The keys that led to this one, and then the key itself. Throws a Rejection if a handover does not hold. */
export function listHouseKeys({ publicKey, handovers = [] }: HouseKey): string[] {
  const keys = [...handovers.map(({ from }) => from), publicKey];
  for (const [index, handover] of handovers.entries()) {
    const { from, to, signature, acceptance } = handover;
    if (to !== keys[index + 1]) {
      throw new Rejection("key", `the key ${from} handed over to ${to}, not to ${keys[index + 1]}`);
    }
    const message = handoverBytes(handover);
    if (!isSignedBy(from, signature, message) || !isSignedBy(to, acceptance, message)) {
      throw new Rejection("signature", `the handover from ${from} to ${to} is not what those keys signed`);
    }
  }
  return keys;
}

/** The house's oldest key. With no key pinned, pinning this one makes several documents come from one house. */
export function findFirstKey({ publicKey, handovers }: HouseKey): string {
  return handovers?.[0].from ?? publicKey;
}

/** A key vouches for itself and for its successors, but not for the keys before it: one of those may have leaked. */
export function vouchesFor(pinned: string, key: HouseKey): boolean {
  return pinned === key.publicKey || listHouseKeys(key).includes(pinned);
}

/** Throws a Rejection unless the message was signed by the key named, and the pinned key vouches for that one. */
export function checkHouseSignature(
  signed: HouseSignature,
  message: Uint8Array,
  subject: string,
  pinned?: string,
): void {
  const { signature, publicKey } = signed;
  const keys = listHouseKeys(signed);
  if (pinned !== undefined && !keys.includes(pinned)) {
    throw new Rejection("key", `${subject} names the key ${publicKey}, but ${pinned} is pinned`);
  }
  if (!isSignedBy(publicKey, signature, message)) {
    throw new Rejection("signature", `${subject} is not what the key ${publicKey} signed`);
  }
}

export interface CheckOptions {
  /** The house's public key, or an earlier one, in hex. Without it a document is checked against the key that it names. */
  readonly key?: string;
  /** The public keys of witnesses, in hex. Each must have countersigned the round. */
  readonly witnesses?: readonly string[];
}

/** Throws a Rejection unless every signature on the manifest holds, and those that the options demand are there. */
export function checkManifest(signed: SignedManifest, { key, witnesses = [] }: CheckOptions = {}): void {
  const round = `round ${quote(signed.manifest.round)}`;
  checkHouseSignature(signed, manifestBytes(signed.manifest), `the manifest of ${round}`, key);
  const countersignatures = signed.witnesses ?? [];
  for (const countersignature of countersignatures) checkCountersignature(countersignature, signed);
  const missing = witnesses.find((wanted) => !countersignatures.some(({ witness }) => witness === wanted));
  if (missing !== undefined) throw new Rejection("witness", `${round} has no countersignature by ${missing}`);
}

/** Throws a Rejection unless someone other than the house countersigned this very manifest. */
export function checkCountersignature(countersignature: Countersignature, signed: SignedManifest): void {
  const { signature, ...statement } = countersignature;
  const { manifest } = signed;
  const reject = (fault: string): never => {
    throw new Rejection("witness", `the countersignature by ${statement.witness} ${fault}`);
  };
  if (!isSignedBy(statement.witness, signature, countersignatureBytes(statement))) {
    reject("is not what that key signed");
  }
  if (statement.market !== manifest.market || statement.round !== manifest.round) {
    reject(`is for ${nameRound(statement)}, not ${nameRound(manifest)}`);
  }
  if (statement.manifestHash !== manifestHash(manifest)) {
    reject(`is for another manifest of ${nameRound(manifest)}: the witness saw a different round under that name`);
  }
  if (listHouseKeys(signed).includes(statement.witness)) reject("is the house's own, and a witness is someone else");
}

export function nameRound({ round, market }: { readonly round: string; readonly market: string }): string {
  return `round ${quote(round)} of market ${quote(market)}`;
}

export function requireAsSigned(name: string, shown: unknown, signed: unknown): void {
  if (shown === signed) return;
  throw new Rejection("manifest", `${name} is ${describeValue(shown)}, but the manifest has ${describeValue(signed)}`);
}
