import { once } from "node:events";

const CHUNK_CHARACTERS = 1 << 16;

async function write(chunk: string | Uint8Array): Promise<void> {
  if (chunk.length > 0 && !process.stdout.write(chunk)) await once(process.stdout, "drain");
}

/** Writes to standard output no faster than it is read, so that a large result is never held twice. */
export async function print(pieces: Iterable<string | Uint8Array>): Promise<void> {
  let text = "";
  for (const piece of pieces) {
    if (typeof piece === "string") text += piece;
    if (typeof piece === "string" && text.length < CHUNK_CHARACTERS) continue;
    await write(text);
    text = "";
    if (typeof piece !== "string") await write(piece);
  }
  await write(text);
}

export function printJson(value: unknown): Promise<void> {
  return print([JSON.stringify(value, undefined, 2), "\n"]);
}
