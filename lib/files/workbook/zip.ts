// Reads a zip archive's entries as streams. Libraries that unpack an entry whole cannot stop at a limit, and fflate
// checks no checksums, so only the inflating is left to it.
import { Inflate } from "fflate";
import { refuse } from "../../support/input-error.ts";

const SIGNATURES = { end: 0x06054b50, end64: 0x06064b50, entry: 0x02014b50, local: 0x04034b50 };
const SIZES = { end: 22, locator64: 20, entry: 46, local: 30, longestComment: 0xffff };
const IN_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
/** Deflate unpacks to at most a thousand times this. */
const PACKED_CHUNK_BYTES = 1 << 13;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export interface ZipEntry {
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packed: Uint8Array;
}

export function refuseDamaged(): never {
  return refuse("", "is a damaged or incomplete workbook; open it and save it again");
}

/** The entries by their paths in lower case. */
export function listEntries(bytes: Uint8Array): Map<string, ZipEntry> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const read = (at: number, size: 2 | 4 | 8): number => {
    if (at < 0 || at + size > bytes.length) refuseDamaged();
    if (size === 8) return Number(view.getBigUint64(at, true));
    return size === 4 ? view.getUint32(at, true) : view.getUint16(at, true);
  };
  let end = bytes.length - SIZES.end;
  while (read(end, 4) !== SIGNATURES.end) if (bytes.length - --end > SIZES.end + SIZES.longestComment) refuseDamaged();
  let at = read(end + 16, 4);
  if (at === IN_ZIP64) {
    const end64 = read(end - SIZES.locator64 + 8, 8);
    at = read(end64, 4) === SIGNATURES.end64 ? read(end64 + 48, 8) : refuseDamaged();
  }

  const entries = new Map<string, ZipEntry>();
  const decoder = new TextDecoder();
  while (read(at, 4) === SIGNATURES.entry) {
    const extras = at + SIZES.entry + read(at + 28, 2);
    const extrasEnd = extras + read(at + 30, 2);
    // Numbers that need more than 32 bits follow each other in the extra field of type 1.
    let wide = extras;
    while (wide + 4 <= extrasEnd && read(wide, 2) !== 1) wide += 4 + read(wide + 2, 2);
    const [size, packedSize, local] = [24, 20, 42].map((offset) => {
      if (read(at + offset, 4) !== IN_ZIP64) return read(at + offset, 4);
      wide += 8;
      return read(wide - 4, 8);
    });
    if (read(local, 4) !== SIGNATURES.local) refuseDamaged();
    const start = local + SIZES.local + read(local + 26, 2) + read(local + 28, 2);
    const path = decoder
      .decode(bytes.subarray(at + SIZES.entry, extras))
      .replaceAll("\\", "/")
      .toLowerCase();
    if (entries.has(path)) refuseDamaged();
    const packed = bytes.subarray(start, start + packedSize);
    entries.set(path, { method: read(at + 10, 2), crc: read(at + 16, 4), size, packed });
    at = extrasEnd + read(at + 32, 2);
  }
  return entries;
}

/** An entry's bytes in chunks. After the last, they have been checked against its stated size and checksum. */
export function* unpackEntry({ method, crc: statedCrc, size: statedSize, packed }: ZipEntry): Generator<Uint8Array> {
  if (method !== STORED && method !== DEFLATED) refuseDamaged();
  const chunks: Uint8Array[] = [];
  const inflate = new Inflate((chunk) => chunks.push(chunk));
  let [crc, size] = [-1, 0];
  for (let at = 0; at < packed.length; at += PACKED_CHUNK_BYTES) {
    const piece = packed.subarray(at, at + PACKED_CHUNK_BYTES);
    try {
      if (method === STORED) chunks.push(piece);
      else inflate.push(piece, at + PACKED_CHUNK_BYTES >= packed.length);
    } catch {
      refuseDamaged();
    }
    for (const chunk of chunks.splice(0)) {
      size += chunk.length;
      if (size > statedSize) refuseDamaged();
      crc = extendCrc(crc, chunk);
      yield chunk;
    }
  }
  if (size !== statedSize || ~crc >>> 0 !== statedCrc) refuseDamaged();
}

function extendCrc(before: number, bytes: Uint8Array): number {
  let crc = before;
  for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[at]) & 0xff];
  return crc;
}
