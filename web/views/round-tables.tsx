import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { nodeRowsOf } from "../../client/round-rows.ts";
import { linkSentence, nodeReason } from "../../lib/analysis/sentences.ts";
import { allocationsCsv, nodeAllocationsCsv } from "../../lib/files/write-csv.ts";
import { REASONS } from "../../lib/legacy/market/result.ts";
import { download, LOCAL_CSV } from "../download.ts";
import { makeHoldingKey } from "../holdings.ts";
import type { CheckedRound } from "../jobs.ts";
import { Card } from "../parts/figures.tsx";
import { ActionButton, Empty } from "../parts/states.tsx";
import { PagedTable, paginate } from "../parts/table.tsx";
import { allocationColumns, type Explained, REASON_BADGES } from "./allocation-columns.tsx";

interface Props extends CheckedRound {
  /** The indexes of the links in the picture. */
  readonly links: readonly number[];
  readonly search: string | undefined;
}

export function RoundTables(props: Props): VNode {
  return (
    <>
      {props.result.signed.manifest.agents === "nodes" && <NodeTable {...props} />}
      <LinkTable {...props} />
    </>
  );
}

function LinkTable({ result, bottlenecks, links }: Props): VNode {
  const [reason, setReason] = useState("");
  const shown = useMemo(
    () => links.filter((link) => reason === "" || result.links[link].reason === reason),
    [links, reason],
  );
  const { market, round } = result.signed.manifest;
  const makeRow = (link: number): Explained => ({
    kind: "link",
    ...result.links[link],
    explanation: linkSentence(result.links[link], bottlenecks.list[bottlenecks.ofLink[link]], result),
  });
  const save = async (): Promise<void> =>
    download(
      `${market}-${round}.csv`,
      allocationsCsv(
        shown.map((link) => result.links[link]),
        LOCAL_CSV,
      ),
    );
  return (
    <Card
      title="Links"
      tools={
        <>
          <select aria-label="Which links" value={reason} onChange={(event) => setReason(event.currentTarget.value)}>
            <option value="">Any outcome</option>
            {REASONS.map((choice) => (
              <option key={choice} value={choice}>
                {REASON_BADGES[choice][1]}
              </option>
            ))}
          </select>
          <ActionButton work={save}>Download {shown.length < result.links.length && "these as "}CSV</ActionButton>
        </>
      }
    >
      <PagedTable
        what="the links' allocations"
        fetchPage={paginate(shown, makeRow)}
        inputs={[shown]}
        count={shown.length}
        rowKey={makeHoldingKey}
        empty={<Empty title="No links match" />}
        columns={allocationColumns("links", result)}
      />
    </Card>
  );
}

function NodeTable({ result, bottlenecks, search = "" }: Props): VNode {
  const nodes = useMemo(() => nodeRowsOf(result), [result]);
  const shown = useMemo(
    () => [...nodes.keys()].filter((node) => nodes[node].id.toLowerCase().includes(search.toLowerCase())),
    [nodes, search],
  );
  const { market, round } = result.signed.manifest;
  const makeRow = (node: number): Explained => ({
    ...nodes[node],
    explanation: nodeReason(nodes[node], bottlenecks.atPeak[node] === 1, result).sentence,
  });
  const save = async (): Promise<void> =>
    download(
      `${market}-${round}-nodes.csv`,
      nodeAllocationsCsv(
        shown.map((node) => nodes[node]),
        LOCAL_CSV,
      ),
    );
  return (
    <Card
      title="Suppliers and demanders"
      tools={<ActionButton work={save}>Download {shown.length < nodes.length && "these as "}CSV</ActionButton>}
    >
      <PagedTable
        what="the nodes' allocations"
        fetchPage={paginate(shown, makeRow)}
        inputs={[shown]}
        count={shown.length}
        rowKey={makeHoldingKey}
        empty={<Empty title="No nodes match" />}
        columns={allocationColumns("nodes", result)}
      />
    </Card>
  );
}
