// The market as it would be cleared if the gate closed now.
import type { Page } from "../../lib/api/common.ts";
import { operatorInView } from "../../lib/service/access/visibility.ts";
import { type CurrentRow, readCurrentRows, showLink, showNode } from "../../lib/service/amounts/current.ts";
import { readMarketRecord } from "../../lib/service/markets/market-record.ts";
import { addresses } from "../../lib/service/storage/addresses.ts";
import { openVersion } from "../../lib/service/storage/read-version.ts";
import type { Section } from "../../lib/service/storage/row-layout.ts";
import { isNetwork } from "../../lib/service/storage/version.ts";
import { formatTimeOrNull } from "../../lib/service/timing.ts";
import type { Actions, Call } from "./call.ts";
import { listedPage } from "./paging.ts";

export const currentActions: Actions<"listOperators" | "listLinks" | "listNodes"> = {
  async listOperators({ services, path: { market }, query }) {
    const { version, lastGate } = (await readMarketRecord(services, market)).state;
    const { items, next } = await listedPage(query, {
      of: `${version.number}`,
      range: { start: 0, end: version.counts.operators },
      read: (range) => openVersion(services, version).readOperators(range),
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

  listLinks: (call) => listCurrentRows(call, "links", showLink),

  async listNodes(call) {
    const { items, next } = await listCurrentRows(call, "nodes", showNode);
    return { items: items.flat(), next };
  },
};

async function listCurrentRows<Item>(
  { services, caller, path: { market }, query }: Call<"listLinks" | "listNodes">,
  part: keyof Section,
  show: (row: CurrentRow) => Item,
): Promise<Page<Item>> {
  const operator = operatorInView(caller, query.operator);
  const { state, clock } = await readMarketRecord(services, market);
  const time = Math.max(services.now(), clock);
  // A network's node may make two items.
  const isDoubled = part === "nodes" && isNetwork(state.version);
  const limit = isDoubled && query.limit !== undefined ? Math.ceil(query.limit / 2) : query.limit;
  return listedPage(
    { ...query, limit },
    {
      of: `${state.version.number}`,
      range: (await openVersion(services, state.version).findSection(operator))[part],
      read: (range) => readCurrentRows(services, state, { range, operator, time }),
      idsOf: ({ id, from, to }) => [id, from, to],
      present: (rows) => rows.map(show),
    },
  );
}
