// A field of a table item that holds JSON, with its digest beside it. Items of format 1 have no digests.
import { sha256 } from "../../signed/hash.ts";
import type { Item } from "../ports.ts";
import { DamagedData } from "./damage.ts";

export function encodeField(name: string, value: unknown): Item {
  const json = JSON.stringify(value);
  return { format: 2, [name]: json, [`${name}Digest`]: sha256(json) };
}

/** Undefined if the item has no such field. `what` names the item, for the case that it is damaged. */
export function decodeField<Value>(item: Item, name: string, what: string): Value | undefined {
  const [json, digest] = [item[name], item[`${name}Digest`]];
  if (digest !== undefined && digest !== sha256(`${json}`)) throw new DamagedData(what, "its digest is wrong");
  return json === undefined ? undefined : parseStored(`${json}`, what);
}

/** JSON.parse's own error would quote the text, and with it somebody's amounts. */
export function parseStored<Value>(json: string, what: string): Value {
  try {
    return JSON.parse(json);
  } catch {
    throw new DamagedData(what, "it is not JSON");
  }
}
