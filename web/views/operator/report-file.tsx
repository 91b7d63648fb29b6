import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ReadingChoices } from "../../../lib/files/options.ts";
import { describeRow } from "../../../lib/files/report-rows.ts";
import { inBackground } from "../../background.ts";
import { fetchHoldings, type Holding, makeHoldingKey } from "../../holdings.ts";
import { useLoad } from "../../hooks.ts";
import { FileReading } from "../../parts/file-reading.tsx";
import { ErrorNotice, Waiting } from "../../parts/states.tsx";
import { Preview, type SendingProps } from "./preview.tsx";
import { type Proposal, pickDates } from "./proposal.ts";

/** Reads a file of reports, again after each choice, and previews it. */
export function ReportFile({ file, ...props }: SendingProps & { file: File }): VNode {
  const { calls, market } = props;
  const [choices, setChoices] = useState<ReadingChoices>({});
  const load = useLoad(
    async (signal) => {
      const { items } = await fetchHoldings(calls, market.agents, { limit: Number.POSITIVE_INFINITY });
      const held = new Map(items.map((holding) => [makeHoldingKey(holding), holding]));
      const { value, notes, ...reading } = await inBackground(
        signal,
        "readReports",
        file,
        choices,
        items.map(({ kind, id }) => ({ kind, id })),
      );
      if (value === undefined) return { ...reading, choices, proposal: undefined };
      const rows = value.reports.map((row) => {
        const content = describeRow(row);
        return { holding: held.get(makeHoldingKey(content)) as Holding, amount: content.amount, ...pickDates(row) };
      });
      const untouched = held.size - new Set(rows.map(({ holding }) => holding)).size;
      const proposal: Proposal = { ...pickDates(value), rows, notes, untouched };
      return { ...reading, choices, proposal };
    },
    [choices],
  );
  const { tables = [], offered = [], refusal } = load.value ?? {};
  const isCurrent = load.value?.choices === choices;
  const error = load.error ?? (isCurrent && refusal !== undefined ? new Error(refusal) : undefined);
  // It stays open once the person has had to use it.
  const isOpen = refusal !== undefined || Object.keys(choices).length > 0;
  return (
    <Preview {...props} title={`Preview of ${file.name}`} proposal={isCurrent ? load.value?.proposal : undefined}>
      {!isCurrent && !error && <Waiting>Reading {file.name}…</Waiting>}
      <ErrorNotice title={`Could not read ${file.name}. Nothing was sent.`} error={error} />
      {load.value && (
        <details class="stack" open={isOpen}>
          <summary>How the file was read</summary>
          <FileReading of="reports" tables={tables} offered={offered} choices={choices} onChange={setChoices} />
        </details>
      )}
    </Preview>
  );
}
