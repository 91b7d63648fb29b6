import * as z from "zod";
import { wholeNumberSchema } from "../../lib/api/common.ts";
import { Refusal } from "../../lib/api/problems.ts";
import { MOST_PARTS } from "../../lib/api/routes/markets.ts";
import { routes } from "../../lib/api/routes.ts";
import { readJson } from "../../lib/files/read-document.ts";
import { limits } from "../../lib/limits.ts";
import { setPaused } from "../../lib/service/markets/gates.ts";
import { decodeMarketRecord, readMarketRecord } from "../../lib/service/markets/market-record.ts";
import { putMarket, summariseMarket } from "../../lib/service/markets/put-market.ts";
import { finishUpload, putPart, startUpload, uploadStatus } from "../../lib/service/markets/uploads.ts";
import { addresses, partitions } from "../../lib/service/storage/addresses.ts";
import { parseWith, refuse } from "../../lib/support/input-error.ts";
import { mapInParallel } from "../../lib/support/parallel.ts";
import { withCommas } from "../../lib/support/text.ts";
import { type Actions, Reply } from "./call.ts";
import { checkedCursor, scannedPage, USUAL_PAGE } from "./paging.ts";

const partSchema = z.object({ part: wholeNumberSchema(0, MOST_PARTS - 1) });

export const marketActions: Actions<
  | "listMarkets"
  | "putMarket"
  | "getMarket"
  | "pauseMarket"
  | "resumeMarket"
  | "startUpload"
  | "putUploadPart"
  | "finishUpload"
  | "getUpload"
> = {
  async listMarkets({ services, caller, query: { cursor, limit = USUAL_PAGE.items } }) {
    if (caller.market !== null) {
      return {
        items: [await summariseMarket(services, (await readMarketRecord(services, caller.market)).state)],
        next: null,
      };
    }
    const after = checkedCursor(cursor, /^[0-9a-f]{1,64}$/);
    const listings = services.table.query(partitions.markets, { after, batch: limit + 1 });
    const { items, next } = await scannedPage(listings, limit, ({ sort }) => sort);
    const heads = await services.table.getMany(items.map(({ item }) => addresses.head(`${item.market}`)));
    const states = heads.flatMap((item) => decodeMarketRecord(item)?.state ?? []);
    return { items: await mapInParallel(states, (state) => summariseMarket(services, state)), next };
  },

  async putMarket({ services, path: { market }, query, body }) {
    const summary = await putMarket(services, { market, bytes: body, query });
    return new Reply(summary.version === 1 ? 201 : 200, summary);
  },

  getMarket: async ({ services, path }) =>
    summariseMarket(services, (await readMarketRecord(services, path.market)).state),
  pauseMarket: async ({ services, path }) =>
    summariseMarket(services, (await setPaused(services, path.market, true)).state),
  resumeMarket: async ({ services, path }) =>
    summariseMarket(services, (await setPaused(services, path.market, false)).state),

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
