import type { VNode } from "preact";
import { useId, useMemo, useState } from "preact/hooks";
import type { ReadOptions } from "../../lib/files/options.ts";
import { contentOf } from "../../lib/files/read-reports.ts";
import { counted } from "../../lib/support/text.ts";
import { inBackground } from "../background.ts";
import { AMOUNT_NAMES, type Draft, fetchHoldings, type Holding, makeHoldingKey, readTyped } from "../holdings.ts";
import { useAction } from "../hooks.ts";
import { FileDrop, filledFields, ReadingFields } from "../parts/file-drop.tsx";
import { ErrorNotice, Notes, Waiting } from "../parts/states.tsx";
import { Capacities } from "./capacities.tsx";
import type { MarketProps } from "./context.ts";
import { Preview, type Proposal } from "./preview.tsx";
import { Receipts } from "./receipts.tsx";

interface Props extends MarketProps {
  readonly draft: Draft;
  readonly setDraft: (draft: Draft) => void;
}

/** An operator types amounts or drops a file, previews them, and submits. */
export function Reporting({ draft, setDraft, ...props }: Props): VNode {
  const { calls, market, refresh } = props;
  const [proposal, setProposal] = useState<Proposal>();
  const [file, setFile] = useState<File>();
  const [lastSent, setLastSent] = useState<{ at: number; warnings: string[] }>();
  const reading = useAction();
  const typed = useMemo(
    () => [...draft.values()].map(({ holding, typed }) => ({ holding, ...readTyped(holding.kind, typed) })),
    [draft],
  );
  const faulty = typed.find(({ fault }) => fault !== undefined);

  function edit(holding: Holding, text: string): void {
    const edited = new Map(draft).set(makeHoldingKey(holding), { holding, typed: text });
    if (text === "") edited.delete(makeHoldingKey(holding));
    setDraft(edited);
  }

  const read = (chosen: File, options: ReadOptions = {}): Promise<void> =>
    reading.run(async () => {
      setFile(chosen);
      const { items } = await fetchHoldings(calls, market, { limit: Number.POSITIVE_INFINITY });
      const held = new Map(items.map((holding) => [makeHoldingKey(holding), holding]));
      const { reports, ...rest } = await inBackground("readReports", [chosen, options, new Set(held.keys())]);
      const rows = reports
        .map(contentOf)
        .map((row) => ({ holding: held.get(makeHoldingKey(row)) as Holding, amount: row.amount }));
      setProposal({ ...rest, file: chosen.name, rows, untouched: held.size - rows.length });
    });

  function readAgain(event: SubmitEvent): void {
    event.preventDefault();
    if (file) read(file, filledFields(new FormData(event.target as HTMLFormElement)));
  }

  function review(): void {
    if (draft.size > 0 && faulty === undefined) setProposal({ rows: typed as Proposal["rows"] });
  }

  function sent(warnings: string[]): void {
    const done = new Set(proposal?.rows.map(({ holding }) => makeHoldingKey(holding)));
    setDraft(new Map([...draft].filter(([key]) => !done.has(key))));
    setLastSent({ at: Date.now(), warnings });
    refresh();
    scrollTo(0, 0);
  }

  const editor = (holding: Holding): VNode => (
    <Editor holding={holding} text={draft.get(makeHoldingKey(holding))?.typed ?? ""} onEdit={edit} onEnter={review} />
  );
  return (
    <>
      <Notes notes={lastSent?.warnings} />
      <div class="with-side">
        <Capacities {...props} editor={editor} sentAt={lastSent?.at}>
          <FileDrop
            label="Drop a spreadsheet here, or choose one"
            hint={`xlsx, CSV or TSV with the columns ${market.agents === "links" ? "link and capacity" : "supplier and supply, or demander and demand"}. You see the changes before they are sent.`}
            onFile={(chosen) => proposal === undefined && read(chosen)}
          />
          {reading.isBusy && <Waiting>Reading {file?.name}…</Waiting>}
          <ErrorNotice title={`Could not read ${file?.name}. Nothing was sent.`} error={reading.error} />
          {/\b(?:decimal|encoding|sheet)=/.test(reading.error?.message ?? "") && (
            <form class="settle" onSubmit={readAgain}>
              <ReadingFields />
              <button type="submit">Read it again</button>
            </form>
          )}
        </Capacities>
        <Receipts {...props} />
      </div>
      {draft.size > 0 && (
        <div class="draft">
          <span role="status">
            {faulty ? `Mend ${faulty.holding.id}` : `${counted(draft.size, "change")} not yet sent`}
          </span>
          <button type="button" onClick={() => setDraft(new Map())}>
            Discard
          </button>
          <button type="button" class="primary" disabled={faulty !== undefined} onClick={review}>
            Preview
          </button>
        </div>
      )}
      {proposal && <Preview {...props} proposal={proposal} onSent={sent} onClose={() => setProposal(undefined)} />}
    </>
  );
}

interface EditorProps {
  readonly holding: Holding;
  readonly text: string;
  readonly onEdit: (holding: Holding, text: string) => void;
  readonly onEnter: () => void;
}

function Editor({ holding, text, onEdit, onEnter }: EditorProps): VNode {
  const faultId = useId();
  const fault = text === "" ? undefined : readTyped(holding.kind, text).fault;
  // The arrows move between rows, as in a spreadsheet.
  function move(event: KeyboardEvent): void {
    const row = (event.target as HTMLElement).closest("tr");
    if (event.key === "ArrowDown") row?.nextElementSibling?.querySelector("input")?.focus();
    else if (event.key === "ArrowUp") row?.previousElementSibling?.querySelector("input")?.focus();
    else if (event.key === "Enter") onEnter();
    else return;
    event.preventDefault();
  }
  return (
    <>
      <input
        class={text === "" ? "amount" : "amount edited"}
        aria-label={`New ${AMOUNT_NAMES[holding.kind]} of ${holding.id}`}
        aria-invalid={fault !== undefined}
        aria-describedby={fault && faultId}
        autocomplete="off"
        inputMode="decimal"
        value={text}
        onInput={(event) => onEdit(holding, event.currentTarget.value)}
        onKeyDown={move}
      />
      {fault && (
        <small id={faultId} class="fault">
          {fault}
        </small>
      )}
    </>
  );
}
