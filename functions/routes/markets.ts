import pMap from "p-map";
import * as z from "zod";
import { type Page, wholeNumberSchema } from "../../lib/api/common.ts";
import type { MarketChange, MarketSummary } from "../../lib/api/markets.ts";
import { Refusal } from "../../lib/api/problems.ts";
import { MOST_PARTS, type marketRoutes } from "../../lib/api/routes/markets.ts";
import { routes } from "../../lib/api/routes.ts";
import { readJson } from "../../lib/files/read-json.ts";
import { limits } from "../../lib/limits.ts";
import { marketInView } from "../../lib/service/access/visibility.ts";
import { setArchived, setPaused } from "../../lib/service/markets/gates.ts";
import { type MarketRecord, readMarketRecord, readMarketRecords } from "../../lib/service/markets/market-record.ts";
import { patchMarket, putMarket } from "../../lib/service/markets/put-market.ts";
import { summariseMarket } from "../../lib/service/markets/summary.ts";
import {
  finishUpload,
  offerDownload,
  putPart,
  startUpload,
  uploadStatus,
  writeMarketFile,
} from "../../lib/service/markets/uploads.ts";
import type { CoreServices } from "../../lib/service/ports.ts";
import { partitions } from "../../lib/service/storage/addresses.ts";
import { parseWith, refuse } from "../../lib/support/input-error.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import { type Actions, Reply } from "./call.ts";
import { checkedCursor, scannedPage, USUAL_PAGE } from "./paging.ts";
import { readExpectedVersion } from "./request.ts";

const MARKETS_AT_ONCE = { concurrency: 16 };
const partSchema = z.object({ part: wholeNumberSchema(0, MOST_PARTS - 1) });

export const marketActions: Actions<keyof typeof marketRoutes> = {
  async listMarkets({ services, caller, query: { cursor, limit = USUAL_PAGE.items, archived = false } }) {
    const { items, next } = await readListingPage(services, marketInView(caller), cursor, limit);
    const records = await readMarketRecords(services, items);
    const wanted = records.filter(({ state }) => (state.archived ?? false) === archived);
    return { items: await pMap(wanted, (record) => summariseMarket(services, record), MARKETS_AT_ONCE), next };
  },

  async putMarket({ services, path: { market }, query, headers, body }) {
    const expectedVersion = readExpectedVersion(headers);
    return changeReply(await putMarket(services, { market, bytes: body, query, expectedVersion }));
  },

  async patchMarket({ services, path: { market }, query, headers, body }) {
    const expectedVersion = readExpectedVersion(headers);
    return changeReply(await patchMarket(services, { market, query, expectedVersion }, readJson(body)));
  },

  async getMarketFile({ services, path: { market }, query: { part } }) {
    const { state } = await readMarketRecord(services, market);
    const bytes = await writeMarketFile(services, state);
    const parts = Math.ceil(bytes.length / limits.partBytes);
    const headers = { ...versionTag(state.version.number), "edgefair-parts": `${parts}` };
    if (part === undefined) {
      if (parts === 1) return new Reply(200, bytes, headers);
      return new Reply(302, new Uint8Array(), { ...headers, location: await offerDownload(services, state, bytes) });
    }
    if (part >= parts) refuse("part", `the file has ${counted(parts, "part")}, counting from 0`);
    const piece = bytes.subarray(part * limits.partBytes, (part + 1) * limits.partBytes);
    return new Reply(200, piece, { ...headers, "content-type": "application/octet-stream" });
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

  async finishUpload({ services, path, query, headers, body }) {
    const { parts } = parseWith(routes.finishUpload.body, readJson(body));
    return finishUpload(services, path.market, path.upload, {
      parts,
      query,
      expectedVersion: readExpectedVersion(headers),
    });
  },

  getUpload: ({ services, path }) => uploadStatus(services, path.market, path.upload),
};

async function readListingPage(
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

/** A dry run's ETag names the version that it started from, for the real change's If-Match. */
function changeReply(change: MarketChange): Reply<MarketChange> {
  if (change.dryRun) return new Reply(200, change, versionTag(change.version - 1));
  return new Reply(change.version === 1 ? 201 : 200, change, versionTag(change.version));
}

async function summaryReply(services: CoreServices, record: MarketRecord): Promise<Reply<MarketSummary>> {
  return new Reply(200, await summariseMarket(services, record), versionTag(record.state.version.number));
}
