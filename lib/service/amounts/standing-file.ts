// The offers that still stand after a round. They are stored by the places of their rows (storage/row-layout.ts), so
// a page of links needs only its own. Beside them is the list of all reports withdrawn so far.
import { groupBy } from "../../support/group-by.ts";
import type { Range } from "../ports.ts";
import { type BlobServices, readBlocks, readJsonBlock, writeBlocks, writeJsonBlock } from "../storage/block-file.ts";
import { decodeColumns, encodeColumns } from "../storage/column-bytes.ts";
import { findBlocks, splitIntoBlocks } from "../storage/column-file.ts";
import { joinRows, pickRows } from "../storage/columns.ts";
import type { Publication } from "../storage/round-record.ts";
import { rowOfCell, sideOfCell, toCell } from "./arc-finder.ts";
import { filterOffers, NO_OFFERS, type Offers } from "./offers.ts";

export interface Standing {
  readonly offers: Offers;
  /** Report numbers. */
  readonly withdrawn: ReadonlySet<number>;
}

export async function writeStanding(
  services: BlobServices,
  folder: string,
  { offers, withdrawn }: Standing,
  { order, rowCount }: { order: Int32Array; rowCount: number },
): Promise<void> {
  const { start, items } = groupBy(rowCount, offers.cell.map(rowOfCell));
  function* encodeBlocks(): Generator<Uint8Array> {
    for (const block of splitIntoBlocks(order.length)) {
      const [picked, cells]: number[][] = [[], []];
      for (let place = block.start; place < block.end; place++) {
        for (let at = start[order[place]]; at < start[order[place] + 1]; at++) {
          picked.push(items[at]);
          cells.push(toCell(place, sideOfCell(offers.cell[items[at]])));
        }
      }
      yield encodeColumns({ ...pickRows(offers, new Int32Array(picked)), cell: new Int32Array(cells) });
    }
  }
  await Promise.all([
    writeBlocks(services, `${folder}/standing`, encodeBlocks()),
    withdrawn.size > 0 && writeJsonBlock(services, `${folder}/withdrawn`, [...withdrawn]),
  ]);
}

/** The cells count from the start of the range. */
export async function readStandingOffers(
  services: BlobServices,
  { folder }: Publication,
  range: Range,
): Promise<Offers> {
  if (range.start >= range.end) return NO_OFFERS;
  const [first, end] = [toCell(range.start, 0), toCell(range.end, 0)];
  const parts: Offers[] = [];
  for await (const bytes of readBlocks(services, `${folder}/standing`, findBlocks(range))) {
    const part = decodeColumns<Offers>(bytes);
    parts.push(filterOffers(part, (offer) => part.cell[offer] >= first && part.cell[offer] < end));
  }
  const offers = joinRows(parts);
  return { ...offers, cell: offers.cell.map((cell) => cell - first) };
}

export async function readWithdrawn(services: BlobServices, { folder, withdrawals }: Publication): Promise<number[]> {
  return withdrawals ? readJsonBlock(services, `${folder}/withdrawn`) : [];
}
