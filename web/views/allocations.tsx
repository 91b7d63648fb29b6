import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Round, RowProof } from "../../client/index.ts";
import { type RoundRow, rowOfProof } from "../../client/round-rows.ts";
import { allocationsCsv, nodeAllocationsCsv } from "../../lib/files/write-csv.ts";
import { download, LOCAL_CSV } from "../download.ts";
import { formatTime } from "../format.ts";
import { makeHoldingKey } from "../holdings.ts";
import { Card } from "../parts/figures.tsx";
import { ActionButton, Checked, Empty } from "../parts/states.tsx";
import { PagedTable, Search } from "../parts/table.tsx";
import { formatHref } from "../place.ts";
import { allocationColumns } from "./allocation-columns.tsx";
import type { MarketProps } from "./context.ts";
import { Published } from "./published.tsx";

/** An operator's own rows of a round. The client checks each one's proof before it is shown. */
export function Allocations(props: MarketProps): VNode {
  return <Published {...props}>{(round) => <OwnRows {...props} round={round} />}</Published>;
}

function OwnRows({ calls, market, round }: MarketProps & { round: Round }): VNode {
  const [search, setSearch] = useState<string>();
  // The market may have changed since this round.
  const { agents, ...settings } = round.signed?.manifest ?? { agents: market.agents };

  async function save(): Promise<void> {
    const rows: RoundRow[] = [];
    for await (const proof of calls.allocations(round.id)) rows.push(rowOfProof(proof));
    const [links, nodes] = [rows.filter((row) => row.kind === "link"), rows.filter((row) => row.kind !== "link")];
    download(
      `${market.id}-${round.id}.csv`,
      agents === "links" ? allocationsCsv(links, LOCAL_CSV) : nodeAllocationsCsv(nodes, LOCAL_CSV),
    );
  }

  const actions = (proof: RowProof): VNode => (
    <>
      {proof.kind === "link" && (
        <a
          aria-label={`History of ${proof.id}`}
          href={formatHref({ market: market.id, view: "history", link: proof.id })}
        >
          History
        </a>
      )}
      <button
        type="button"
        class="as-link"
        aria-label={`Proof of ${proof.id}`}
        onClick={() => download(`proof-${proof.id}-${round.id}.json`, [JSON.stringify(proof, undefined, 2)])}
      >
        Proof
      </button>
    </>
  );

  return (
    <Card
      title={`Round of ${formatTime(round.gate)}`}
      tools={
        <>
          <Search label={`Search ${agents}`} onSearch={setSearch} />
          <ActionButton work={save}>Download CSV</ActionButton>
        </>
      }
    >
      <PagedTable
        what="your allocations"
        fetchPage={calls.allocations(round.id, { search }).page}
        inputs={[search, calls]}
        rowKey={makeHoldingKey}
        above={() => <Checked>Each row below is in the round that the house signed.</Checked>}
        empty={<Empty title={search ? `No ${agents} match “${search}”` : `You had no ${agents} in this round`} />}
        columns={[...allocationColumns<RowProof>(agents, settings), { title: "More", cell: actions, kind: "actions" }]}
      />
    </Card>
  );
}
