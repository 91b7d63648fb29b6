import type { CoreServices } from "../ports.ts";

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
