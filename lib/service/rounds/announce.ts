import { manifestHash } from "../../signed/manifest.ts";
import { loggableError } from "../loggable-error.ts";
import type { MarketState } from "../markets/market-record.ts";
import type { ClearingServices } from "../ports.ts";
import { isPublished, queryRounds } from "../storage/round-record.ts";

/** Returns the last round announced. A failure holds no round up: a later clearing goes on from there. */
export async function announceUpTo(
  services: ClearingServices,
  { market, announced }: MarketState,
  latest: string | null,
): Promise<string | null> {
  if (latest === null || latest === announced) return announced;
  let last = announced;
  try {
    for await (const found of queryRounds(services, market, { after: announced ?? undefined, batch: 10 })) {
      if (found.id > latest) break;
      if (!isPublished(found)) continue;
      const { manifest } = found.outcome.signed;
      const { round, gate, marketVersion, total } = manifest;
      const hash = manifestHash(manifest);
      await services.announce({ format: 1, market, round, gate, marketVersion, total, manifestHash: hash });
      last = round;
    }
  } catch (error) {
    services.telemetry.log("error", "round not announced", { market, round: latest, failure: loggableError(error) });
    services.telemetry.metric("AnnouncementsFailed", 1);
  }
  return last;
}
