import * as z from "zod";
import { type Page, wholeNumberSchema } from "../../lib/api/common.ts";
import type { MarketSummary } from "../../lib/api/markets.ts";
import { Refusal } from "../../lib/api/problems.ts";
import { MOST_PARTS, type marketRoutes } from "../../lib/api/routes/markets.ts";
import { routes } from "../../lib/api/routes.ts";
import { readJson } from "../../lib/files/read-document.ts";
import { limits } from "../../lib/limits.ts";
import { marketInView } from "../../lib/service/access/visibility.ts";
import { setArchived, setPaused } from "../../lib/service/markets/gates.ts";
import { type MarketRecord, readMarketRecord, readMarketRecords } from "../../lib/service/markets/market-record.ts";
import { putMarket } from "../../lib/service/markets/put-market.ts";
import { summariseMarket } from "../../lib/service/markets/summary.ts";
import { finishUpload, putPart, startUpload, uploadStatus } from "../../lib/service/markets/uploads.ts";
import type { CoreServices } from "../../lib/service/ports.ts";
import { partitions } from "../../lib/service/storage/addresses.ts";
import { parseWith, refuse } from "../../lib/support/input-error.ts";
import { mapInParallel } from "../../lib/support/parallel.ts";
import { withCommas } from "../../lib/support/text.ts";
import { type Actions, Reply } from "./call.ts";
import { checkedCursor, scannedPage, USUAL_PAGE } from "./paging.ts";

const partSchema = z.object({ part: wholeNumberSchema(0, MOST_PARTS - 1) });

export const marketActions: Actions<keyof typeof marketRoutes> = {
  async listMarkets({ services, caller, query: { cursor, limit = USUAL_PAGE.items, archived = false } }) {
    const { items, next } = await pageOfMarkets(services, marketInView(caller), cursor, limit);
    const records = await readMarketRecords(services, items);
    const wanted = records.filter(({ state }) => (state.archived ?? false) === archived);
    return { items: await mapInParallel(wanted, (record) => summariseMarket(services, record)), next };
  },

  async putMarket({ services, path: { market }, query, body }) {
    const summary = await putMarket(services, { market, bytes: body, query });
    return new Reply(summary.version === 1 ? 201 : 200, summary);
  },

  getMarket: async ({ services, path }) => summaryReply(services, await readMarketRecord(services, path.market)),
  pauseMarket: async ({ services, path }) => summaryReply(services, await setPaused(services, path.market, true)),
  resumeMarket: async ({ services, path }) => summaryReply(services, await setPaused(services, path.market, false)),
  archiveMarket: async ({ services, path }) => summaryReply(services, await setArchived(services, path.market, true)),
  unarchiveMarket: async ({ services, path }) =>
    summaryReply(services, await setArchived(services, path.market, false)),

  startUpload: async ({ services, path }) => ({
    id: await startUpload(services, path.market),
    partBytes: limits.partBytes,
  }),

  async putUploadPart({ services, path, body }) {
    const { part } = parseWith(partSchema, path);
    if (body.length === 0) refuse("", "the part is empty");
    if (body.length > limits.partBytes) {
      throw new Refusal("too-large", `a part has at most ${withCommas(limits.partBytes)} bytes`);
    }
    await putPart(services, path.market, path.upload, part, body);
    return { bytes: body.length };
  },

  finishUpload({ services, path, query, body }) {
    const { parts } = parseWith(routes.finishUpload.body, readJson(body));
    return finishUpload(services, path.market, path.upload, { parts, query });
  },

  getUpload: ({ services, path }) => uploadStatus(services, path.market, path.upload),
};

async function pageOfMarkets(
  { table }: CoreServices,
  only: string | undefined,
  cursor: string | undefined,
  limit: number,
): Promise<Page<string>> {
  if (only !== undefined) return { items: [only], next: null };
  const after = checkedCursor(cursor, /^[0-9a-f]{1,64}$/);
  const listings = table.query(partitions.markets, { after, batch: limit + 1 });
  const { items, next } = await scannedPage(listings, limit, ({ sort }) => sort);
  return { items: items.map(({ item }) => `${item.market}`), next };
}

function versionTag(version: number): Record<string, string> {
  return { etag: `"${version}"` };
}

async function summaryReply(services: CoreServices, record: MarketRecord): Promise<Reply<MarketSummary>> {
  return new Reply(200, await summariseMarket(services, record), versionTag(record.state.version.number));
}
