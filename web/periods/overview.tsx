// A result at a glance: its totals, who fell short, and what a reader could miss.
import type { VNode } from "preact";
import type { Summary } from "../../lib/analysis/summary.ts";
import { type Timeline, valueAt } from "../../lib/analysis/timeline.ts";
import { formatAmount } from "../format.ts";
import { Amount, Stats } from "../parts/figures.tsx";
import { Notes } from "../parts/states.tsx";
import { nameStart } from "./words.ts";

export function Overview({ timeline, summary }: { timeline: Timeline; summary: Summary }): VNode {
  const { unit = "", calendar, links, stored, totals } = timeline;
  const { demands, stores, fullLinks, periodCount, notes } = summary;
  const short = demands.filter(({ shortPeriods }) => shortPeriods > 0);
  const [least] = short.toSorted((a, b) => Number(a.percent) - Number(b.percent));
  const showStat = (name: string, amount: string | number, detail?: string): [string, VNode, string?] => [
    name,
    <Amount key={name} value={`${amount}`} />,
    detail,
  ];
  const outOf = (amount: string | number): string => `of ${formatAmount(`${amount}`)}`;
  const ever = calendar ? "ever " : "";
  const stats = [
    showStat("Served", totals.served, `${outOf(totals.asked)} ${unit}`),
    showStat(`Demands ${ever}short`, short.length, outOf(demands.length)),
    stores.length > 0 && showStat("In store at the end", valueAt(stored.used, periodCount - 1), unit),
    totals.leftOver !== "0" && showStat("Goods left over", totals.leftOver, unit),
    showStat(`Links ${ever}full`, fullLinks.length, outOf(links.length)),
    totals.cost !== undefined && showStat("Total cost", totals.cost),
    totals.lots !== undefined && showStat("Scheduled", totals.lots.total, `in lots of ${totals.lots.lot}`),
  ];
  return (
    <>
      <Stats stats={stats.filter((stat) => stat !== false)} />
      {least === undefined ? (
        <p>Every demand gets all that it asks for.</p>
      ) : (
        <p>
          The least served is{" "}
          <strong>
            <bdi>{least.id}</bdi>
          </strong>
          , with {least.percent}% of what it asks for.
          {calendar &&
            least.worst &&
            ` In its worst period, from ${nameStart(calendar.labels[least.worst.period])}, it gets ${least.worst.percent}%.`}
        </p>
      )}
      <Notes notes={notes} />
    </>
  );
}
