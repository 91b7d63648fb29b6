import { expect, test } from "vitest";
import { CHUNK_ROWS, plainList, readList, writeList } from "../../lib/service/storage/list.ts";
import { memoryBlobStore } from "../functions/memory.ts";

const TEXTS = plainList("texts");

test.each([0, 1, CHUNK_ROWS, CHUNK_ROWS + 1])(
  "%i rows of wide characters come back whole, and again in reverse",
  async (count) => {
    const blobs = memoryBlobStore();
    const rows = Array.from({ length: count }, (_, row) => `${"港".repeat(100)}ö🚢${row}`);
    const order = Int32Array.from([...rows.keys(), ...[...rows.keys()].reverse()]);
    await writeList(blobs, "folder", TEXTS, rows, order);
    expect(await readList(blobs, "folder", TEXTS, { start: 0, end: 2 * count })).toEqual([
      ...rows,
      ...rows.toReversed(),
    ]);
  },
);
