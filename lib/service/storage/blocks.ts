// A document of JSON blocks, of which any run can be read in two requests, however large the whole is. It opens with
// the offset of each block and of the end, as doubles. The item that names a document's folder gives its format.

import { ByteWriter } from "../../support/byte-writer.ts";
import type { BlobStore, Range } from "../ports.ts";

const OFFSET_BYTES = 8;

export const utf8 = {
  encode: (text: string): Uint8Array => new TextEncoder().encode(text),
  decode: (bytes: Uint8Array): string => new TextDecoder().decode(bytes),
};

export function putJson(blobs: BlobStore, name: string, value: unknown): Promise<void> {
  return blobs.put(name, utf8.encode(JSON.stringify(value)));
}

export async function getJson<Value>(blobs: BlobStore, name: string): Promise<Value> {
  return JSON.parse(utf8.decode(await blobs.get(name)));
}

export function packBlocks(count: number, writeBlock: (block: number, writer: ByteWriter) => void): Uint8Array {
  const offsets = new DataView(new ArrayBuffer((count + 1) * OFFSET_BYTES));
  const writer = new ByteWriter(offsets.byteLength);
  offsets.setFloat64(0, writer.length);
  for (let block = 0; block < count; block++) {
    writeBlock(block, writer);
    offsets.setFloat64((block + 1) * OFFSET_BYTES, writer.length);
  }
  writer.bytes().set(new Uint8Array(offsets.buffer));
  return writer.bytes();
}

/** The blocks are parsed one at a time, as they are asked for. */
export async function readBlocks<Block>(blobs: BlobStore, name: string, blocks: Range): Promise<Iterable<Block>> {
  const count = blocks.end - blocks.start;
  const table = await blobs.get(name, { start: blocks.start * OFFSET_BYTES, end: (blocks.end + 1) * OFFSET_BYTES });
  const offsets = new DataView(table.buffer, table.byteOffset, table.byteLength);
  const offsetOf = (block: number): number => offsets.getFloat64(block * OFFSET_BYTES);
  const start = offsetOf(0);
  const bytes = await blobs.get(name, { start, end: offsetOf(count) });
  return (function* () {
    for (let block = 0; block < count; block++) {
      yield JSON.parse(utf8.decode(bytes.subarray(offsetOf(block) - start, offsetOf(block + 1) - start)));
    }
  })();
}
