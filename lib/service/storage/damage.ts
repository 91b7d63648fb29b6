// Telling stored data that is damaged from data that is sound, or merely absent.

import { sha256 } from "../../signed/hash.ts";
import type { BlobStore, CoreServices, Item } from "../ports.ts";

/** Something stored is missing, or is not as it was written. The message names it, and holds no amount. */
export class DamagedData extends Error {
  override readonly name = "DamagedData";

  /** As in ("report r12", "its digest is wrong"). */
  constructor(what: string, cause: string) {
    super(`${what} is damaged: ${cause}`);
  }
}

/** The blob store's errors for a blob that is gone or cut short. Any other may pass, and is no damage. */
export function asDamage(name: string, error: unknown): unknown {
  const kind = error instanceof Error ? error.name : undefined;
  if (kind === "NoSuchKey") return new DamagedData(name, "it is missing");
  return kind === "InvalidRange" ? new DamagedData(name, "it is cut short") : error;
}

/** Raises the alarm. */
export function noteDamage({ telemetry }: CoreServices, market: string, { message }: DamagedData): void {
  telemetry.log("error", "damage found", { market, detail: message });
  telemetry.metric("DamageFound", 1);
}

/** For what can be done without. Damage raises the alarm, and gives undefined. */
export async function unlessDamaged<Value>(
  services: CoreServices,
  market: string,
  reading: Promise<Value>,
): Promise<Value | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (!(error instanceof DamagedData)) throw error;
    noteDamage(services, market, error);
    return undefined;
  }
}

/** A field of a table item that holds JSON, with its digest beside it. Items of format 1 have no digests. */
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

/** Undefined if there is no such blob. */
export function findBlob(blobs: Pick<BlobStore, "get">, name: string): Promise<Uint8Array | undefined> {
  return blobs.get(name).catch((error: Error) => (error.name === "NoSuchKey" ? undefined : Promise.reject(error)));
}
