// A second record of each published round, in the blob store, under the hash of the round that it follows. A table
// restored from a backup lacks the later rounds, but the blob store has them: it stops the next round from forking
// the chain, and recovery copies the rounds back from it.
//
// A clearing can die between publishing a round and recording it. So it first leaves a proposal, which stands in for
// the entry until that is written. Of two attempts at one round, the later proposal replaces the earlier.
import { manifestHash } from "../../signed/manifest.ts";
import type { BlobStore, StorageServices } from "../ports.ts";
import { digest } from "../storage/addresses.ts";
import { DamagedData, decodeField, encodeField, findBlob, parseStored, unlessDamaged } from "../storage/damage.ts";
import { isPublished, type Publication, type PublishedRound, readRound } from "../storage/round-record.ts";

export const CHAIN_FOLDER = "chain/";

export const PROPOSAL_SUFFIX = ".proposed";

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

async function writeEntry(blobs: BlobStore, { id, gate, outcome }: ChainEntry, suffix = ""): Promise<void> {
  const { market, previous } = outcome.signed.manifest;
  const json = JSON.stringify(encodeField("round", { id, gate, outcome } satisfies ChainEntry));
  await blobs.put(nameSuccessor(market, previous) + suffix, new TextEncoder().encode(json));
}

/** Call it once the round's blobs are stored, and before it is published. */
export function proposeRound({ blobs }: StorageServices, round: ChainEntry): Promise<void> {
  return writeEntry(blobs, round, PROPOSAL_SUFFIX);
}

/** Call it before the round leaves the waiting ones, so that no later round is published without it. */
export function recordRound({ blobs }: StorageServices, round: ChainEntry): Promise<void> {
  return writeEntry(blobs, round);
}

function nameNext(market: string, previous: Publication | undefined): string {
  return nameSuccessor(market, previous === undefined ? null : manifestHash(previous.signed.manifest));
}

export function readProposal(
  services: StorageServices,
  market: string,
  previous: Publication | undefined,
): Promise<ChainEntry | undefined> {
  return unlessDamaged(services, market, readChainEntry(services.blobs, nameNext(market, previous) + PROPOSAL_SUFFIX));
}

/** Throws if `previous` is already followed by a round that the table has forgotten. */
export async function refuseFork(
  services: StorageServices,
  market: string,
  previous: Publication | undefined,
): Promise<void> {
  const recorded = await readChainEntry(services.blobs, nameNext(market, previous));
  const successor = recorded ?? (await readProposal(services, market, previous));
  if (successor === undefined) return;
  // Another clearing may have published this very round a moment ago, or died before it could.
  const known = await readRound(services, market, successor.id);
  if (recorded === undefined ? known !== undefined : isPublished(known)) return;
  throw new DamagedData("the table", `it has forgotten round ${successor.id}, and must go through recovery`);
}
