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
