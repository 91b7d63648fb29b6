import { rotationSchema } from "../../lib/api/keys.ts";
import { Refusal } from "../../lib/api/problems.ts";
import type { keyRoutes } from "../../lib/api/routes/keys.ts";
import { readJson } from "../../lib/files/read-json.ts";
import { endKey, issueKey, queryKeys, readKey } from "../../lib/service/access/keys.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import { openVersion } from "../../lib/service/storage/read-version.ts";
import { parseWith } from "../../lib/support/input-error.ts";
import { quote } from "../../lib/support/text.ts";
import type { Actions } from "./call.ts";
import { checkedCursor, scannedPage, USUAL_PAGE } from "./paging.ts";

export const keyActions: Actions<keyof typeof keyRoutes> = {
  async issueKey({ services, path: { market, operator } }) {
    const { version } = (await readMarketRecord(services, market)).state;
    const isKnown = (await openVersion(services, version).findOperator(operator)) !== undefined;
    const key = await issueKey(services, market, operator);
    // It may be a typo, or an operator that the next version adds.
    return isKnown ? key : { ...key, warnings: [`${quote(operator)} operates nothing in this version of the market`] };
  },

  async issueAuditorKey({ services, path: { market } }) {
    await readMarketRecord(services, market);
    return issueKey(services, market, null);
  },

  async listKeys({ services, path: { market }, query: { cursor, limit = USUAL_PAGE.items, operator } }) {
    await readMarketRecord(services, market);
    const keys = queryKeys(services, market, checkedCursor(cursor, /^[0-9a-f]{16}$/));
    return scannedPage(
      keys,
      limit,
      ({ id }) => id,
      (key) => operator === undefined || key.operator === operator,
    );
  },

  async rotateKey({ services, path: { market, key }, body }) {
    const { graceSeconds = 0 } = parseWith(rotationSchema, body.length === 0 ? {} : readJson(body));
    const old = await readKey(services, market, key);
    if (!old.active) throw new Refusal("conflict", "this key has ended already; issue a new one");
    const fresh = await issueKey(services, market, old.operator);
    await endKey(services, market, key, graceSeconds);
    return fresh;
  },

  async revokeKey({ services, path: { market, key } }) {
    await readKey(services, market, key);
    return endKey(services, market, key, 0);
  },
};
