import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Client, MarketSummary, ServiceError } from "../../client/index.ts";
import { RULES } from "../../lib/legacy/market/market.ts";
import { limits } from "../../lib/limits.ts";
import { counted, quote } from "../../lib/support/text.ts";
import { Dialog } from "../parts/dialog.tsx";
import { FileDrop, filledFields, ReadingFields } from "../parts/file-drop.tsx";
import { Notes } from "../parts/states.tsx";

interface Props {
  readonly client: Client;
  /** The market to replace, whose settings the form starts from. */
  readonly current?: MarketSummary;
  readonly onSaved: (market: string) => void;
  readonly onClose: () => void;
}

export function MarketForm({ client, current, onSaved, onClose }: Props): VNode {
  const [file, setFile] = useState<File>();
  const [warned, setWarned] = useState<MarketSummary>();
  const saved = useRef<MarketSummary | undefined>(undefined);

  async function save(form: FormData): Promise<void> {
    const { name = current?.id ?? "", ...options } = filledFields(form);
    if (file === undefined) throw new Error("choose the market's file");
    const calls = client.market(name);
    if (current === undefined && (await exists(calls.get()))) {
      throw new Error(`there is a market ${quote(name)} already; choose another name, or open it and update it`);
    }
    saved.current = await calls.put(new Uint8Array(await file.arrayBuffer()), options);
  }

  function finish(): void {
    if (saved.current !== undefined) onSaved(saved.current.id);
    onClose();
  }

  if (warned !== undefined) {
    return (
      <Dialog key="warnings" title={`Saved, with ${counted(warned.counts.links, "link")}`} onClose={finish}>
        <Notes notes={warned.warnings} />
      </Dialog>
    );
  }
  return (
    <Dialog
      title={current ? "Update the market" : "New market"}
      confirm={{ label: current ? "Save new version" : "Create market", work: save }}
      onClose={() => (saved.current?.warnings?.length ? setWarned(saved.current) : finish())}
    >
      {current ? (
        <p class="muted">
          The file replaces the whole market, from the next gate. With a table, an empty field keeps its setting.
        </p>
      ) : (
        <label>
          Name
          <input name="name" required maxLength={limits.idLength} />
        </label>
      )}
      <FileDrop
        label={file?.name ?? "Drop the market's file here, or choose it"}
        hint="xlsx, CSV, TSV or JSON. One row a link: id, from, to, capacity, supply, demand, operator."
        onFile={setFile}
      />
      <div class="fields">
        <Field label="Clear every" name="every" value={current?.schedule?.every} example="15m" />
        <Field label="Unit" name="unit" value={current?.unit} example="TEU" />
        <Field label="Lot size" name="lot" value={current?.lot} example="1" />
      </div>
      <details>
        <summary>Rule, privacy and cron</summary>
        <div class="fields">
          <Choice label="Rule" name="rule" value={current?.rule} choices={RULES.map((rule) => [rule, rule])} />
          <Choice label="Who reports" name="agents" value={current?.agents} choices={AGENTS} />
          <Choice label="Operators see" name="open" value={current && `${current.open}`} choices={OPENNESS} />
          <Field label="Clear by cron" name="cron" value={current?.schedule?.cron} example="0 6 * * 1-5" />
          <Field label="Time zone" name="timeZone" value={current?.schedule?.timeZone} example="Europe/Berlin" />
        </div>
      </details>
      <details>
        <summary>How to read the file</summary>
        <ReadingFields />
      </details>
    </Dialog>
  );
}

const AGENTS = [
  ["links", "links"],
  ["nodes", "suppliers and demanders"],
];
const OPENNESS = [
  ["false", "only their own rows"],
  ["true", "the whole result"],
];

function exists(lookUp: Promise<unknown>): Promise<boolean> {
  return lookUp.then(
    () => true,
    (error: ServiceError) => (error.status === 404 ? false : Promise.reject(error)),
  );
}

interface FieldProps {
  readonly label: string;
  readonly name: string;
  readonly value?: string | null;
}

function Field({ label, name, value, example }: FieldProps & { example: string }): VNode {
  return (
    <label>
      {label}
      <input name={name} defaultValue={value ?? ""} placeholder={`such as ${example}`} />
    </label>
  );
}

function Choice({ label, name, value, choices }: FieldProps & { choices: string[][] }): VNode {
  const [chosen, setChosen] = useState(value ?? "");
  return (
    <label>
      {label}
      <select name={name} value={chosen} onChange={(event) => setChosen(event.currentTarget.value)}>
        {[["", "default"], ...choices].map(([choice, words]) => (
          <option key={choice} value={choice}>
            {words}
          </option>
        ))}
      </select>
    </label>
  );
}
