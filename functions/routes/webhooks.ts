import type { webhookRoutes } from "../../lib/api/routes/webhooks.ts";
import { webhookBodySchema } from "../../lib/api/webhooks.ts";
import { readJson } from "../../lib/files/read-json.ts";
import { operatorInView } from "../../lib/service/access/visibility.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import { digest } from "../../lib/service/storage/addresses.ts";
import { deleteWebhook, describeWebhook, putWebhook, queryWebhooks } from "../../lib/service/webhooks/registry.ts";
import { parseWith } from "../../lib/support/input-error.ts";
import type { Actions } from "./call.ts";
import { checkedCursor, scannedPage, USUAL_PAGE } from "./paging.ts";

export const webhookActions: Actions<keyof typeof webhookRoutes> = {
  putWebhook: ({ services, path: { market, operator }, body }) =>
    putWebhook(services, market, operator, parseWith(webhookBodySchema, readJson(body)).url),

  deleteWebhook: ({ services, path: { market, operator } }) => deleteWebhook(services, market, operator),

  async listWebhooks({ services, caller, path: { market }, query: { cursor, limit = USUAL_PAGE.items, operator } }) {
    await readMarketRecord(services, market);
    const filter = { operator: operatorInView(caller, operator), after: checkedCursor(cursor, /^[0-9a-f]{32}$/) };
    const { items, next } = await scannedPage(queryWebhooks(services, market, filter), limit, (record) =>
      digest(record.operator),
    );
    return { items: items.map(describeWebhook), next };
  },
};
