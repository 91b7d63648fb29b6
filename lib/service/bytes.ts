import { Refusal } from "../api/problems.ts";
import { refuse } from "../support/input-error.ts";
import { joinNumbers } from "../support/numbers.ts";

export function isGzipped(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** It stops at the limit, however much the rest would unpack to. */
export async function gunzip(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  const packed = new Blob([bytes as Uint8Array<ArrayBuffer>]).stream();
  const reader = packed.pipeThrough<Uint8Array>(new DecompressionStream("gzip")).getReader();
  const pieces: Uint8Array[] = [];
  for (let length = 0; length <= limit; ) {
    const { done, value } = await reader.read().catch(() => refuse("", "is not whole gzip data"));
    if (done) return joinNumbers(Uint8Array, pieces);
    pieces.push(value);
    length += value.length;
  }
  await reader.cancel();
  throw new Refusal("too-large", `the body unpacks to more than the limit of ${limit / 2 ** 20} MiB`);
}
