// A market from a file: a new one, or the next version of one.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { NetworkClient } from "../../../client/client.ts";
import type { Client, MarketChange, MarketSummary } from "../../../client/index.ts";
import type { PatchOptions } from "../../../client/options.ts";
import type { ReadingChoices } from "../../../lib/files/options.ts";
import { limits } from "../../../lib/limits.ts";
import { counted, quote } from "../../../lib/support/text.ts";
import { inBackground } from "../../background.ts";
import { readBytes } from "../../files.ts";
import type { Agents } from "../../holdings.ts";
import { useLoad } from "../../hooks.ts";
import { Dialog } from "../../parts/dialog.tsx";
import { FILE_TYPES, FileDrop } from "../../parts/file-drop.tsx";
import { FileReading } from "../../parts/file-reading.tsx";
import { ErrorNotice, Notes, Waiting } from "../../parts/states.tsx";
import type { DialogProps } from "../../session.tsx";
import { ChangeDialog } from "./change-dialog.tsx";
import { type SettingsEdits, SettingsFields, spellSettings, toQuery } from "./settings.tsx";
import { NextGates, Warnings } from "./warnings.tsx";

interface MarketFile {
  readonly fields: VNode;
  readonly isRead: boolean;
  readonly put: (calls: NetworkClient, options: PatchOptions) => Promise<MarketChange>;
}

interface Source {
  readonly file?: File;
  readonly nodes?: File;
  readonly choices: ReadingChoices;
}

/** The browser reads the file to show it. The service is then sent the same file, with the same choices. */
function useMarketFile(current?: MarketSummary): MarketFile {
  const [source, setSource] = useState<Source>({ choices: {} });
  const [edits, setEdits] = useState<SettingsEdits>({});
  const { file, nodes, choices } = source;
  // Where nodes report, a table may leave their amounts out.
  const settings = {
    defaults: { agents: current?.agents },
    overrides: edits.agents ? { agents: edits.agents as Agents } : {},
  };
  const load = useLoad(
    async (signal) =>
      file && { source, ...(await inBackground(signal, "readMarket", file, nodes, { ...choices, settings })) },
    [source, edits.agents],
  );
  const { value: market, tables = [], notes, offered = [], refusal } = load.value ?? {};
  const isCurrent = load.value?.source === source;
  const error = load.error ?? (isCurrent && refusal !== undefined ? new Error(refusal) : undefined);
  // A table holds no settings, so the market keeps its own.
  const before = spellSettings((market?.isTable === false ? market.settings : current) ?? {});

  async function put(calls: NetworkClient, options: PatchOptions): Promise<MarketChange> {
    const second = nodes && (await readBytes(nodes));
    return calls.put(await readBytes(file as File), {
      ...choices,
      nodes: second,
      ...toQuery(before, edits),
      ...options,
    });
  }

  const fields = (
    <>
      <FileDrop
        label={file?.name ?? "Drop the market's file here, or choose it"}
        hint="xlsx, CSV, TSV, JSON or DIMACS: a table of links with or without one of nodes, or a matrix."
        onFile={(chosen) => setSource({ file: chosen, nodes, choices: {} })}
      />
      {file && !nodes && market?.isTable !== false && (
        <label class="tick wraps">
          A second file, of nodes
          <input
            type="file"
            accept={FILE_TYPES}
            onChange={(event) => setSource({ ...source, nodes: event.currentTarget.files?.[0] })}
          />
        </label>
      )}
      {nodes && (
        <p>
          The nodes are read from <strong>{nodes.name}</strong>.{" "}
          <button type="button" class="as-link" onClick={() => setSource({ ...source, nodes: undefined })}>
            Leave it out
          </button>
        </p>
      )}
      {file && !isCurrent && !error && <Waiting>Reading {file.name}…</Waiting>}
      <ErrorNotice title={`Could not read ${file?.name}`} error={error} />
      {isCurrent && market && (
        <p class="notice focus" role="status">
          Read as {market.summary}.
        </p>
      )}
      {isCurrent && <Notes notes={notes} />}
      {load.value && market?.isTable !== false && (
        <FileReading
          of="market"
          tables={tables}
          key={file}
          offered={offered}
          choices={choices}
          onChange={(chosen) => setSource({ ...source, choices: chosen })}
        />
      )}
      <SettingsFields before={before} edits={edits} onChange={setEdits} />
    </>
  );
  return { fields, isRead: isCurrent && market !== undefined, put };
}

export function UpdateMarket(props: DialogProps): VNode {
  const { fields, isRead, put } = useMarketFile(props.market);
  return (
    <ChangeDialog
      {...props}
      title="Update from a file"
      isWide
      isBlocked={!isRead}
      apply={(options) => put(props.calls, options)}
    >
      <p class="muted">The file replaces all links and nodes, from the next gate. You see what that would do first.</p>
      {fields}
    </ChangeDialog>
  );
}

interface NewMarketProps {
  readonly client: Client;
  readonly onSaved: (market: string) => void;
  readonly onClose: () => void;
}

export function NewMarket({ client, onSaved, onClose }: NewMarketProps): VNode {
  const { fields, isRead, put } = useMarketFile();
  const [saved, setSaved] = useState<MarketChange>();

  async function create(form: FormData): Promise<void> {
    const name = (form.get("name") as string).trim();
    const change = await put(client.network(name), { ifVersion: 0 }).catch((error) => {
      if (error.status !== 412) throw error;
      throw new Error(`there is a market ${quote(name)} already; choose another name, or open it and update it`);
    });
    if (change.warnings?.length || change.nextGate) setSaved(change);
    else onSaved(change.id);
  }

  if (saved !== undefined) {
    return (
      <Dialog title={`Saved, with ${counted(saved.counts.links, "link")}`} onClose={() => onSaved(saved.id)}>
        <Warnings {...saved} />
        <NextGates {...saved} verb="are" />
      </Dialog>
    );
  }
  return (
    <Dialog
      title="New market"
      isWide
      confirm={{ label: "Create market", work: create, isBlocked: !isRead, staysOpen: true }}
      onClose={onClose}
    >
      <label>
        Name
        <input name="name" required maxLength={limits.idLength} />
      </label>
      {fields}
    </Dialog>
  );
}
