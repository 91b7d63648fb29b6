// Rows stored in buckets by the hash of their `id`, so that one can be looked up without reading the rest.
import { groupBy, groupOf } from "../../support/group-by.ts";
import { countUpTo } from "../../support/numbers.ts";
import { TextColumn } from "../../support/text-column.ts";
import { type BlobServices, readBlock, writeBlocks } from "./block-file.ts";
import { decodeColumns, encodeColumns } from "./column-bytes.ts";
import { type Column, pickRows } from "./columns.ts";

/** This and the hash are part of the stored format. */
const IDS_IN_BUCKET = 512;

type Indexed = Readonly<Record<string, Column>> & { readonly id: TextColumn };

function countBuckets(size: number): number {
  return Math.floor(size / IDS_IN_BUCKET) + 1;
}

/** FNV-1a over the entry's UTF-8 bytes. */
function hashEntry({ bytes, starts }: TextColumn, row: number): number {
  let hash = 0x811c9dc5;
  for (let at = starts[row]; at < starts[row + 1]; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return hash >>> 0;
}

export function writeIdIndex(services: BlobServices, name: string, rows: Indexed): Promise<void> {
  const count = countBuckets(rows.id.length);
  const bucketByRow = new Int32Array(rows.id.length).map((_, row) => hashEntry(rows.id, row) % count);
  const buckets = groupBy(count, bucketByRow);
  function* encodeBuckets(): Generator<Uint8Array> {
    for (let bucket = 0; bucket < count; bucket++) yield encodeColumns(pickRows(rows, groupOf(buckets, bucket)));
  }
  return writeBlocks(services, name, encodeBuckets());
}

/** The rows that have this id. `size` is the number of rows that were written. */
export async function lookUpId<Rows extends Indexed>(
  services: BlobServices,
  name: string,
  size: number,
  id: string,
): Promise<Rows> {
  const wanted = TextColumn.from([id]);
  const bucket = decodeColumns<Rows>(await readBlock(services, name, hashEntry(wanted, 0) % countBuckets(size)));
  const rows = countUpTo(bucket.id.length).filter((row) => bucket.id.equals(row, wanted, 0));
  return pickRows(bucket, rows);
}
