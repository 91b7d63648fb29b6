import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MarketOptions, MarketPatch, MarketSummary } from "../../../client/index.ts";
import type { Settings } from "../../../lib/market/market-schema.ts";
import { TIME_ZONE } from "../../format.ts";
import { requireAmount } from "../../holdings.ts";
import { Choice, type Choices, TextField } from "../../parts/fields.tsx";
import type { DialogProps } from "../../session.tsx";
import { ChangeDialog } from "./change-dialog.tsx";

/** A market's settings as the form holds them. An empty one is not set. */
export type SettingsText = Record<"every" | "cron" | "timeZone" | "unit" | "lot" | "rule" | "agents" | "open", string>;
export type SettingsEdits = Partial<SettingsText>;

const CHOICES = {
  rule: [
    ["edge-fair", "edge-fair: even links"],
    ["egalitarian", "egalitarian: even nodes"],
  ],
  agents: [
    ["links", "links"],
    ["nodes", "suppliers and demanders"],
    ["both", "both"],
  ],
  open: [
    ["false", "only their own rows"],
    ["true", "the whole result"],
  ],
} satisfies Record<string, Choices>;

export function spellSettings(settings: Settings | MarketSummary): SettingsText {
  const { schedule, unit, lot, rule = "edge-fair", agents = "links", open = false } = settings;
  const { every = "", cron = "", timeZone = "" } = schedule ?? {};
  return { every, cron, timeZone, unit: unit ?? "", lot: lot ?? "", rule, agents, open: `${open}` };
}

/** The edits, with null for a setting that was emptied. A schedule is given whole. */
function toPatch(before: SettingsText, edits: SettingsEdits): MarketPatch {
  const { every, cron, timeZone, open, ...plain } = edits;
  const after = { ...before, ...edits };
  const schedule = after.every.trim()
    ? { every: after.every.trim() }
    : { cron: after.cron.trim(), timeZone: after.timeZone.trim() };
  return {
    ...Object.fromEntries(Object.entries(plain).map(([name, typed]) => [name, typed.trim() || null])),
    ...(edits.lot?.trim() && { lot: requireAmount("lot size", "link", edits.lot) }),
    ...(open !== undefined && { open: open === "true" }),
    ...((every ?? cron ?? timeZone) !== undefined && { schedule: schedule.cron === "" ? null : schedule }),
  };
}

/** The edits as they go with a file, which can set a setting but not empty one. */
export function toQuery(before: SettingsText, edits: SettingsEdits): MarketOptions {
  const { schedule, ...rest } = toPatch(before, edits);
  return { ...Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== null)), ...schedule };
}

interface FieldsProps {
  readonly before: SettingsText;
  readonly edits: SettingsEdits;
  readonly onChange: (edits: SettingsEdits) => void;
  readonly isUnfolded?: boolean;
}

export function SettingsFields({ before, edits, onChange, isUnfolded }: FieldsProps): VNode {
  const values = { ...before, ...edits };
  // A schedule is an interval or a cron pattern, so typing one empties the other.
  const implied: Partial<Record<keyof SettingsText, SettingsEdits>> = {
    every: { cron: "", timeZone: "" },
    cron: { every: "", timeZone: values.timeZone || TIME_ZONE },
  };
  const bind = (name: keyof SettingsText): { value: string; onChange: (value: string) => void } => ({
    value: values[name],
    onChange: (value) => onChange({ ...edits, ...implied[name], [name]: value }),
  });
  return (
    <>
      <div class="fields">
        <TextField label="Clear every" hint="such as 15 minutes" {...bind("every")} />
        <TextField label="Unit" hint="such as TEU" {...bind("unit")} />
        <TextField label="Lot size" hint="such as 1" {...bind("lot")} />
      </div>
      <details open={isUnfolded}>
        <summary>Rule, privacy and cron</summary>
        <div class="fields">
          <Choice label="Rule" choices={CHOICES.rule} {...bind("rule")} />
          <Choice label="Who reports" choices={CHOICES.agents} {...bind("agents")} />
          <Choice label="Operators see" choices={CHOICES.open} {...bind("open")} />
          <TextField label="Clear by cron" hint="such as 0 6 * * 1-5" {...bind("cron")} />
          <TextField label="Cron's time zone" hint="such as Europe/Berlin" {...bind("timeZone")} />
        </div>
      </details>
    </>
  );
}

export function ChangeSettings(props: DialogProps): VNode {
  const [before] = useState(spellSettings(props.market));
  const [edits, setEdits] = useState<SettingsEdits>({});
  return (
    <ChangeDialog
      {...props}
      title="Settings"
      isBlocked={Object.keys(edits).length === 0}
      apply={(options) => props.calls.patch(toPatch(before, edits), options)}
    >
      <SettingsFields before={before} edits={edits} onChange={setEdits} isUnfolded />
      <small>With no interval and no cron pattern, a gate closes only when you clear.</small>
    </ChangeDialog>
  );
}
