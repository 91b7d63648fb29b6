// SHA-256, for Node and for browsers.
import { sha256 as portable } from "@noble/hashes/sha2.js";
import { bytesToHex, hexToBytes, utf8ToBytes } from "@noble/hashes/utils.js";

/** Node's own hash is several times as fast as the portable one. A browser's own hash is asynchronous, so it is not used. */
export const nodeCrypto = globalThis.process?.getBuiltinModule?.("node:crypto");

/** The SHA-256 of some bytes, or of text as UTF-8, in lower-case hex. */
export function sha256(data: string | Uint8Array): string {
  return nodeCrypto ? nodeCrypto.hash("sha256", data) : bytesToHex(portable(toBytes(data)));
}

/** The same for data that is too long to hold at once. */
export function hashPieces(pieces: Iterable<string | Uint8Array>): string {
  const hash = nodeCrypto?.createHash("sha256") ?? portable.create();
  for (const piece of pieces) hash.update(toBytes(piece));
  return bytesToHex(hash.digest());
}

/** Hashes in hex as one run of bytes. */
export function packHashes(hashes: readonly string[]): Uint8Array {
  return globalThis.Buffer?.from(hashes.join(""), "hex") ?? hexToBytes(hashes.join(""));
}

function toBytes(data: string | Uint8Array): Uint8Array {
  return typeof data === "string" ? utf8ToBytes(data) : data;
}

/** Whatever is hashed opens with its own prefix, so that no hash of one kind can pass for another. */
export const PREFIX = {
  leaf: "\x00",
  branch: "\x01",
  flow: "\x02",
  salt: "\x03",
  proof: "\x04",
  reportedRows: "\x05",
} as const;
