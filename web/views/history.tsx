import type { VNode } from "preact";
import type { HistoryEntry } from "../../client/index.ts";
import { withCommas } from "../../lib/support/text.ts";
import { formatAmount, formatTime, toNumber } from "../format.ts";
import { Amount, Card, Meter } from "../parts/figures.tsx";
import { Empty } from "../parts/states.tsx";
import { PagedTable } from "../parts/table.tsx";
import { formatHref } from "../place.ts";
import { type MarketProps, withUnit } from "./context.ts";

export function History({ calls, market, place: { link } }: MarketProps): VNode {
  return (
    <Card
      title={link === undefined ? `All your ${market.agents}, round by round` : `${link}, round by round`}
      tools={link !== undefined && <a href={formatHref({ market: market.id, view: "history" })}>All your links</a>}
    >
      <PagedTable
        what="the history"
        fetchPage={calls.history({ link }).page}
        inputs={[link]}
        pulse={market.latestRound}
        rowsInPage={24}
        rowKey={({ round }) => round}
        empty={<Empty title="No round yet">Each published round adds a line here.</Empty>}
        above={(entries) => entries.length > 1 && <Chart entries={entries.toReversed()} />}
        columns={[
          {
            title: "Round",
            cell: ({ round, gate }) => (
              <a href={formatHref({ market: market.id, view: "allocations", round })}>{formatTime(gate)}</a>
            ),
          },
          { title: withUnit("Offered", market), cell: ({ offered }) => <Amount value={offered} />, kind: "number" },
          {
            title: withUnit("Allocated", market),
            cell: ({ offered, allocated }) => (
              <strong class="metered">
                <Meter got={allocated} offered={offered} />
                <Amount value={allocated} />
              </strong>
            ),
            kind: "number",
          },
          { title: "Cut", cell: ({ cut, holds }) => `${withCommas(cut)} of ${withCommas(holds)}`, kind: "number" },
        ]}
      />
    </Card>
  );
}

/** The table below holds the same figures, so a screen reader passes this by. */
function Chart({ entries }: { entries: HistoryEntry[] }): VNode {
  const sizes = entries.flatMap(({ offered, allocated }) => [toNumber(offered), toNumber(allocated)]);
  const most = Math.max(...sizes.filter(Number.isFinite)) || 1;
  const heightOf = (amount: string): { height: string } => ({
    height: `${100 * Math.min(1, toNumber(amount) / most)}%`,
  });
  return (
    <div class="chart" aria-hidden="true">
      <div class="columns">
        {entries.map(({ round, gate, offered, allocated }) => (
          <div key={round} title={`${formatTime(gate)}: ${formatAmount(allocated)} of ${formatAmount(offered)}`}>
            <span class="offered" style={heightOf(offered)} />
            <span class="allocated" style={heightOf(allocated)} />
          </div>
        ))}
      </div>
      <ul class="legend">
        <li class="full">Allocated</li>
        <li class="offered">Offered, but not allocated</li>
        <li class="bare">Oldest on the left</li>
      </ul>
    </div>
  );
}
