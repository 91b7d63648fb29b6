// A blob in format 2: blocks of bytes, of which any run can be read and checked in two requests.
//
//   head    the magic "EFBF" and the format, 4 bytes each
//   index   for each block its start, its end and its inflated length, 4 bytes each, and 20 bytes of digest
//   blocks  each deflated, unless that would not shorten it
//
// Numbers are little-endian. A digest covers the blob's name and the block's number, so a block or a whole blob that
// is sound but in the wrong place fails too.
import pMap, { pMapIterable } from "p-map";
import { hashPieces, packHashes } from "../../signed/hash.ts";
import type { Range, StorageServices } from "../ports.ts";
import { forgetBlob } from "./cache.ts";
import { asDamage, DamagedData } from "./damage.ts";

const HEAD = Uint8Array.of(0x45, 0x46, 0x42, 0x46, 2, 0, 0, 0);
const ENTRY = { start: 0, end: 4, length: 8, digest: 12, size: 32 } as const;
const DIGEST_BYTES = ENTRY.size - ENTRY.digest;
/** No blob is larger, and no file system is asked for more at once. */
const MOST_BYTES = 2 ** 31 - 1;
/** Enough to keep the thread pool busy while the next blocks are made. */
const BLOCKS_AT_ONCE = 8;

export type BlobServices = Pick<StorageServices, "blobs" | "codec">;

const encoder = new TextEncoder();

function digestBlock(name: string, block: number, length: number, stored: Uint8Array): Uint8Array {
  return packHashes([hashPieces([`${name} ${block} ${length}\n`, stored])]).subarray(0, DIGEST_BYTES);
}

function startsWith(bytes: Uint8Array, start: Uint8Array): boolean {
  return start.every((byte, at) => byte === bytes[at]);
}

/** Blocks are made only as they are needed. Hashes are `isRandom`, and not worth trying to deflate. */
export async function writeBlocks(
  services: BlobServices,
  name: string,
  blocks: Iterable<Uint8Array>,
  { isRandom = false } = {},
): Promise<void> {
  const pack = async (bytes: Uint8Array) => {
    const deflated = isRandom ? bytes : await services.codec.deflate(bytes);
    // The copy lets go of the codec's buffer, which is as large as the input.
    return { length: bytes.length, stored: deflated.length < bytes.length ? new Uint8Array(deflated) : bytes };
  };
  const packed = await pMap(blocks, pack, { concurrency: BLOCKS_AT_ONCE });

  let end = HEAD.length + packed.length * ENTRY.size;
  const file = new Uint8Array(packed.reduce((size, { stored }) => size + stored.length, end));
  const view = new DataView(file.buffer);
  file.set(HEAD);
  for (const [block, { length, stored }] of packed.entries()) {
    const entry = HEAD.length + block * ENTRY.size;
    file.set(stored, end);
    view.setUint32(entry + ENTRY.start, end, true);
    end += stored.length;
    view.setUint32(entry + ENTRY.end, end, true);
    view.setUint32(entry + ENTRY.length, length, true);
    file.set(digestBlock(name, block, length, stored), entry + ENTRY.digest);
  }
  await services.blobs.put(name, file);
}

interface IndexEntry extends Range {
  readonly block: number;
  readonly length: number;
  readonly digest: Uint8Array;
}

function decodeIndex(bytes: Uint8Array, { start: first, end }: Range): IndexEntry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: end - first }, (_, at) => {
    const entry = at * ENTRY.size;
    return {
      block: first + at,
      start: view.getUint32(entry + ENTRY.start, true),
      end: view.getUint32(entry + ENTRY.end, true),
      length: view.getUint32(entry + ENTRY.length, true),
      digest: bytes.subarray(entry + ENTRY.digest, entry + ENTRY.size),
    };
  });
}

/** What failed its check must be fetched afresh next time, so that a restored blob is seen. */
export function reportDamage({ blobs }: BlobServices, name: string, cause: string): DamagedData {
  forgetBlob(blobs, name);
  return new DamagedData(name, cause);
}

export async function getBlob({ blobs }: BlobServices, name: string, range?: Range): Promise<Uint8Array> {
  try {
    return await blobs.get(name, range);
  } catch (error) {
    forgetBlob(blobs, name);
    throw asDamage(name, error);
  }
}

function skipHead(services: BlobServices, name: string, bytes: Uint8Array): Uint8Array {
  if (!startsWith(bytes, HEAD)) throw reportDamage(services, name, "it does not begin as a blob of format 2");
  if (bytes.length < HEAD.length + ENTRY.size) throw reportDamage(services, name, "it is cut short");
  return bytes.subarray(HEAD.length);
}

async function unpack(
  services: BlobServices,
  name: string,
  entry: IndexEntry,
  stored: Uint8Array,
): Promise<Uint8Array> {
  const { block, start, end, length, digest } = entry;
  if (stored.length !== end - start) throw reportDamage(services, name, `block ${block} is cut short`);
  if (!startsWith(digest, digestBlock(name, block, length, stored))) {
    throw reportDamage(services, name, `the digest of block ${block} is wrong`);
  }
  return stored.length === length ? stored : services.codec.inflate(stored, length);
}

/** Yields a run of at least one block, in order. Throws DamagedData for one that is not as it was written. */
export async function* readBlocks(services: BlobServices, name: string, blocks: Range): AsyncGenerator<Uint8Array> {
  const locate = (block: number): number => HEAD.length + block * ENTRY.size;
  const isFirst = blocks.start === 0;
  const index = await getBlob(services, name, { start: isFirst ? 0 : locate(blocks.start), end: locate(blocks.end) });
  const entries = decodeIndex(isFirst ? skipHead(services, name, index) : index, blocks);
  const [{ start }, { end }] = [entries[0], entries[entries.length - 1]];
  if (start >= end || end > MOST_BYTES) throw reportDamage(services, name, "its index is out of order");
  const bytes = await getBlob(services, name, { start, end });
  const open = (entry: IndexEntry) =>
    unpack(services, name, entry, bytes.subarray(entry.start - start, entry.end - start));
  yield* pMapIterable(entries, open, { concurrency: BLOCKS_AT_ONCE });
}

export async function readBlock(services: BlobServices, name: string, block: number): Promise<Uint8Array> {
  const { value } = await readBlocks(services, name, { start: block, end: block + 1 }).next();
  return value;
}

/** The contents of a blob of one block, in one request. */
export async function readOnlyBlock(services: BlobServices, name: string): Promise<Uint8Array> {
  const bytes = await getBlob(services, name);
  const [entry] = decodeIndex(skipHead(services, name, bytes), { start: 0, end: 1 });
  return unpack(services, name, entry, bytes.subarray(entry.start, entry.end));
}

export function writeJsonBlock(services: BlobServices, name: string, value: unknown): Promise<void> {
  return writeBlocks(services, name, [encoder.encode(JSON.stringify(value))]);
}

export async function readJsonBlock<Value>(services: BlobServices, name: string): Promise<Value> {
  return JSON.parse(new TextDecoder().decode(await readOnlyBlock(services, name)));
}
