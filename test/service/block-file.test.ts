import { expect, test } from "vitest";
import { runtime } from "../../functions/handlers/runtime.ts";
import { DecimalSum } from "../../lib/market/decimal-sum.ts";
import { readOnlyBlock, writeBlocks } from "../../lib/service/storage/block-file.ts";
import { withCache } from "../../lib/service/storage/cache.ts";
import { BLOCK_ROWS, readColumnFile, writeColumnFile } from "../../lib/service/storage/column-file.ts";
import { TextColumn } from "../../lib/support/text-column.ts";
import { memoryBlobStore } from "../functions/memory.ts";

const newServices = () => ({ blobs: memoryBlobStore(), codec: runtime.codec });
const toArrays = (columns) => Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, [...column]]));

function sampleColumns(rows) {
  return {
    text: TextColumn.from(rows.map((row) => (row % 3 === 0 ? "" : `\uFEFF港ö🚢\n${row}`))),
    blank: TextColumn.blank(rows.length),
    flag: Uint8Array.from(rows, (row) => row % 2),
    whole: Int32Array.from(rows, (row) => -1 - row * 70_000),
    zero: new Int32Array(rows.length),
    time: Float64Array.from(rows, (row) => (row % 5 === 0 ? Number.POSITIVE_INFINITY : 2 ** 52 + row)),
  };
}

test.each([0, 1, BLOCK_ROWS, BLOCK_ROWS + 1])(
  "any range of %i rows, and of them reversed, comes back",
  async (count) => {
    const services = newServices();
    const rows = Array.from({ length: count }, (_, row) => row);
    const order = [...rows, ...rows.toReversed()];
    await writeColumnFile(services, "list", sampleColumns(rows), { order: Int32Array.from(order) });
    for (const [start, end] of [
      [0, 2 * count],
      [count, 2 * count],
      [count >> 1, count + (count >> 1)],
      [count, count],
    ]) {
      const read = await readColumnFile(services, "list", { start, end });
      expect(toArrays(read)).toEqual(toArrays(sampleColumns(order.slice(start, end))));
    }
  },
);

test("every changed byte, every cut, and a sound blob under another name are damage", async () => {
  const services = newServices();
  const { stored } = services.blobs;
  await writeColumnFile(services, "list", sampleColumns([1, 2, 3, 4]), { blockRows: 2 });
  await writeBlocks(services, "single", [Uint8Array.of(1, 5)]);
  expect(Buffer.from(stored.get("list").subarray(0, 8)).toString()).toBe("EFBF\x02\0\0\0");
  const readers = {
    list: (name) => readColumnFile(services, name, { start: 0, end: 4 }, { blockRows: 2 }),
    single: (name) => readOnlyBlock(services, name),
  };
  for (const [name, read] of Object.entries(readers)) {
    const sound = stored.get(name);
    stored.set("other", sound);
    await expect(read("other")).rejects.toThrow(/^other is damaged/);
    for (let at = 0; at < sound.length; at++) {
      for (const damaged of [sound.with(at, sound[at] ^ 0x08), sound.subarray(0, at)]) {
        stored.set(name, damaged);
        await expect(read(name), `byte ${at}`).rejects.toThrow(new RegExp(`^${name} is damaged`));
      }
    }
  }
});

test("a cache keeps no damage, so a restored blob is read at once", async () => {
  const { blobs, codec } = newServices();
  const services = { blobs: withCache(blobs), codec };
  await writeBlocks(services, "single", [Uint8Array.of(1, 5)]);
  const sound = blobs.stored.get("single");
  blobs.stored.set("single", sound.with(-1, 9));
  await expect(readOnlyBlock(services, "single")).rejects.toThrow("digest");
  blobs.stored.set("single", sound);
  expect([...(await readOnlyBlock(services, "single"))]).toEqual([1, 5]);
});

test.each([
  [["0.1", "0.2", "", "99.95"], 9, "100.25"],
  [
    ["999999999999999999999999.000000000000000000000001", "1"],
    24,
    "1000000000000000000000000.000000000000000000000001",
  ],
  [["0.1234567899", "2/3"], 9, "0.790123455"],
  [["5", "unlimited"], 9, "unlimited"],
  [["0.25", "-1", "-1/8"], 9, "-0.875"],
  [[], 9, "0"],
])("%j, each cut to %i places, sum to %s", (amounts, places, total) => {
  const sum = new DecimalSum();
  for (const entry of amounts.keys()) sum.addEntry(TextColumn.from(amounts), entry, places);
  expect(`${sum}`).toBe(total);
  expect(`${amounts.reduce((other, amount) => other.add(amount, places), new DecimalSum())}`).toBe(total);
});
