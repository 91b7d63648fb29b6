// From a round's reports to its signed blobs. Nothing here is seen until the round's item names the folder.

import { findBottlenecks } from "../../analysis/bottlenecks.ts";
import type { Clearing } from "../../proof/clearing.ts";
import type { Proof } from "../../proof/proof.ts";
import { manifestHash } from "../../signed/manifest.ts";
import { createOpening } from "../../signed/opening.ts";
import { sealRound } from "../../signed/seal-round.ts";
import { writeSignedResultJson } from "../../signed/signed-result.ts";
import { toTreeColumns } from "../../signed/tree-columns.ts";
import { clearMarket } from "../../solve.ts";
import { signManifest } from "../evidence/house-key.ts";
import type { BlobStore, ClearingServices, StorageServices } from "../ports.ts";
import { folders } from "../storage/addresses.ts";
import { unlessDamaged } from "../storage/damage.ts";
import { readProof, writeProof } from "../storage/proof-file.ts";
import { writeResult } from "../storage/result-file.ts";
import { formatRoundId, type Publication } from "../storage/round-record.ts";
import { toRoundColumns, writeRoundRows } from "../storage/round-rows.ts";
import { writeTotals } from "../storage/totals.ts";
import { CHUNK_ROWS, writeTree } from "../storage/tree-file.ts";
import { wholeSection } from "../storage/version.ts";
import { formatTime } from "../timing.ts";
import { type RoundInputs, type Snapshot, takeSnapshot } from "./snapshot.ts";

/** `begin` is told of each step, so that a failure can say where it was. */
export async function preparePublication(
  given: ClearingServices,
  inputs: RoundInputs,
  begin: (step: string) => void,
): Promise<Publication> {
  const { market, gate, version, previous, through } = inputs;
  const { agents } = version;
  const { blobs, flush } = holdWrites(given.blobs);
  const services = { ...given, blobs };
  const round = formatRoundId(gate.time);
  const folder = folders.round(market, round, services.random(8));

  begin("read the market");
  const snapshot = await takeSnapshot(services, inputs, folder);

  begin("solve and check the market");
  const knownProof = await recallProof(services, inputs, snapshot);
  const clearing = clearMarket(snapshot.market, { draw: round, knownProof });

  begin("store the round");
  const opening = createOpening(snapshot.market, agents, snapshot.reportByArc, services.random(32));
  const tree = toTreeColumns(clearing, opening, agents);
  const [{ roots, leaves }] = await Promise.all([
    services.hashChunks(tree, CHUNK_ROWS, 0, Math.ceil(tree.rows / CHUNK_ROWS)),
    writeFigures(services, folder, inputs, snapshot, clearing),
  ]);

  begin("sign the round");
  const facts = { market, marketVersion: gate.version.number, round, gate: formatTime(gate.time), agents };
  const before = previous === undefined ? null : manifestHash(previous.outcome.signed.manifest);
  const { manifest, top } = sealRound({ ...facts, previous: before, clearing, opening, chunkRows: CHUNK_ROWS }, roots);
  const signed = await signManifest(services, manifest, previous?.outcome.signed);

  begin("store the round");
  const [resultBytes] = await Promise.all([
    writeResult(given, folder, writeSignedResultJson(clearing, signed, opening)),
    writeTree(given, folder, top, leaves),
    flush(),
  ]);
  return { format: 2, ...snapshot.facts, folder, version, through, signed, resultBytes, publishedAt: services.now() };
}

/** Keeps blobs in memory until the round is signed, so that a round which fails again and again leaves none behind. */
function holdWrites(store: BlobStore): { blobs: BlobStore; flush(): Promise<unknown> } {
  const held: [name: string, bytes: Uint8Array][] = [];
  return {
    blobs: { ...store, put: async (name, bytes) => void held.push([name, bytes]) },
    flush: () => Promise.all(held.splice(0).map(([name, bytes]) => store.put(name, bytes))),
  };
}

/** The last round's proof, where nothing that the flows depend on has changed. */
async function recallProof(
  services: StorageServices,
  { market, previous }: RoundInputs,
  { facts }: Snapshot,
): Promise<Proof | undefined> {
  if (previous?.outcome.inputs !== facts.inputs || previous.outcome.removed) return undefined;
  return unlessDamaged(services, market, readProof(services, previous.outcome));
}

async function writeFigures(
  services: StorageServices,
  folder: string,
  { version }: RoundInputs,
  { layout, holders, reportByArc, facts }: Snapshot,
  clearing: Clearing,
): Promise<void> {
  const bottlenecks = findBottlenecks(clearing);
  const columns = toRoundColumns(clearing, reportByArc, bottlenecks);
  await Promise.all([
    writeRoundRows(services, folder, columns, bottlenecks, layout.order),
    writeTotals(services, folder, { ...layout, columns, holders, whole: wholeSection(version), places: facts.places }),
    writeProof(services, folder, clearing),
  ]);
}
