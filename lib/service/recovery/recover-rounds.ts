// Gives a restored table the rounds that were published after its copy was made.

import pMap from "p-map";
import * as z from "zod";
import { checkManifest } from "../../signed/check-signatures.ts";
import { manifestHash, type SignedManifest, signedManifestSchema } from "../../signed/manifest.ts";
import { parseWith, refuse } from "../../support/input-error.ts";
import { quote } from "../../support/text.ts";
import type { UpkeepServices } from "../ports.ts";
import { addresses, partitions } from "../storage/addresses.ts";
import { DamagedData } from "../storage/damage.ts";
import { decodeRound, isPublished, type Publication, type RoundRecord, settleRound } from "../storage/round-record.ts";
import type { Version } from "../storage/version.ts";
import {
  type ChainEntry,
  chainFolder,
  nameSuccessor,
  PROPOSAL_SUFFIX,
  readChainEntry,
  readProposal,
  recordRound,
} from "./chain.ts";

const ROUNDS_AT_ONCE = 16;

export type RecoveryServices = Omit<UpkeepServices, "receiptSigner">;

/** Copies the rounds that the blob store has and the table lacks. `chain` lists the blobs of all markets. */
export async function readBackRounds(
  services: RecoveryServices,
  market: string,
  chain: readonly string[],
  manifests: readonly SignedManifest[],
): Promise<{ latest?: ChainEntry; count: number }> {
  const folder = chainFolder(market);
  const missing = new Set(chain.filter((name) => name.startsWith(folder) && !name.endsWith(PROPOSAL_SUFFIX)));
  let latest: ChainEntry | undefined;
  for await (const round of querySoundRounds(services, market)) {
    if (!isPublished(round)) continue;
    missing.delete(nameSuccessor(market, round.outcome.signed.manifest.previous));
    latest = round;
  }
  async function copyBack(name: string): Promise<void> {
    const entry = (await readChainEntry(services.blobs, name)) as ChainEntry;
    // The table may have the round as damaged, or as cancelled since.
    await services.table.delete(addresses.round(market, entry.id));
    await settleRound(services, market, entry.gate, entry.outcome);
    if (latest === undefined || entry.id > latest.id) latest = entry;
  }
  await pMap(missing, copyBack, { concurrency: ROUNDS_AT_ONCE });
  const last = await settleProposal(services, market, latest, manifests);
  return last === undefined ? { latest, count: missing.size } : { latest: last, count: missing.size + 1 };
}

/** A proposed round may or may not have been published. Publishing it is safe, unless a rival already was. */
async function settleProposal(
  services: RecoveryServices,
  market: string,
  latest: ChainEntry | undefined,
  manifests: readonly SignedManifest[],
): Promise<ChainEntry | undefined> {
  const proposal = await readProposal(services, market, latest?.outcome);
  if (proposal === undefined) return undefined;
  const proposed = proposal.outcome.signed.manifest;
  const isRival = ({ manifest }: SignedManifest): boolean =>
    manifest.market === market &&
    manifest.previous === proposed.previous &&
    manifestHash(manifest) !== manifestHash(proposed);
  if (manifests.some(isRival)) return undefined;
  const round = await settleRound(services, market, proposal.gate, proposal.outcome);
  if (!isPublished(round)) return undefined;
  await recordRound(services, round);
  return round;
}

/** Leaves out a round whose item is damaged. */
async function* querySoundRounds(services: RecoveryServices, market: string): AsyncGenerator<RoundRecord> {
  for await (const { sort, item } of services.table.query(partitions.rounds(market))) {
    try {
      yield decodeRound(sort, item);
    } catch (error) {
      if (!(error instanceof DamagedData)) throw error;
    }
  }
}

/** Adds the rounds after `latest` of which only the manifests are left. They stand as rounds whose rows are removed. */
export async function adoptManifests(
  services: RecoveryServices,
  market: string,
  version: Version,
  latest: ChainEntry | undefined,
  manifests: readonly SignedManifest[],
): Promise<ChainEntry[]> {
  const byRound = new Map<string, SignedManifest>();
  for (const signed of manifests) {
    const { round } = signed.manifest;
    if (signed.manifest.market !== market || round <= (latest?.id ?? "")) continue;
    checkManifest(signed);
    const other = byRound.get(round) ?? signed;
    if (manifestHash(other.manifest) !== manifestHash(signed.manifest)) {
      refuse(`round ${round} of ${quote(market)}`, "has two different manifests; keep only the one that was published");
    }
    byRound.set(round, signed);
  }

  const adopted: ChainEntry[] = [];
  for (const id of [...byRound.keys()].sort()) {
    const signed = byRound.get(id) as SignedManifest;
    const time = Date.parse(signed.manifest.gate);
    const gate = { time, version: { number: signed.manifest.marketVersion, folder: version.folder } };
    const through = latest?.outcome.through ?? 0;
    const outcome: Publication = {
      removed: true,
      folder: "",
      version,
      through,
      signed,
      resultBytes: 0,
      publishedAt: time,
    };
    await recordRound(services, { id, gate, outcome });
    await settleRound(services, market, gate, outcome);
    adopted.push({ id, gate, outcome });
  }
  return adopted;
}

const holderSchema = z.object(signedManifestSchema.shape);

/** The signed manifests in a round, a list of rounds, a signed result, an inclusion proof or a witness's state. */
export function findManifests(document: unknown): SignedManifest[] {
  if (typeof document !== "object" || document === null) return [];
  if ("manifest" in document) return [parseWith(holderSchema, document)];
  const { items, signed } = document as Record<string, unknown>;
  return (Array.isArray(document) ? document : [items, signed]).flatMap(findManifests);
}
