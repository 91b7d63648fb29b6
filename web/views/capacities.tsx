import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { capacityTables } from "../../lib/files/export/tables.ts";
import { counted } from "../../lib/support/text.ts";
import { type ExportFormat, writeTables } from "../files.ts";
import { formatAmount, formatTime, withUnit } from "../format.ts";
import { AGENT_WORDS, fetchHoldings, type Holding, makeHoldingKey } from "../holdings.ts";
import { DownloadMenu } from "../parts/download-menu.tsx";
import { Amount, Card, Name } from "../parts/figures.tsx";
import { Empty } from "../parts/states.tsx";
import { PagedTable, Search } from "../parts/table.tsx";
import { formatHref } from "../place.ts";
import type { MarketProps } from "../session.ts";
import { ChangeRow } from "./admin/change-row.tsx";
import { useSide } from "./sums.tsx";

interface Props extends MarketProps {
  /** An operator's field for a new amount. */
  readonly editor?: (holding: Holding, search: string | undefined) => VNode;
  /** When the operator last sent a report from this page. */
  readonly sentAt?: number;
  readonly children?: ComponentChildren;
}

/** What would count if the gate closed now. */
export function Capacities({ editor, sentAt, children, ...props }: Props): VNode {
  const { session, calls, market } = props;
  const [search, setSearch] = useState<string>();
  const [side, sideChoice] = useSide("both", market.agents === "nodes" ? "nodes" : "links");
  const [changed, setChanged] = useState<Holding>();
  const agents = editor ? market.agents : side;
  const words = AGENT_WORDS[agents];

  async function write(format: ExportFormat): Promise<Blob> {
    const links = agents === "nodes" ? [] : await calls.links().all();
    const nodes = agents === "links" ? [] : await calls.nodes().all();
    const tables = capacityTables(links, nodes, { isNetwork: market.counts.nodes !== undefined });
    return writeTables(tables, { market: market.id, unit: market.unit ?? undefined }, format);
  }

  const showChange = (holding: Holding): VNode => (
    <button
      type="button"
      class="as-link"
      aria-label={`Change ${holding.kind} ${holding.id}`}
      onClick={() => setChanged(holding)}
    >
      Change
    </button>
  );
  const plans = formatHref({ market: market.id, view: "reports" });
  return (
    <Card
      title={editor ? `Your ${words.many}` : "As things stand"}
      tools={
        <>
          {!editor && sideChoice}
          <Search label="Search" onSearch={setSearch} />
          <DownloadMenu
            title={editor && "Download to fill in"}
            name={`${market.id}-${words.amounts.toLowerCase()}`}
            write={write}
          />
        </>
      }
    >
      {children}
      <PagedTable
        key={agents}
        what={`the ${words.many}`}
        fetchPage={(paging) => fetchHoldings(calls, agents, { ...paging, search })}
        inputs={[search, market.version]}
        // A search may read the whole market, which is too much to repeat every few seconds.
        pulse={search === undefined ? market : `${market.lastGate} ${sentAt}`}
        rowKey={makeHoldingKey}
        empty={<Empty title={search ? `No ${words.many} match “${search}”` : `There are no ${words.many} here`} />}
        columns={[
          { title: words.one, cell: (holding) => <Name of={holding} /> },
          !editor && { title: "Operator", cell: ({ operator }) => operator ?? <span class="muted">none</span> },
          { title: "Source", cell: (holding) => <Source holding={holding} plans={plans} />, kind: "wide" },
          {
            title: withUnit(words.amount, market),
            cell: (holding) => <Amount value={holding.amount} />,
            kind: "number",
          },
          editor !== undefined && {
            title: `New ${words.amount.toLowerCase()}`,
            cell: (holding) => editor(holding, search),
            kind: "number",
          },
          session.caller.role === "admin" && !market.archived && { title: "Change", cell: showChange, kind: "actions" },
        ]}
      />
      {changed && <ChangeRow {...props} holding={changed} onClose={() => setChanged(undefined)} />}
    </Card>
  );
}

function Source({ holding, plans }: { holding: Holding; plans: string }): VNode {
  const { amount, reportedAt, expiresAt, planned } = holding;
  const until = (end: string | null): string => (end === null ? "" : `, until ${formatTime(end)}`);
  const unreported = amount === null ? "Not reported: counts as 0" : "Set by the market";
  const [next, ...later] = planned;
  return (
    <span class="muted">
      {reportedAt === null ? unreported : `Reported ${formatTime(reportedAt)}${until(expiresAt)}`}
      {next && (
        <small class="planned">
          <a href={plans}>Planned</a>: {formatAmount(next.amount)} from {formatTime(next.effectiveAt)}
          {until(next.expiresAt)}
          {later.length > 0 && `, and ${counted(later.length, "later plan")}`}
        </small>
      )}
    </span>
  );
}
