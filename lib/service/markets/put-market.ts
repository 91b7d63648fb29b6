// The two ways to a new version: a whole file, or a patch.
import { type MarketChange, type MarketQuery, marketPatchSchema } from "../../api/markets.ts";
import { readMarket } from "../../files/read-market.ts";
import { scheduleSchema } from "../../market/market-schema.ts";
import { parseWith } from "../../support/input-error.ts";
import type { StorageServices } from "../ports.ts";
import { toSettings } from "../storage/version.ts";
import { noSuchMarket } from "./market-record.ts";
import { makeVersion, type VersionRequest } from "./new-version.ts";
import { applyPatch } from "./patch.ts";

export interface MarketFile extends VersionRequest {
  readonly bytes: Uint8Array;
  readonly query: MarketQuery;
}

export function putMarket(services: StorageServices, file: MarketFile): Promise<MarketChange> {
  const { rule, agents, unit, lot, open, every, cron, timeZone, ...choices } = file.query;
  const hasSchedule = (every ?? cron ?? timeZone) !== undefined;
  const schedule = hasSchedule ? parseWith(scheduleSchema, { every, cron, timeZone }, ["schedule"]) : undefined;
  const given = Object.entries({ rule, agents, unit, lot, open, schedule }).filter(([, value]) => value !== undefined);
  return makeVersion(services, file, (current, warn) => {
    // A table has no place for settings, and sending one must not drop the schedule unseen.
    const settings = { defaults: current && toSettings(current.version), overrides: Object.fromEntries(given) };
    return readMarket(file.bytes, { ...choices, settings, warn });
  });
}

export async function patchMarket(
  services: StorageServices,
  request: VersionRequest,
  document: unknown,
): Promise<MarketChange> {
  const patch = parseWith(marketPatchSchema, document);
  return makeVersion(services, request, async (current) => {
    if (current === undefined) throw noSuchMarket(request.market);
    return applyPatch(await current.read(), patch);
  });
}
