// The offers that still stand after a round. They are stored by the places of their rows (storage/row-layout.ts), so
// a page of links needs only its own. Beside them is the list of all reports withdrawn so far.

import { arcField, arcRow, demandArc, type RowCounts } from "../../market/arcs.ts";
import { groupBy } from "../../support/group-by.ts";
import { NOT_FOUND } from "../../support/text-index.ts";
import { type BlobServices, readBlocks, readJsonBlock, writeBlocks, writeJsonBlock } from "../storage/block-file.ts";
import { decodeColumns, encodeColumns } from "../storage/column-bytes.ts";
import { findBlocks, splitIntoBlocks } from "../storage/column-file.ts";
import { joinRows, pickRows } from "../storage/columns.ts";
import type { Publication } from "../storage/round-record.ts";
import { filterOffers, NO_OFFERS, type Offers } from "./offers.ts";

export interface Standing {
  readonly offers: Offers;
  /** Report numbers. */
  readonly withdrawn: ReadonlySet<number>;
}

/** In place of `arc`, the stored format has a column "cell": twice the row's place, plus 1 for a demand. */
type StoredOffers = Omit<Offers, "arc"> & { readonly cell: Int32Array };

export async function writeStanding(
  services: BlobServices,
  folder: string,
  { offers: { arc, ...offers }, withdrawn }: Standing,
  order: Int32Array,
  counts: RowCounts,
): Promise<void> {
  const rowByOffer = arc.map((own) => arcRow(counts, own));
  const { start, items } = groupBy(counts.linkCount + counts.nodeCount, rowByOffer);
  function* encodeBlocks(): Generator<Uint8Array> {
    for (const block of splitIntoBlocks(order.length)) {
      const [picked, keys]: number[][] = [[], []];
      for (let place = block.start; place < block.end; place++) {
        for (let at = start[order[place]]; at < start[order[place] + 1]; at++) {
          picked.push(items[at]);
          keys.push(2 * place + (arcField(counts, arc[items[at]]) === "demand" ? 1 : 0));
        }
      }
      yield encodeColumns({ cell: new Int32Array(keys), ...pickRows(offers, new Int32Array(picked)) });
    }
  }
  await Promise.all([
    writeBlocks(services, `${folder}/standing`, encodeBlocks()),
    withdrawn.size > 0 && writeJsonBlock(services, `${folder}/withdrawn`, [...withdrawn]),
  ]);
}

/** For a run of links and nodes from the place `start` on. Their arcs are numbered as if there were no other rows. */
export async function readStandingOffers(
  services: BlobServices,
  { folder }: Publication,
  start: number,
  counts: RowCounts,
): Promise<Offers> {
  const end = start + counts.linkCount + counts.nodeCount;
  if (start === end) return NO_OFFERS;
  const toArc = (key: number): number => {
    const row = (key >> 1) - start;
    if (row < 0 || start + row >= end) return NOT_FOUND;
    return key & 1 ? demandArc(counts, row - counts.linkCount) : row;
  };
  const parts: Offers[] = [];
  for await (const bytes of readBlocks(services, `${folder}/standing`, findBlocks({ start, end }))) {
    const { cell: keys, ...offers } = decodeColumns<StoredOffers>(bytes);
    const arc = keys.map(toArc);
    parts.push(filterOffers({ arc, ...offers }, (offer) => arc[offer] !== NOT_FOUND));
  }
  return joinRows(parts);
}

export async function readWithdrawn(services: BlobServices, { folder, withdrawals }: Publication): Promise<number[]> {
  return withdrawals ? readJsonBlock(services, `${folder}/withdrawn`) : [];
}
