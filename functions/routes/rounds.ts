import { PLACES_HEADER } from "../../lib/api/round-rows.ts";
import type { roundRoutes } from "../../lib/api/routes/rounds.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import {
  findOldestWaiting,
  findRound,
  presentRound,
  queryNewestRounds,
  retryAfter,
} from "../../lib/service/rounds/find-round.ts";
import { cancelRound, startRound } from "../../lib/service/rounds/requests.ts";
import { findMarketPlaces } from "../../lib/service/rounds/shown-rows.ts";
import { isPublished, isRoundId } from "../../lib/service/storage/round-record.ts";
import { type Actions, Reply } from "./call.ts";
import { badCursor, scannedPage, USUAL_PAGE } from "./paging.ts";
import { readIdempotencyKey } from "./request.ts";

export const roundActions: Actions<keyof typeof roundRoutes> = {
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
};

export function roundCursor(cursor: string | undefined): string | undefined {
  return cursor === undefined || isRoundId(cursor) ? cursor : badCursor();
}
