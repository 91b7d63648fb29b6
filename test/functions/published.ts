// What a published round shows, checked as an outsider would check it.
import { parseResult } from "../../lib/proof/read-result.ts";
import { checkSignedResult } from "../../lib/signed/check-documents.ts";
import { M, PUBLIC_KEY } from "./world.ts";

export const pinned = { key: PUBLIC_KEY };

/** The document, once its proof and its signature hold. */
export function checked(document) {
  checkSignedResult(parseResult(document), pinned);
  return document;
}

export async function resultOf(world, round = "latest") {
  return checked(await world.get(`${M}/rounds/${round}/result`));
}

/** The names of the stored blobs that have all of these texts in them. */
export function blobsWith(world, ...texts) {
  return [...world.blobs.stored.keys()].filter((name) => texts.every((text) => name.includes(text)));
}

export function flipByte(world, name, at) {
  const bytes = world.blobs.stored.get(name).slice();
  bytes[at < 0 ? bytes.length + at : at] ^= 0x08;
  world.blobs.stored.set(name, bytes);
}
