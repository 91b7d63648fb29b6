// A round as the first release stored it. Its rows are whole, and a long flow stands in them as "#" and a hash.

import { type PackedCause, unpackCause } from "../../../analysis/cause.ts";
import type { Totals } from "../../../api/rounds.ts";
import { REASONS } from "../../../market/result-schema.ts";
import { hashRows } from "../../../signed/prove-rows.ts";
import type { Row } from "../../../signed/row.ts";
import type { Range, StorageServices } from "../../ports.ts";
import { type BlobServices, getBlob } from "../block-file.ts";
import { NO_TOTALS, type PublishedRow, type RoundReader, WHOLE_MARKET } from "../readers.ts";
import type { Publication } from "../round-record.ts";
import { readJson, readList } from "./blobs.ts";

type Text = string | null;
type StoredNode = [
  number: number,
  kind: "supplier" | "demander",
  id: string,
  report: Text,
  peak: Text,
  total: string,
  isAtPeak: boolean,
];
type StoredLink = [
  number: number,
  reason: number,
  id: string,
  report: Text,
  from: string,
  to: string,
  capacity: Text,
  level: number | null,
  allocation: string,
  flowIfOther: string,
  scheduledIfAny: string,
  bottleneck?: PackedCause,
];

type DecodedRow = Omit<PublishedRow, "place" | "row"> & { readonly row: Row };

export function openFormat1Round(services: StorageServices, publication: Publication): RoundReader {
  const { folder, version, signed, resultBytes } = publication;
  const resultName = `${folder}/result.json`;
  return {
    hasDigests: false,
    readRows: (range) => readRoundRows(services, publication, range),
    readTreeTop: () => readJson(services, `${folder}/tree`),
    readLevel: async (start) => (await readList<string>(services, `${folder}/levels`, { start, end: start + 1 }))[0],
    readResultBytes: (range) => getBlob(services, resultName, range),

    // It summed only the rows that report.
    async readTotals({ start, end }, part) {
      const range = { start: start - WHOLE_MARKET, end: end - WHOLE_MARKET };
      const totals = await readList<Totals>(services, `${folder}/totals`, range);
      return part === version.agents ? totals : totals.map(() => NO_TOTALS);
    },

    // It kept no leaves.
    async readLeaves({ chunkRows, secret }, chunk) {
      const start = chunk * chunkRows;
      const range = { start, end: Math.min(start + chunkRows, signed.manifest.rows) };
      const rows = (await readRoundRows(services, publication, range)).map(({ row }) => row);
      return hashRows(rows, start, secret);
    },

    async linkToResult() {
      // A link to a blob that is missing or cut short would not say so.
      await getBlob(services, resultName, { start: resultBytes - 1, end: resultBytes });
      return services.blobs.downloadUrl(resultName);
    },
  };
}

export async function readRoundRows(
  services: BlobServices,
  { folder }: Publication,
  range: Range,
): Promise<(DecodedRow & PublishedRow)[]> {
  const rows = await readList<StoredLink | StoredNode>(services, `${folder}/rows`, range);
  return rows.map((row, at) => ({
    ...(typeof row[1] === "number" ? decodeLink(row as StoredLink) : decodeNode(row as StoredNode)),
    place: range.start + at,
  }));
}

function decodeNode([number, kind, id, report, peak, total, isAtPeak]: StoredNode): DecodedRow {
  const row: Row =
    kind === "supplier"
      ? { kind, id, supply: peak, shipped: total, report }
      : { kind, id, demand: peak, received: total, report };
  return { number, row, isAtPeak };
}

function decodeLink(stored: StoredLink): DecodedRow {
  const [number, reason, id, report, from, to, capacity, level, allocation, flow, scheduled, bottleneck] = stored;
  const figures = { capacity, level, allocation, reason: REASONS[reason], ...(scheduled !== "" && { scheduled }) };
  const row: Row = { kind: "link", id, from, to, ...figures, flow: flow || allocation, report };
  return { number, row, cause: unpackCause(bottleneck) };
}
