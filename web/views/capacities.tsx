import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { linksCsv, nodesCsv } from "../../lib/files/write-csv.ts";
import { download, LOCAL_CSV } from "../download.ts";
import { formatAmount, formatTime } from "../format.ts";
import { fetchHoldings, type Holding, makeHoldingKey } from "../holdings.ts";
import { Amount, Card, Name } from "../parts/figures.tsx";
import { ActionButton, Empty } from "../parts/states.tsx";
import { PagedTable, Search } from "../parts/table.tsx";
import { type MarketProps, withUnit } from "./context.ts";

interface Props extends MarketProps {
  /** An operator's field for a new amount. */
  readonly editor?: (holding: Holding) => VNode;
  /** When the operator last sent a report from this page. */
  readonly sentAt?: number;
  readonly children?: ComponentChildren;
}

/** What would count if the gate closed now. */
export function Capacities({ calls, market, editor, sentAt, children }: Props): VNode {
  const [search, setSearch] = useState<string>();
  const { agents } = market;
  const amount = agents === "links" ? "Capacity" : "Amount";
  const save = async (): Promise<void> =>
    download(
      `${market.id}-${agents}.csv`,
      agents === "links"
        ? linksCsv(await calls.links().all(), LOCAL_CSV)
        : nodesCsv(await calls.nodes().all(), LOCAL_CSV),
    );
  return (
    <Card
      title={editor ? `Your ${agents}` : "As things stand"}
      tools={
        <>
          <Search label={`Search ${agents}`} onSearch={setSearch} />
          <ActionButton work={save}>Download CSV</ActionButton>
        </>
      }
    >
      {children}
      <PagedTable
        what={`the ${agents}`}
        fetchPage={(paging) => fetchHoldings(calls, market, { ...paging, search })}
        inputs={[search, market.version]}
        // A search may read the whole market, which is too much to repeat every few seconds.
        pulse={search === undefined ? market : `${market.lastGate} ${sentAt}`}
        rowKey={makeHoldingKey}
        empty={<Empty title={search ? `No ${agents} match “${search}”` : `There are no ${agents} here`} />}
        columns={[
          { title: agents === "links" ? "Link" : "Node", cell: (holding) => <Name of={holding} /> },
          !editor && { title: "Operator", cell: ({ operator }) => operator ?? <span class="muted">none</span> },
          { title: "Source", cell: (holding) => <Source {...holding} />, kind: "wide" },
          { title: withUnit(amount, market), cell: (holding) => <Amount value={holding.amount} />, kind: "number" },
          editor !== undefined && { title: `New ${amount.toLowerCase()}`, cell: editor, kind: "number" },
        ]}
      />
    </Card>
  );
}

function Source({ amount, reportedAt, expiresAt, planned }: Holding): VNode {
  const until = (end: string | null): string => (end === null ? "" : `, until ${formatTime(end)}`);
  const standing = amount === null ? "Not reported: counts as 0" : "Set by the market";
  return (
    <span class="muted">
      {reportedAt === null ? standing : `Reported ${formatTime(reportedAt)}${until(expiresAt)}`}
      {planned.map((plan) => (
        <small key={plan.report} class="planned">
          Planned: {formatAmount(plan.amount)} from {formatTime(plan.effectiveAt)}
          {until(plan.expiresAt)}
        </small>
      ))}
    </span>
  );
}
