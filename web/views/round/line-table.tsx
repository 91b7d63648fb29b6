// Allocations against what was offered, with the reasons: sorted, filtered and totalled.
import type { ComponentChildren, VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Reason } from "../../../lib/market/result-schema.ts";
import { withCommas } from "../../../lib/support/text.ts";
import type { ExportFormat } from "../../files.ts";
import { formatAmount, withUnit } from "../../format.ts";
import { AGENT_WORDS, makeHoldingKey } from "../../holdings.ts";
import { useLoad } from "../../hooks.ts";
import type { Line, LineQuery, Selection, Side, SortKey } from "../../lines.ts";
import { DownloadMenu } from "../../parts/download-menu.tsx";
import { Choice } from "../../parts/fields.tsx";
import { Amount, Card, Metered, Name } from "../../parts/figures.tsx";
import { Badge, Empty, type Tone } from "../../parts/states.tsx";
import { type Column, type Order, PagedTable } from "../../parts/table.tsx";

/** Where the lines are kept: on this page, or in a worker. */
export interface LineSource {
  readonly select: (query: LineQuery, start: number, end: number) => Promise<Selection>;
  readonly write: (query: LineQuery, format: ExportFormat) => Promise<Blob>;
}

interface Props {
  readonly title: string;
  readonly source: LineSource;
  readonly side: Side;
  readonly manifest: { readonly market: string; readonly round: string; readonly unit?: string; readonly lot?: string };
  readonly search: string | undefined;
  readonly hasChanges?: boolean;
  /** Whether the source holds only some of the rows. They then get no total. */
  readonly isPartial?: boolean;
  readonly actions?: (line: Line) => ComponentChildren;
  readonly tools?: ComponentChildren;
  readonly children?: ComponentChildren;
}

const OUTCOMES: Record<Reason, readonly [Tone, string]> = {
  full: ["full", "Full"],
  shared: ["plain", "In part"],
  unused: ["plain", "Unused"],
  unreported: ["plain", "Not reported"],
};

export function LineTable({
  title,
  source,
  side,
  manifest,
  search,
  hasChanges,
  isPartial,
  actions,
  tools,
  children,
}: Props): VNode {
  const [outcome, setOutcome] = useState("");
  const [order, setOrder] = useState<Order>();
  const words = AGENT_WORDS[side];
  const titles: Record<SortKey, string> = {
    id: words.one,
    offered: withUnit(words.amount, manifest),
    got: withUnit("Allocation", manifest),
    change: "Since last round",
    outcome: "Why",
  };
  const query = useMemo((): LineQuery => {
    const by = (Object.keys(titles) as SortKey[]).find((key) => titles[key] === order?.by);
    return { search, outcome: (outcome || undefined) as LineQuery["outcome"], order: by && order && { ...order, by } };
  }, [search, outcome, order, side]);
  const summed = useLoad(async () => ({ source, query, ...(await source.select(query, 0, 0)) }), [source, query]).value;
  const totals = summed?.source === source && summed.query === query && !isPartial ? summed.totals : undefined;
  // A supply added to a demand would mean nothing.
  const hasTotals = totals !== undefined && totals.count > 1 && !totals.isMixed;

  const columns: (Column<Line> | false)[] = [
    {
      title: titles.id,
      cell: (line) => <Name of={line} flows />,
      total: hasTotals ? `Total of ${withCommas(totals.count)}` : undefined,
    },
    {
      title: titles.offered,
      cell: ({ offered }) => <Amount value={offered} />,
      total: totals && <Amount value={totals.offered} />,
      kind: "number",
    },
    {
      title: titles.got,
      cell: (line) => <Metered {...line} />,
      total: totals && <Metered {...totals} />,
      kind: "number",
    },
    side === "links" &&
      manifest.lot !== undefined && {
        title: "In whole lots",
        cell: ({ scheduled }) => <Amount value={scheduled ?? null} />,
        kind: "number",
      },
    hasChanges === true && {
      title: titles.change,
      cell: ({ change }) => <Change change={change} />,
      total: totals && <Change change={{ by: totals.change, hasTurned: false }} />,
      kind: "number",
    },
    { title: titles.outcome, cell: (line) => <Why {...line} />, kind: "wide" },
    actions !== undefined && { title: "More", cell: actions, kind: "actions" },
  ];
  const filters = [
    ["", "Any outcome"] as const,
    ...Object.entries(OUTCOMES).map(([reason, [, name]]) => [reason, name] as const),
    ...(hasChanges ? [["changed", "Changed since last round"] as const] : []),
  ];
  return (
    <Card
      title={title}
      tools={
        <>
          {tools}
          <Choice label="Outcome" compact choices={filters} value={outcome} onChange={setOutcome} />
          <DownloadMenu
            name={`${manifest.market}-${manifest.round}-${side}`}
            write={(format) => source.write(query, format)}
          />
        </>
      }
    >
      {children}
      <PagedTable
        what={`the ${side}' allocations`}
        fetchPage={async ({ cursor = "0", limit }) => {
          const end = Number(cursor) + limit;
          const page = await source.select(query, Number(cursor), end);
          return { items: [...page.lines], next: end < page.totals.count ? `${end}` : null };
        }}
        inputs={[source, query]}
        count={totals?.count}
        sorting={{ titles: Object.values(titles), order, onOrder: setOrder }}
        rowKey={makeHoldingKey}
        empty={<Empty title={`No ${side} match`} />}
        columns={columns}
      />
    </Card>
  );
}

export function Why({ outcome, explanation }: Line): VNode {
  const [tone, name] = OUTCOMES[outcome];
  return (
    <>
      <Badge tone={tone}>{name}</Badge> {explanation}
    </>
  );
}

function Change({ change }: Pick<Line, "change">): VNode | null {
  if (change === undefined) return null;
  if (change === null) return <span class="muted">new</span>;
  const { by, hasTurned } = change;
  const isDown = by.startsWith("-");
  return (
    <>
      {by === "0" ? (
        <span class="muted">same</span>
      ) : (
        <strong class={isDown ? "down" : "up"}>{(isDown ? "" : "+") + formatAmount(by)}</strong>
      )}
      {hasTurned && <small>turned round</small>}
    </>
  );
}
