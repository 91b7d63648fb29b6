// A result over periods: the network in one of them, and charts and tables of all. This folder takes plain data and
// knows nothing of the service.
import type { ComponentProps, VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { Summary } from "../../lib/analysis/summary.ts";
import type { Timeline } from "../../lib/analysis/timeline.ts";
import { Card } from "../parts/figures.tsx";
import { Search } from "../parts/table.tsx";
import { type Focus, focusOnLink, focusOnNode, narrowDown } from "../picture/focus.ts";
import type { Target } from "../picture/pick.ts";
import { Picture } from "../picture/picture.tsx";
import { type Charted, PriorityCharts, RowCharts } from "./charts.tsx";
import { prepareGraphs } from "./graph-at.ts";
import { PeriodSlider } from "./slider.tsx";
import { PeriodTable, SummaryTables } from "./tables.tsx";
import { nameStart } from "./words.ts";

interface Props extends Pick<ComponentProps<typeof Picture>, "layOut"> {
  /** For another result, give the explorer another key. */
  readonly timeline: Timeline;
  readonly summary: Summary;
  readonly firstPeriod: number;
}

export function Explorer({ timeline, summary, firstPeriod, layOut }: Props): VNode {
  const { calendar, unit } = timeline;
  const [period, setPeriod] = useState(firstPeriod);
  const [search, setSearch] = useState<string>();
  const [focus, setFocus] = useState<Focus>();
  const [charted, setCharted] = useState((): Charted => ({ link: findFullestLink(timeline, summary) }));
  const graphAt = useMemo(() => prepareGraphs(timeline), []);
  const graph = useMemo(() => graphAt(period), [period]);
  const part = useMemo(() => narrowDown(graph, search, focus), [search, focus]);
  const top = useRef<HTMLDivElement>(null);
  const chart = (change: Charted): void => setCharted((old) => ({ ...old, ...change }));

  function follow(next: Focus | undefined): void {
    setFocus(next);
    chart(next?.subject ? findCharted(timeline, summary, next.subject) : { node: undefined, store: undefined });
  }

  function pick({ side, row }: Target, when?: number): void {
    follow(side === "nodes" ? focusOnNode(graph, row) : focusOnLink(graph, row));
    if (when !== undefined) setPeriod(when);
    top.current?.scrollIntoView();
  }

  function find(text: string | undefined): void {
    setSearch(text);
    if (text !== undefined) setFocus(undefined);
  }

  // The same element is not drawn again, so these tables keep their pages when the period changes.
  const tables = useMemo(() => <SummaryTables {...{ timeline, summary }} onPick={pick} />, []);
  const timing = calendar && { labels: calendar.labels, period, onPeriod: setPeriod };
  const tools = (
    <>
      {focus && (
        <button type="button" class="as-link" onClick={() => follow(undefined)}>
          Show everything
        </button>
      )}
      <Search label="Find a node or link" onSearch={find} />
    </>
  );
  return (
    <>
      {timing && <PeriodSlider {...timing} />}
      <div class={timing && "with-charts"} ref={top}>
        <Card title={calendar ? `Network, ${nameStart(calendar.labels[period])}` : "Network"} tools={tools}>
          <Picture {...{ graph, part, unit, layOut }} onFocus={follow} />
          {timing && <small>Click a node, store or link to chart it. Click a chart to choose the period.</small>}
        </Card>
        {timing && <RowCharts {...{ timeline, summary, timing, charted }} onChart={chart} />}
      </div>
      {summary.demandsByPriority.length > 1 && <PriorityCharts {...{ timeline, summary, timing }} />}
      {tables}
      <PeriodTable {...{ timeline, period, part }} onPick={pick} />
    </>
  );
}

/** The link that was full for longest, or else the first. Stores have a chart of their own. */
function findFullestLink({ links }: Timeline, { fullLinks }: Summary): number | undefined {
  const fullest = fullLinks.toSorted((a, b) => b.periods - a.periods).map(({ row }) => row);
  return [...fullest, ...links.keys()].find((row) => links[row].from !== links[row].to);
}

/** A node brings its store along. */
function findCharted({ nodes, links }: Timeline, { stores }: Summary, { side, row }: Target): Charted {
  const store = stores.find((store) => row === (side === "links" ? store.row : links[store.row].from))?.row;
  if (side === "links") return store === undefined ? { link: row } : { store };
  return { node: nodes[row].supply || nodes[row].demand ? row : undefined, store };
}
