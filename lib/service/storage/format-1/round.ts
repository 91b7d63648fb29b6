// A round as the first release stored it. Its rows are whole, and a long flow stands in them as "#" and a hash.
import { type Cause, type PackedCause, unpackCause } from "../../../analysis/cause.ts";
import { REASONS } from "../../../market/result-schema.ts";
import type { Row } from "../../../signed/row.ts";
import type { Range } from "../../ports.ts";
import type { BlobServices } from "../block-file.ts";
import type { Publication } from "../round-record.ts";
import { readList } from "./blobs.ts";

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

interface DecodedRow {
  readonly number: number;
  readonly row: Row;
  readonly isAtPeak?: boolean;
  readonly cause?: Cause;
}

export async function readRoundRows(
  services: BlobServices,
  { folder }: Publication,
  range: Range,
): Promise<DecodedRow[]> {
  const rows = await readList<StoredLink | StoredNode>(services, `${folder}/rows`, range);
  return rows.map((row) =>
    typeof row[1] === "number" ? decodeLink(row as StoredLink) : decodeNode(row as StoredNode),
  );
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
