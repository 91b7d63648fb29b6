import type { evidenceRoutes } from "../../lib/api/routes/evidence.ts";
import { readJson } from "../../lib/files/read-json.ts";
import { describeHouseKey } from "../../lib/service/evidence/house-key.ts";
import { addCountersignature, listCountersignatures } from "../../lib/service/evidence/witnesses.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import { findPublishedRound } from "../../lib/service/rounds/find-round.ts";
import { countersignatureSchema, type SignedManifest } from "../../lib/signed/manifest.ts";
import { parseWith } from "../../lib/support/input-error.ts";
import type { Actions, Call } from "./call.ts";
import { checkedCursor } from "./paging.ts";

export const evidenceActions: Actions<keyof typeof evidenceRoutes> = {
  publicKey: ({ services }) => describeHouseKey(services),

  async addWitness({ services, path, body }) {
    const countersignature = parseWith(countersignatureSchema, readJson(body));
    return addCountersignature(services, await findManifest({ services, path }), countersignature);
  },

  async listWitnesses({ services, path, query: { cursor, limit } }) {
    const start = Number(checkedCursor(cursor, /^\d{1,9}$/) ?? 0);
    const all = await listCountersignatures(services, await findManifest({ services, path }));
    const end = start + (limit ?? all.length);
    return { items: all.slice(start, end), next: end < all.length ? `${end}` : null };
  },
};

async function findManifest({
  services,
  path,
}: Pick<Call<"addWitness">, "services" | "path">): Promise<SignedManifest> {
  const { state } = await readMarketRecord(services, path.market);
  return (await findPublishedRound(services, state, path.round)).outcome.signed;
}
