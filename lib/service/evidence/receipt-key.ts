// The certificate in which the house's key vouches for the receipt key. There is one for each pair of keys.
import { checkHouseSignature } from "../../signed/check-signatures.ts";
import { type Certificate, certificateBytes, certificateSchema } from "../../signed/receipt.ts";
import type { Address, Signer, Table } from "../ports.ts";
import { type HouseServices, readHouseKey, signAsHouse } from "./house-key.ts";

export interface ReceiptKeyServices {
  readonly table: Table;
  readonly signer: Signer;
  readonly receiptSigner: Signer;
}

export interface CertificateServices extends ReceiptKeyServices {
  /** The API cannot sign with the house's key, so this asks a function that can to run `certifyReceiptKey`. */
  readonly certifyReceiptKey: () => Promise<void>;
}

type KeyPair = Pick<Certificate, "publicKey" | "receiptKey">;

/** What each instance of the API last read, so that a receipt costs no call. */
const known = new WeakMap<Signer, Certificate>();

function findAddress({ publicKey, receiptKey }: KeyPair): Address {
  return { partition: `certificates#${publicKey}`, sort: receiptKey };
}

async function readKeys({ signer, receiptSigner }: ReceiptKeyServices): Promise<KeyPair> {
  const [publicKey, receiptKey] = await Promise.all([signer.publicKey(), receiptSigner.publicKey()]);
  return { publicKey, receiptKey };
}

function isFor(certificate: Certificate, { publicKey, receiptKey }: KeyPair): boolean {
  return certificate.publicKey === publicKey && certificate.receiptKey === receiptKey;
}

/** A damaged certificate counts as none, since another can be made. */
async function readCertificate(table: Table, keys: KeyPair): Promise<Certificate | undefined> {
  const item = await table.get(findAddress(keys));
  if (item === undefined) return undefined;
  try {
    const certificate = certificateSchema.parse(JSON.parse(`${item.certificate}`));
    checkHouseSignature(certificate, certificateBytes(certificate), "the certificate");
    return isFor(certificate, keys) ? certificate : undefined;
  } catch {
    return undefined;
  }
}

/** Signs and stores the certificate, unless there is one. */
export async function certifyReceiptKey(services: ReceiptKeyServices & HouseServices): Promise<void> {
  const keys = await readKeys(services);
  if ((await readCertificate(services.table, keys)) !== undefined) return;
  const statement = { format: 1, receiptKey: keys.receiptKey } as const;
  const houseKey = await readHouseKey(services.blobs, keys.publicKey);
  const signed = await signAsHouse(services.signer, houseKey, certificateBytes(statement));
  const certificate: Certificate = { ...statement, ...signed };
  await services.table.update(findAddress(keys), { set: { certificate: JSON.stringify(certificate) } });
}

export async function fetchCertificate(services: CertificateServices): Promise<Certificate> {
  const keys = await readKeys(services);
  const last = known.get(services.receiptSigner);
  if (last !== undefined && isFor(last, keys)) return last;

  let certificate = await readCertificate(services.table, keys);
  if (certificate === undefined) {
    await services.certifyReceiptKey();
    certificate = await readCertificate(services.table, keys);
  }
  if (certificate === undefined) throw new Error("the receipt key has no certificate");
  known.set(services.receiptSigner, certificate);
  return certificate;
}
