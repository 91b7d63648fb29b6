// The market as it would be cleared if the gate closed now.
import type { Page } from "../../lib/api/common.ts";
import type { CurrentLink } from "../../lib/api/current.ts";
import { limits } from "../../lib/limits.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import { holdingOffer, type Offer, readAmountsInEffect } from "../../lib/service/rounds/amounts-in-effect.ts";
import { addresses } from "../../lib/service/storage/addresses.ts";
import { readList } from "../../lib/service/storage/list.ts";
import { formatReportId, isStored, queryEntries, type StoredEntry } from "../../lib/service/storage/report-log.ts";
import { latestRound } from "../../lib/service/storage/round-record.ts";
import { findSection, type MarketRow, OPERATORS, readMarketRows } from "../../lib/service/storage/version.ts";
import { formatTime, formatTimeOrNull } from "../../lib/service/timing.ts";
import { type Actions, type Call, operatorInView } from "./call.ts";
import { listedPage } from "./paging.ts";

type Source = Omit<CurrentLink, "id" | "from" | "to" | "capacity">;

export const currentActions: Actions<"listOperators" | "listLinks" | "listNodes"> = {
  async listOperators({ services, path: { market }, query }) {
    const { version, lastGate } = (await readMarketRecord(services, market)).state;
    const { items, next } = await listedPage(query, {
      of: `${version.number}`,
      range: { start: 0, end: version.counts.operators },
      read: (range) => readList(services.blobs, version.folder, OPERATORS, range),
      idsOf: ({ id }) => [id],
      async present(operators) {
        const activities = await services.table.getMany(operators.map(({ id }) => addresses.activity(market, id)));
        return operators.map((operator, index) => {
          const last = (activities[index]?.acceptedAt as number | undefined) ?? null;
          return {
            ...operator,
            lastReportAt: formatTimeOrNull(last),
            reported: last !== null && last > (lastGate ?? 0),
          };
        });
      },
    });
    return { items: items.filter(({ reported }) => reported === (query.reported ?? reported)), next };
  },

  listLinks: (call) =>
    currentPage(call, "links", ({ id, from, to }, capacity, source) => ({ id, from, to, capacity, ...source })),

  listNodes: (call) =>
    currentPage(call, "nodes", ({ kind, id }, amount, source) => {
      return { kind: kind as "supplier" | "demander", id, amount, ...source };
    }),
};

async function currentPage<Item>(
  { services, caller, path: { market }, query }: Call<"listLinks" | "listNodes">,
  part: "links" | "nodes",
  itemOf: (row: MarketRow, amount: string | null, source: Source) => Item,
): Promise<Page<Item>> {
  const { blobs } = services;
  const operator = operatorInView(caller, query.operator);
  const { state, clock } = await readMarketRecord(services, market);
  const { version } = state;
  const time = Math.max(services.now(), clock);
  return listedPage(query, {
    of: `${version.number}`,
    range: (await findSection(blobs, version, operator))[part],
    async read(range) {
      const rows = await readMarketRows(blobs, version, range);
      if (part !== version.agents || rows.length === 0) return rows.map((row) => ({ row, offers: [] }));
      const previous = (await latestRound(services, state))?.outcome;
      const reports: StoredEntry[] = [];
      const holders = new Set(rows.map((row) => row.operator));
      for await (const slot of queryEntries(services, market, { operator, after: previous?.through })) {
        if (isStored(slot) && holders.has(slot.terms.operator)) reports.push(slot);
      }
      const standing = await readAmountsInEffect(blobs, { version, rows, range, operator, previous, reports, time });
      return rows.map((row, index) => ({ row, offers: standing[index] }));
    },
    idsOf: ({ row }) => [row.id, row.from, row.to],
    present: (rows) =>
      rows.map(({ row, offers }) => {
        const holding = holdingOffer(offers, time);
        return itemOf(row, holding?.amount ?? row.amount, {
          operator: row.operator,
          report: holding === undefined ? null : formatReportId(holding.report.slot),
          reportedAt: formatTimeOrNull(holding?.report.acceptedAt ?? null),
          expiresAt: formatTimeOrNull(holding?.report.expiresAt ?? null),
          planned: offers
            .filter(({ report }) => report.effectiveAt > time)
            .slice(0, limits.plansShown)
            .map(plannedOf),
        });
      }),
  });
}

function plannedOf({ amount, report: { slot, effectiveAt, expiresAt } }: Offer): Source["planned"][number] {
  return {
    amount,
    report: formatReportId(slot),
    effectiveAt: formatTime(effectiveAt),
    expiresAt: formatTimeOrNull(expiresAt),
  };
}
