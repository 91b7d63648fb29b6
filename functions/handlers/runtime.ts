import { randomBytes } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { deflateRaw, deflateRawSync, inflateRaw, inflateRawSync } from "node:zlib";
import type { Codec, CoreServices } from "../../lib/service/ports.ts";

/** zlib makes one trip to the thread pool for each chunk, so the chunk has room for the whole output. */
const SPARE_BYTES = 1024;
/** So few bytes take less time than the trip itself. */
const QUICK_BYTES = { deflate: 8 * 1024, inflate: 64 * 1024 };

const codec: Codec = {
  async deflate(bytes) {
    const options = { level: 1, chunkSize: bytes.length + SPARE_BYTES };
    return bytes.length <= QUICK_BYTES.deflate ? deflateRawSync(bytes, options) : promisify(deflateRaw)(bytes, options);
  },
  async inflate(bytes, length) {
    const options = { chunkSize: length + SPARE_BYTES };
    return length <= QUICK_BYTES.inflate ? inflateRawSync(bytes, options) : promisify(inflateRaw)(bytes, options);
  },
};

/** The real clock, and Node's own randomness and compression. */
export const runtime: Pick<CoreServices, "now" | "sleep" | "random" | "codec"> = {
  now: () => Date.now(),
  sleep: (milliseconds) => setTimeout(milliseconds),
  random: (bytes) => randomBytes(bytes).toString("hex"),
  codec,
};
