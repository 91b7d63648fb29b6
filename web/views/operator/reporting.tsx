import type { VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { DecimalMark } from "../../../lib/files/options.ts";
import { counted } from "../../../lib/support/text.ts";
import { type Draft, fetchHoldings, type Holding, isDoubtful, makeHoldingKey, readTyped } from "../../holdings.ts";
import { useAction } from "../../hooks.ts";
import { FileDrop } from "../../parts/file-drop.tsx";
import { MARKS } from "../../parts/file-reading.tsx";
import { ErrorNotice, Notes } from "../../parts/states.tsx";
import type { MarketProps } from "../../session.ts";
import { Capacities } from "../capacities.tsx";
import { Receipts } from "../reports/receipts.tsx";
import { Editor } from "./editor.tsx";
import { placePaste } from "./paste.ts";
import { Preview } from "./preview.tsx";
import { type Proposal, proposeDraft } from "./proposal.ts";
import { ReportFile } from "./report-file.tsx";

export interface DraftProps {
  readonly draft: Draft;
  readonly setDraft: (draft: Draft) => void;
}

const FILE_COLUMNS = {
  links: "link and capacity",
  nodes: "node and supply or demand",
  both: "link and capacity, or node and supply or demand",
};

/** An operator types or pastes amounts or drops a file, previews them, and submits. */
export function Reporting({ draft, setDraft, ...props }: MarketProps & DraftProps): VNode {
  const { calls, market, refresh } = props;
  const [proposal, setProposal] = useState<Proposal>();
  const [file, setFile] = useState<File>();
  const [lastSent, setLastSent] = useState<{ at: number; warnings: string[] }>();
  const pasting = useAction();
  const reviewing = useAction();
  const { faulty, hasDoubts } = useMemo(() => {
    const entries = [...draft.values()];
    return {
      faulty: entries.find(({ holding, typed, mark }) => readTyped(holding.kind, typed, mark).fault !== undefined),
      hasDoubts: entries.some(({ typed, mark }) => mark === undefined && isDoubtful(typed)),
    };
  }, [draft]);
  const isReady = draft.size > 0 && faulty === undefined && !pasting.isBusy;

  // A paste or a report ends after a wait, in which the person may have typed on.
  const latest = useRef(draft);
  latest.current = draft;

  function edit(edits: [Holding, string][]): void {
    const edited = new Map(latest.current);
    for (const [holding, text] of edits) {
      if (text === "") edited.delete(makeHoldingKey(holding));
      else edited.set(makeHoldingKey(holding), { holding, typed: text });
    }
    setDraft(edited);
  }

  // A paste may run on past the page that is shown.
  async function paste(lines: string[], start: Holding, search: string | undefined): Promise<void> {
    const { items } = await fetchHoldings(calls, market.agents, { search, limit: Number.POSITIVE_INFINITY });
    edit(placePaste(lines, items, start));
  }

  function settle(mark: DecimalMark): void {
    setDraft(new Map([...draft].map(([key, entry]) => [key, { mark, ...entry }])));
  }

  function review(): void {
    if (isReady) reviewing.run(async () => setProposal(await proposeDraft(calls, market.agents, draft)));
  }

  function discard(): void {
    setDraft(new Map());
    pasting.dismiss();
    reviewing.dismiss();
  }

  function finish({ rows, lost = [] }: Proposal, warnings: string[]): void {
    edit([...rows.map(({ holding }) => holding), ...lost].map((holding) => [holding, ""]));
    setLastSent({ at: Date.now(), warnings });
    refresh();
    scrollTo(0, 0);
  }

  const status = faulty ? `Mend ${faulty.holding.id}` : `${counted(draft.size, "change")} not yet sent`;
  const showEditor = (holding: Holding, search: string | undefined): VNode => (
    <Editor
      holding={holding}
      entry={draft.get(makeHoldingKey(holding))}
      onEdit={(text) => edit([[holding, text]])}
      onPaste={(lines) => pasting.run(() => paste(lines, holding, search))}
      onEnter={review}
    />
  );
  return (
    <>
      <Notes notes={lastSent?.warnings} />
      <div class="with-side">
        <Capacities {...props} editor={showEditor} sentAt={lastSent?.at}>
          <FileDrop
            label="Drop a spreadsheet here, or choose one"
            hint={`xlsx, CSV or TSV with the columns ${FILE_COLUMNS[market.agents]}. An outage calendar also has a start and an end.`}
            onFile={(chosen) => proposal === undefined && setFile(chosen)}
          />
        </Capacities>
        <Receipts {...props} isBrief />
      </div>
      {(draft.size > 0 || pasting.error || pasting.isBusy) && (
        <div class="draft">
          <ErrorNotice title="Nothing was pasted" error={pasting.error} />
          <ErrorNotice title="Could not make the preview" error={reviewing.error} />
          <span role="status">{pasting.isBusy ? "Pasting…" : status}</span>
          {hasDoubts &&
            MARKS.map(([mark, words]) => (
              <button key={mark} type="button" onClick={() => settle(mark)}>
                Decimal {words}
              </button>
            ))}
          <button type="button" onClick={discard}>
            Discard
          </button>
          <button type="button" class="primary" disabled={!isReady} onClick={review}>
            {reviewing.isBusy ? "Working…" : "Preview"}
          </button>
        </div>
      )}
      {proposal && (
        <Preview
          {...props}
          title="Preview"
          proposal={proposal}
          onSent={finish}
          onClose={() => setProposal(undefined)}
        />
      )}
      {file && <ReportFile key={file} {...props} file={file} onSent={finish} onClose={() => setFile(undefined)} />}
    </>
  );
}
