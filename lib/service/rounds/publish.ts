// From a round's reports to its signed documents. Nothing here is seen until the round's item names the folder.
import { bottlenecksOf } from "../../analysis/bottlenecks.ts";
import { type Network, networkOf } from "../../legacy/market/network.ts";
import type { ParsedMarket } from "../../legacy/market/parse-market.ts";
import type { Result } from "../../legacy/market/result.ts";
import { resultJson } from "../../legacy/market/result-json.ts";
import { solveParsed } from "../../legacy/solve.ts";
import { checkSignature } from "../../signed/check-manifest.ts";
import { manifestBytes, manifestHash } from "../../signed/manifest.ts";
import type { Row } from "../../signed/row.ts";
import { type SealedRound, sealRound, signedResult } from "../../signed/seal.ts";
import { ByteWriter } from "../../support/byte-writer.ts";
import type { Gate } from "../markets/market-record.ts";
import type { BlobStore, ClearingServices } from "../ports.ts";
import { folders } from "../storage/addresses.ts";
import { putJson } from "../storage/blocks.ts";
import { CHUNK_ROWS, packList, putList, writeList } from "../storage/list.ts";
import { formatReportId } from "../storage/report-log.ts";
import { formatRoundId, type Publication } from "../storage/round-record.ts";
import { LEVELS, ROUND_ROWS, type RoundRow } from "../storage/round-rows.ts";
import { orderRows, type RowOrder } from "../storage/row-order.ts";
import { TOTALS, totalsOf } from "../storage/totals.ts";
import { marketFrom, readMarketRows, type VersionDescription, wholeOf } from "../storage/version.ts";
import { formatTime } from "../timing.ts";
import { holdingOffer, readAmountsInEffect, STANDING } from "./amounts-in-effect.ts";
import type { Collected } from "./collect.ts";

export interface RoundInputs extends Pick<Collected, "reports" | "through"> {
  readonly market: string;
  readonly gate: Gate;
  readonly version: VersionDescription;
  readonly previous: Publication | undefined;
}

interface Snapshot extends ParsedMarket {
  readonly layout: RowOrder;
  /** Already packed, so that its millions of objects are gone before the solver starts. */
  readonly standing: Uint8Array;
  /** By row, the report that holds at the gate. */
  readonly setBy: readonly (string | undefined)[];
}

/** `begin` is told of each step, so that a failure can say where it was. */
export async function preparePublication(
  services: ClearingServices,
  inputs: RoundInputs,
  begin: (step: string) => void,
): Promise<Publication> {
  const { blobs, signer, sha256, random } = services;
  const { market, gate, version, previous, through } = inputs;
  const round = formatRoundId(gate.time);
  begin("read the market");
  const snapshot = await snapshotOf(blobs, inputs);

  begin("solve and check the market");
  const result = solveParsed(snapshot, version.lot === null ? {} : { draw: round });

  begin("sign the round");
  const sealed = sealRound(
    {
      market,
      marketVersion: gate.version.number,
      round,
      gate: formatTime(gate.time),
      agents: version.agents,
      previous: previous === undefined ? null : manifestHash(previous.signed.manifest, sha256),
      result,
      reports: snapshot.setBy,
      secret: random(32),
      chunkRows: CHUNK_ROWS,
    },
    sha256,
  );
  const [signature, publicKey] = await Promise.all([signer.sign(manifestBytes(sealed.manifest)), signer.publicKey()]);
  const signed = { manifest: sealed.manifest, signature, publicKey };
  checkSignature(signed, publicKey);

  begin("store the round");
  const folder = folders.round(market, round, random(8));
  const writer = new ByteWriter();
  for (const piece of resultJson(signedResult(result, sealed, signed))) writer.write(piece);
  await Promise.all([
    blobs.put(`${folder}/result.json`, writer.bytes()),
    putJson(blobs, `${folder}/tree`, sealed.top),
    writeLists(blobs, folder, version, snapshot, result, sealed),
  ]);
  return { folder, version, through, signed, resultBytes: writer.length, publishedAt: services.now() };
}

async function snapshotOf(blobs: BlobStore, { gate, version, previous, reports }: RoundInputs): Promise<Snapshot> {
  const range = { start: 0, end: wholeOf(version).nodes.end };
  const rows = await readMarketRows(blobs, version, range);
  const standing = await readAmountsInEffect(blobs, { version, rows, range, previous, reports, time: gate.time });
  const holding = standing.map((offers) => holdingOffer(offers, gate.time));
  const market = marketFrom(version, rows, (row) => holding[row]?.amount ?? rows[row].amount);
  const network = networkOf(market);
  const layout = orderRows(market, network);
  const setBy = holding.map((offer) => offer && formatReportId(offer.report.slot));
  return { market, network, layout, standing: packList(STANDING, standing, layout.order), setBy };
}

async function writeLists(
  blobs: BlobStore,
  folder: string,
  version: VersionDescription,
  { network, layout: { order, operators }, standing }: Snapshot,
  result: Result,
  sealed: SealedRound,
): Promise<void> {
  const resultRows = [...result.links, ...result.suppliers, ...result.demanders];
  const totals = [wholeOf(version), ...operators].map(({ [version.agents]: { start, end } }) => {
    const rows = Array.from(order.subarray(start, end), (row) => resultRows[row]);
    return totalsOf(rows, network.places);
  });
  await Promise.all([
    putList(blobs, folder, ROUND_ROWS, packList(ROUND_ROWS, roundRowsOf(result, network, sealed), order)),
    putList(blobs, folder, STANDING, standing),
    writeList(blobs, folder, LEVELS, result.levels),
    writeList(blobs, folder, TOTALS, totals),
  ]);
}

function* roundRowsOf(result: Result, network: Network, { manifest, chunk }: SealedRound): Generator<RoundRow> {
  const { list, ofLink, atPeak } = bottlenecksOf(result, network);
  let count = 0;
  const next = (row: Row): RoundRow => {
    const number = count++;
    if (row.kind !== "link") return { number, row, isAtPeak: atPeak[number - ofLink.length] === 1 };
    return { number, row, bottleneck: ofLink[number] < 0 ? undefined : list[ofLink[number]] };
  };
  while (count < manifest.rows) yield* chunk(count / CHUNK_ROWS).map(next);
  if (manifest.agents === "nodes") return;
  for (const supplier of result.suppliers) yield next({ kind: "supplier", ...supplier, report: null });
  for (const demander of result.demanders) yield next({ kind: "demander", ...demander, report: null });
}
