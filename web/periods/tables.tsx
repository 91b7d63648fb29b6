// The summary of all periods, and one period's own figures, as tables.
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { NodeSummary, Summary } from "../../lib/analysis/summary.ts";
import { type Timeline, type Use, valueAt } from "../../lib/analysis/timeline.ts";
import { describeSpan } from "../../lib/support/intervals.ts";
import { counted } from "../../lib/support/text.ts";
import { withUnit } from "../format.ts";
import { Choice } from "../parts/fields.tsx";
import { Amount, Card, Metered } from "../parts/figures.tsx";
import { Empty } from "../parts/states.tsx";
import { type Column, PagedTable, paginate } from "../parts/table.tsx";
import type { Part } from "../picture/focus.ts";
import type { Target } from "../picture/pick.ts";
import { nameStart } from "./words.ts";

interface Row {
  readonly row: number;
  readonly id: string;
}

interface Props {
  readonly timeline: Timeline;
  /** Shows a row in the picture and the charts, and perhaps in another period. */
  readonly onPick: (target: Target, period?: number) => void;
}

const ROWS_IN_PAGE = 10;

function Rows<Item extends Row>(props: {
  what: string;
  rows: readonly Item[];
  columns: (Column<Item> | false)[];
}): VNode {
  const { what, rows, columns } = props;
  return (
    <PagedTable
      {...{ what, columns }}
      fetchPage={paginate(rows)}
      inputs={[rows]}
      count={rows.length}
      rowsInPage={ROWS_IN_PAGE}
      rowKey={(item) => `${rows.indexOf(item)}`}
      empty={<Empty title="Nothing matches" />}
    />
  );
}

function nameColumn<Item extends Row>(
  title: string,
  side: Target["side"],
  onPick: Props["onPick"],
  describe?: (item: Item) => string,
): Column<Item> {
  const cell = (item: Item): VNode => (
    <>
      <button type="button" class="as-link row-name" onClick={() => onPick({ side, row: item.row })}>
        <bdi>{item.id}</bdi>
      </button>
      {describe && <small>{describe(item)}</small>}
    </>
  );
  return { title, cell };
}

function amountColumn<Item>(title: string, timeline: Timeline, read: (item: Item) => string | undefined): Column<Item> {
  const cell = (item: Item): VNode | false => read(item) !== undefined && <Amount value={read(item) as string} />;
  return { title: withUnit(title, timeline), kind: "number", cell };
}

function describeRoute({ nodes, links, calendar }: Timeline, row: number, period?: number): string {
  const { from, to, delay, isReversed } = links[row];
  if (from === to) return `Store at ${nodes[from].id}`;
  const [start, end] = period !== undefined && isReversed && valueAt(isReversed, period) ? [to, from] : [from, to];
  const travel = calendar && delay > 0 ? ` · takes ${describeSpan(calendar.length, delay)}` : "";
  return `${nodes[start].id} ${isReversed && period === undefined ? "⇄" : "→"} ${nodes[end].id}${travel}`;
}

export function SummaryTables({ timeline, summary, onPick }: Props & { summary: Summary }): VNode {
  const { demands, supplies, stores, openings, fullLinks, periodCount } = summary;
  const labels = timeline.calendar?.labels;
  const showPeriod = (side: Target["side"], row: number, period: number): VNode => (
    <button type="button" class="as-link" onClick={() => onPick({ side, row }, period)}>
      {labels && nameStart(labels[period])}
    </button>
  );
  const showTable = <Item extends Row>(
    title: string,
    rows: readonly Item[],
    columns: (Column<Item> | false)[],
  ): VNode | false =>
    rows.length > 0 && (
      <Card title={title}>
        <Rows what={title.toLowerCase()} {...{ rows, columns }} />
      </Card>
    );
  const nodeColumns = (title: string, amount: string, met: string): Column<NodeSummary>[] => [
    nameColumn(title, "nodes", onPick, ({ priority }) => (priority === undefined ? "" : `Priority ${priority}`)),
    amountColumn(amount, timeline, (node) => node.amount),
    {
      title: withUnit(met, timeline),
      kind: "number",
      cell: (node) => <Metered got={node.met} offered={node.amount} />,
    },
    { title: "Share", kind: "number", cell: ({ percent }) => `${percent}%` },
  ];
  const route = ({ row }: Row): string => describeRoute(timeline, row);
  const inAll = labels ? " over all periods" : "";
  const worstFirst = demands.toSorted((a, b) => Number(a.percent) - Number(b.percent));
  return (
    <>
      {showTable(`Demands${inAll}, the least served first`, worstFirst, [
        ...nodeColumns("Demand", "Asked", "Served"),
        labels !== undefined && {
          title: "Short in",
          kind: "number",
          cell: ({ shortPeriods }) => (shortPeriods ? counted(shortPeriods, "period") : "never"),
        },
        labels !== undefined && {
          title: "Worst period",
          kind: "number",
          cell: ({ row, worst }) =>
            worst && (
              <>
                {worst.percent}% · {showPeriod("nodes", row, worst.period)}
              </>
            ),
        },
      ])}
      {showTable("Stores", stores, [
        nameColumn("Store", "links", onPick, route),
        amountColumn("Opening", timeline, ({ opening }) => opening),
        amountColumn("Lowest", timeline, ({ lowest }) => lowest),
        {
          title: "Lowest after",
          kind: "number",
          cell: ({ row, lowestPeriod }) => showPeriod("links", row, lowestPeriod),
        },
        amountColumn("At the end", timeline, ({ closingStock }) => closingStock),
        stores.some(({ closing }) => closing !== undefined) &&
          amountColumn("Closing asked", timeline, ({ closing }) => closing),
        amountColumn("Left over", timeline, ({ leftOver }) => leftOver),
      ])}
      {showTable("Goods under way at the start", openings, [
        nameColumn("Link", "links", onPick, route),
        amountColumn("Opening", timeline, ({ opening }) => opening),
        amountColumn("Due after the end", timeline, ({ underWay }) => underWay),
        amountColumn("Left over", timeline, ({ leftOver }) => leftOver),
      ])}
      {labels &&
        showTable(
          "Links that were full, the longest first",
          fullLinks.toSorted((a, b) => b.periods - a.periods),
          [
            nameColumn("Link", "links", onPick, route),
            {
              title: "Full in",
              kind: "number",
              cell: ({ periods }) => `${periods} of ${counted(periodCount, "period")}`,
            },
            { title: "First", kind: "number", cell: ({ row, firstPeriod }) => showPeriod("links", row, firstPeriod) },
          ],
        )}
      {showTable(`Supplies${inAll}`, supplies, nodeColumns("Supply", "Offered", "Used"))}
    </>
  );
}

const SIDES = [
  ["links", "Links and stores"],
  ["demand", "Demands"],
  ["supply", "Supplies"],
] as const;
const TITLES = {
  links: ["Link", "Capacity", "Flow or stock"],
  demand: ["Demand", "Asked", "Served"],
  supply: ["Supply", "Offered", "Used"],
};

/** The figures that the picture draws. With `part`, only those rows. */
export function PeriodTable({
  timeline,
  period,
  part,
  onPick,
}: Props & { period: number; part: Part | undefined }): VNode {
  const { nodes, links, calendar } = timeline;
  const [side, setSide] = useState<keyof typeof TITLES>("links");
  const rows = useMemo((): (Row & Use)[] => {
    if (side === "links") return (part?.links ?? [...links.keys()]).map((row) => ({ row, ...links[row] }));
    return (part?.nodes ?? [...nodes.keys()]).flatMap((row) => {
      const use = nodes[row][side];
      return use ? { row, id: nodes[row].id, ...use } : [];
    });
  }, [side, part]);
  const [name, amount, used] = TITLES[side];
  const isOfLinks = side === "links";
  const readTravel = (figure: "arriving" | "held", row: number): string | undefined => {
    const { from, to, [figure]: values } = links[row];
    return values && from !== to ? valueAt(values, period) : undefined;
  };
  const hasTravel = isOfLinks && rows.some(({ row }) => readTravel("held", row));
  const columns: (Column<Row & Use> | false)[] = [
    nameColumn(
      name,
      isOfLinks ? "links" : "nodes",
      onPick,
      isOfLinks ? ({ row }) => describeRoute(timeline, row, period) : undefined,
    ),
    amountColumn(amount, timeline, (use) => valueAt(use.amount, period)),
    {
      title: withUnit(used, timeline),
      kind: "number",
      cell: (use) => <Metered got={valueAt(use.used, period)} offered={valueAt(use.amount, period)} />,
    },
    isOfLinks &&
      links[0]?.scheduled !== undefined &&
      amountColumn("Scheduled", timeline, ({ row }) => valueAt(links[row].scheduled ?? [], period)),
    hasTravel && amountColumn("Arriving", timeline, ({ row }) => readTravel("arriving", row)),
    hasTravel && amountColumn("Under way", timeline, ({ row }) => readTravel("held", row)),
  ];
  return (
    <Card
      title={calendar ? `Figures for ${nameStart(calendar.labels[period])}` : "Figures"}
      tools={
        <Choice
          compact
          label="Rows to list"
          value={side}
          choices={SIDES}
          onChange={(chosen) => setSide(chosen as typeof side)}
        />
      }
    >
      <Rows key={side} what="figures" {...{ rows, columns }} />
    </Card>
  );
}
