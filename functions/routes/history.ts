import pMap from "p-map";
import type { HistoryEntry } from "../../lib/api/rounds.ts";
import { operatorInView } from "../../lib/service/access/visibility.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import { readRoundTotals } from "../../lib/service/rounds/history.ts";
import { unlessDamaged } from "../../lib/service/storage/damage.ts";
import { type PublishedRound, queryRoundsBetween } from "../../lib/service/storage/round-record.ts";
import { formatTime } from "../../lib/service/timing.ts";
import type { Actions } from "./call.ts";
import { scannedPage, USUAL_PAGE } from "./paging.ts";
import { roundCursor } from "./rounds.ts";

const ROUNDS_AT_ONCE = 16;

export const historyActions: Actions<"history"> = {
  async history({ services, caller, path: { market }, query }) {
    const wanted = { operator: operatorInView(caller, query.operator), link: query.link, kind: query.kind };
    const limit = Math.min(query.limit ?? USUAL_PAGE.items, USUAL_PAGE.items);
    await readMarketRecord(services, market);
    const [from, to] = [query.from, query.to].map((time) => (time === undefined ? undefined : Date.parse(time)));
    const rounds = queryRoundsBetween(services, market, {
      from,
      to,
      after: roundCursor(query.cursor),
      batch: limit + 1,
    });
    const { items, next } = await scannedPage(rounds, limit, ({ id }) => id);

    const readEntries = async ({ id, gate, outcome }: PublishedRound): Promise<HistoryEntry[]> => {
      const totals = await readRoundTotals(services, outcome, wanted);
      return totals === undefined ? [] : [{ round: id, gate: formatTime(gate.time), ...totals }];
    };
    const tryToRead = async (round: PublishedRound) => {
      return round.outcome.removed ? undefined : unlessDamaged(services, market, readEntries(round));
    };
    const entries = await pMap(items, tryToRead, { concurrency: ROUNDS_AT_ONCE });
    const unreadable = items.filter((_, at) => entries[at] === undefined).map(({ id }) => id);
    return { items: entries.flatMap((found) => found ?? []), next, ...(unreadable.length > 0 && { unreadable }) };
  },
};
