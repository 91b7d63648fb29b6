// A second record of each published round, in the blob store, under the hash of the round that it follows. A table
// that was taken back in time has forgotten rounds, but the blob store has not: it stops the next round from forking
// the chain, and recovery copies the rounds back from it.
import { manifestHash } from "../../signed/manifest.ts";
import type { BlobStore, StorageServices } from "../ports.ts";
import { digest } from "../storage/addresses.ts";
import { decodeField, encodeField, parseStored } from "../storage/checked-field.ts";
import { DamagedData } from "../storage/damage.ts";
import { findBlob } from "../storage/find-blob.ts";
import { isPublished, type Publication, type PublishedRound, readRound } from "../storage/round-record.ts";

export const CHAIN_FOLDER = "chain/";

export type ChainEntry = Pick<PublishedRound, "id" | "gate" | "outcome">;

export function chainFolder(market: string): `${string}/` {
  return `${CHAIN_FOLDER}${digest(market)}/`;
}

export function nameSuccessor(market: string, previous: string | null): string {
  return chainFolder(market) + (previous ?? "first");
}

export async function readChainEntry(blobs: BlobStore, name: string): Promise<ChainEntry | undefined> {
  const bytes = await findBlob(blobs, name);
  if (bytes === undefined) return undefined;
  const fields = parseStored<Record<string, string>>(new TextDecoder().decode(bytes), name);
  const entry = fields.roundDigest === undefined ? undefined : decodeField<ChainEntry>(fields, "round", name);
  if (entry === undefined) throw new DamagedData(name, "a field is missing");
  return entry;
}

/** Call it before the round leaves the waiting ones, so that no later round is published without it. */
export async function recordRound({ blobs }: StorageServices, { id, gate, outcome }: ChainEntry): Promise<void> {
  const { market, previous } = outcome.signed.manifest;
  const json = JSON.stringify(encodeField("round", { id, gate, outcome } satisfies ChainEntry));
  await blobs.put(nameSuccessor(market, previous), new TextEncoder().encode(json));
}

/** Throws if `previous` is already followed by a round that the table does not know as published. */
export async function refuseFork(
  services: StorageServices,
  market: string,
  previous: Publication | undefined,
): Promise<void> {
  const name = nameSuccessor(market, previous === undefined ? null : manifestHash(previous.signed.manifest));
  const successor = await readChainEntry(services.blobs, name);
  // Another clearing may have published this very round a moment ago.
  if (successor === undefined || isPublished(await readRound(services, market, successor.id))) return;
  throw new DamagedData("the table", `it has forgotten round ${successor.id}, and must go through recovery`);
}
