// The house's signing key, and the handovers that lead to it. They are kept in the blob store, so that a table which is
// restored from before a handover does not lose it.
import * as z from "zod";
import { checkHouseSignature, listHouseKeys, vouchesFor } from "../../signed/check-signatures.ts";
import {
  type HouseKey,
  type HouseSignature,
  handoverBytes,
  handoversSchema,
  type houseKeySchema,
} from "../../signed/house-key.ts";
import { type Manifest, manifestBytes, type SignedManifest } from "../../signed/manifest.ts";
import type { BlobStore, Signer } from "../ports.ts";
import { DamagedData, findBlob } from "../storage/damage.ts";
import { formatTime } from "../timing.ts";

export interface HouseServices {
  readonly blobs: BlobStore;
  readonly signer: Signer;
}

const storedSchema = z.strictObject({ format: z.literal(1), handovers: handoversSchema });

function nameBlob(publicKey: string): string {
  return `keys/${publicKey}`;
}

export async function readHouseKey(blobs: BlobStore, publicKey: string): Promise<HouseKey> {
  const name = nameBlob(publicKey);
  const bytes = await findBlob(blobs, name);
  if (bytes === undefined) return { publicKey };
  try {
    const { handovers } = storedSchema.parse(JSON.parse(new TextDecoder().decode(bytes)));
    listHouseKeys({ publicKey, handovers });
    return { publicKey, handovers };
  } catch {
    throw new DamagedData(name, "its handovers do not lead to the signing key");
  }
}

export async function describeHouseKey({ blobs, signer }: HouseServices): Promise<z.output<typeof houseKeySchema>> {
  return { algorithm: "Ed25519", ...(await readHouseKey(blobs, await signer.publicKey())) };
}

/** The signature is checked as its readers will check it, before it is used. */
export async function signAsHouse(signer: Signer, key: HouseKey, message: Uint8Array): Promise<HouseSignature> {
  const signed = { signature: await signer.sign(message), ...key };
  checkHouseSignature(signed, message, "the statement");
  return signed;
}

/** `previous` is the key of the round before. Signing with an older key is refused, as operators would reject it. */
export async function signManifest(
  services: HouseServices,
  manifest: Manifest,
  previous?: HouseKey,
): Promise<SignedManifest> {
  const key = await readHouseKey(services.blobs, await services.signer.publicKey());
  if (previous !== undefined && vouchesFor(key.publicKey, previous)) {
    const isBehind = (key.handovers?.length ?? 0) < (previous.handovers?.length ?? 0);
    if (isBehind) throw new DamagedData(nameBlob(previous.publicKey), "it is missing, or a retired key is in use");
  }
  return { manifest, ...(await signAsHouse(services.signer, key, manifestBytes(manifest))) };
}

/** Has both keys sign the handover, and stores it. Doing it twice changes nothing. */
export async function handOver(
  { blobs, now }: { readonly blobs: BlobStore; readonly now: () => number },
  oldSigner: Signer,
  newSigner: Signer,
): Promise<void> {
  const to = await newSigner.publicKey();
  // The old key is not touched then, so it can be destroyed once it has handed over.
  if ((await readHouseKey(blobs, to)).handovers !== undefined) return;
  const from = await oldSigner.publicKey();
  if (from === to) throw new Error("the new signing key is the same as the old one");

  const statement = { format: 1, from, to, at: formatTime(now()) } as const;
  const message = handoverBytes(statement);
  const [signature, acceptance] = await Promise.all([oldSigner.sign(message), newSigner.sign(message)]);
  const { handovers: earlier = [] } = await readHouseKey(blobs, from);
  const stored = storedSchema.parse({ format: 1, handovers: [...earlier, { ...statement, signature, acceptance }] });
  listHouseKeys({ publicKey: to, handovers: stored.handovers });
  await blobs.put(nameBlob(to), new TextEncoder().encode(JSON.stringify(stored)));
}
