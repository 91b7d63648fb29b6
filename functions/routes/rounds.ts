import pMap from "p-map";
import { PLACES_HEADER } from "../../lib/api/round-rows.ts";
import type { HistoryEntry } from "../../lib/api/rounds.ts";
import type { roundRoutes } from "../../lib/api/routes/rounds.ts";
import { operatorInView } from "../../lib/service/access/visibility.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import {
  findOldestWaiting,
  findRound,
  presentRound,
  queryNewestRounds,
  retryAfter,
} from "../../lib/service/rounds/find-round.ts";
import { readRoundTotals } from "../../lib/service/rounds/history.ts";
import { cancelRound, startRound } from "../../lib/service/rounds/requests.ts";
import { findMarketPlaces } from "../../lib/service/rounds/shown-rows.ts";
import { unlessDamaged } from "../../lib/service/storage/damage.ts";
import {
  isPublished,
  isRoundId,
  type PublishedRound,
  queryRoundsBetween,
} from "../../lib/service/storage/round-record.ts";
import { formatTime } from "../../lib/service/timing.ts";
import { type Actions, Reply } from "./call.ts";
import { badCursor, scannedPage, USUAL_PAGE } from "./paging.ts";
import { readIdempotencyKey } from "./request.ts";

const ROUNDS_AT_ONCE = 16;

export const roundActions: Actions<keyof typeof roundRoutes | "history"> = {
  async closeGate({ services, path: { market }, headers }) {
    const round = presentRound(await startRound(services, market, readIdempotencyKey(headers)));
    return new Reply(202, round, retryAfter(round));
  },

  async listRounds({ services, path: { market }, query: { cursor, limit = USUAL_PAGE.items } }) {
    const { state } = await readMarketRecord(services, market);
    const rounds = queryNewestRounds(services, state, roundCursor(cursor), limit + 1);
    const { items, next } = await scannedPage(rounds, limit, ({ id }) => id);
    const oldest = await findOldestWaiting(services, state);
    return { items: items.map((round) => presentRound(round, oldest)), next };
  },

  async getRound({ services, path }) {
    const { state } = await readMarketRecord(services, path.market);
    const found = await findRound(services, state, path.round);
    const round = presentRound(found, found.outcome ? undefined : await findOldestWaiting(services, state));
    // A header, because a program may hold the body to the strict schema of an earlier release.
    const headers = isPublished(found) ? { [PLACES_HEADER]: `${findMarketPlaces(found.outcome)}` } : retryAfter(round);
    return new Reply(200, round, headers);
  },

  cancelRound: async ({ services, path }) => presentRound(await cancelRound(services, path.market, path.round)),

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

function roundCursor(cursor: string | undefined): string | undefined {
  return cursor === undefined || isRoundId(cursor) ? cursor : badCursor();
}
