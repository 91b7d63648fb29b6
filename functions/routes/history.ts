import type { HistoryEntry } from "../../lib/api/rounds.ts";
import { limits } from "../../lib/limits.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import type { BlobStore } from "../../lib/service/ports.ts";
import { readOne } from "../../lib/service/storage/list.ts";
import {
  isPublished,
  type Publication,
  type PublishedRound,
  queryRounds,
} from "../../lib/service/storage/round-record.ts";
import { ROUND_ROWS } from "../../lib/service/storage/round-rows.ts";
import { TOTALS, type Totals, totalsOf } from "../../lib/service/storage/totals.ts";
import { findOperator, findRow } from "../../lib/service/storage/version.ts";
import { formatTime } from "../../lib/service/timing.ts";
import { mapInParallel } from "../../lib/support/parallel.ts";
import { type Actions, operatorInView } from "./call.ts";
import { scannedPage, USUAL_PAGE } from "./paging.ts";
import { roundCursor } from "./rounds.ts";

export const historyActions: Actions<"history"> = {
  async history({ services, caller, path: { market }, query }) {
    const operator = operatorInView(caller, query.operator);
    const limit = Math.min(query.limit ?? USUAL_PAGE.items, USUAL_PAGE.items);
    await readMarketRecord(services, market);
    const rounds = queryRounds(services, market, {
      after: roundCursor(query.cursor),
      newestFirst: true,
      batch: limit + 1,
    });
    const { items, next } = await scannedPage(rounds, limit, ({ id }) => id, isPublished);
    const entries = await mapInParallel(
      items as PublishedRound[],
      async ({ id, gate, outcome }): Promise<HistoryEntry[]> => {
        const totals = await totalsIn(services.blobs, outcome, operator, query.link);
        return totals === undefined ? [] : [{ round: id, gate: formatTime(gate.time), ...totals }];
      },
    );
    return { items: entries.flat(), next };
  },
};

/** Undefined for a round in which the operator had nothing, or did not have the link. */
async function totalsIn(
  blobs: BlobStore,
  { folder, version }: Publication,
  operator: string | undefined,
  link: string | undefined,
): Promise<Totals | undefined> {
  if (link !== undefined) {
    const row = await findRow(blobs, version, "link", link);
    if (row === undefined || (operator !== undefined && !row.viewers.includes(operator))) return undefined;
    return totalsOf([(await readOne(blobs, folder, ROUND_ROWS, row.number)).row], limits.amountPlaces);
  }
  if (operator === undefined) return readOne(blobs, folder, TOTALS, 0);
  const section = await findOperator(blobs, version, operator);
  return section && readOne(blobs, folder, TOTALS, section.number + 1);
}
