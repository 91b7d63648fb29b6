import type { HistoryEntry } from "../../lib/api/rounds.ts";
import { limits } from "../../lib/limits.ts";
import { readHead } from "../../lib/service/markets/market-record.ts";
import type { Documents } from "../../lib/service/ports.ts";
import {
  isPublished,
  type Publication,
  type PublishedRound,
  scanRounds,
} from "../../lib/service/rounds/round-record.ts";
import { readOne } from "../../lib/service/storage/list.ts";
import { ROUND_ROWS } from "../../lib/service/storage/round-rows.ts";
import { TOTALS, type Totals, totalsOf } from "../../lib/service/storage/totals.ts";
import { findOperator, findRow } from "../../lib/service/storage/version.ts";
import { isoOf } from "../../lib/service/timing.ts";
import { mapInParallel } from "../../lib/support/parallel.ts";
import { type Actions, operatorInView } from "./call.ts";
import { scannedPage, USUAL_PAGE } from "./paging.ts";
import { roundCursor } from "./rounds.ts";

export const historyActions: Actions<"history"> = {
  async history({ services, caller, path: { market }, query }) {
    const operator = operatorInView(caller, query.operator);
    const limit = Math.min(query.limit ?? USUAL_PAGE.items, USUAL_PAGE.items);
    await readHead(services, market);
    const rounds = scanRounds(services, market, {
      after: roundCursor(query.cursor),
      newestFirst: true,
      batch: limit + 1,
    });
    const { items, next } = await scannedPage(rounds, limit, ({ id }) => id, isPublished);
    const entries = await mapInParallel(
      items as PublishedRound[],
      async ({ id, gate, outcome }): Promise<HistoryEntry[]> => {
        const totals = await totalsIn(services.documents, outcome, operator, query.link);
        return totals === undefined ? [] : [{ round: id, gate: isoOf(gate.time), ...totals }];
      },
    );
    return { items: entries.flat(), next };
  },
};

/** Undefined for a round in which the operator had nothing, or did not have the link. */
async function totalsIn(
  documents: Documents,
  { folder, version }: Publication,
  operator: string | undefined,
  link: string | undefined,
): Promise<Totals | undefined> {
  if (link !== undefined) {
    const row = await findRow(documents, version, "link", link);
    if (row === undefined || (operator !== undefined && !row.viewers.includes(operator))) return undefined;
    return totalsOf([(await readOne(documents, folder, ROUND_ROWS, row.number)).row], limits.amountPlaces);
  }
  if (operator === undefined) return readOne(documents, folder, TOTALS, 0);
  const section = await findOperator(documents, version, operator);
  return section && readOne(documents, folder, TOTALS, section.number + 1);
}
