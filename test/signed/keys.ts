// Keys for the tests. They sign with Node's own Ed25519, which shares nothing with the checker's.
import { generateKeyPairSync, sign } from "node:crypto";
import { describeHouseKey, handOver } from "../../lib/service/evidence/house-key.ts";
import { certifyReceiptKey } from "../../lib/service/evidence/receipt-key.ts";
import { signReceipt } from "../../lib/service/evidence/receipts.ts";
import { readSpkiKey } from "../../lib/signed/house-key.ts";
import { countersignatureBytes, manifestHash } from "../../lib/signed/manifest.ts";
import { memoryBlobStore, memoryTable } from "../functions/memory.ts";

export function newKey() {
  const { privateKey, publicKey } = generateKeyPairSync("ed25519");
  const hex = readSpkiKey(publicKey.export({ type: "spki", format: "der" }));
  const signNow = (message) => sign(null, message, privateKey).toString("hex");
  return {
    hex,
    pem: publicKey.export({ type: "spki", format: "pem" }),
    privatePem: privateKey.export({ type: "pkcs8", format: "pem" }),
    signNow,
    signer: { publicKey: async () => hex, sign: async (message) => signNow(message) },
  };
}

export function countersign(manifest, key = newKey(), witnessedAt = "2030-05-01T06:00:05.000Z") {
  const { market, round } = manifest;
  const statement = { format: 1, market, round, manifestHash: manifestHash(manifest), witnessedAt, witness: key.hex };
  return { ...statement, signature: key.signNow(countersignatureBytes(statement)) };
}

/** A house's keys over storage in memory, as the service's functions have them. */
export function newKeyring(key = newKey()) {
  const services = {
    table: memoryTable(),
    blobs: memoryBlobStore(),
    now: () => Date.parse("2030-05-01T06:00:00Z"),
    signer: key.signer,
    receiptSigner: newKey().signer,
    certifyReceiptKey: () => certifyReceiptKey(services),
  };
  return {
    services,
    /** Hands over to a new key, and returns it with the handovers that lead to it. */
    async rotate() {
      const next = newKey();
      await handOver(services, services.signer, next.signer);
      services.signer = next.signer;
      return [next, (await describeHouseKey(services)).handovers];
    },
    /** The answer to a report, which by default is r5, of 1 March at noon. */
    async issueReceipt(rows, changes = {}) {
      const { id = "r5", acceptedAt = "2026-03-01T12:00:00.000Z" } = changes;
      const dates = { acceptedAt, effectiveAt: acceptedAt, expiresAt: null, nextGate: "2026-03-02T06:00:00.000Z" };
      const facts = { id, operator: "ann", sequence: Number(id.slice(1)), ...dates, ...changes };
      const { market = "rhine", marketVersion = 1, plans = [], ...shown } = facts;
      const signed = await signReceipt(services, { ...shown, market, marketVersion, plans }, rows);
      return JSON.parse(JSON.stringify({ ...shown, rows: rows.length, signed }));
    },
  };
}
