import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { MarketPatch } from "../../../client/index.ts";
import { listTerms, type Terms } from "../../../lib/market/fields.ts";
import { sentenceCase } from "../../format.ts";
import { AMOUNT_NAMES, type Holding, requireAmount } from "../../holdings.ts";
import { TextField, Tick } from "../../parts/fields.tsx";
import type { DialogProps } from "../../session.tsx";
import { ChangeDialog } from "./change-dialog.tsx";

/** Changes one link or node of the market. */
export function ChangeRow({ holding, ...props }: DialogProps & { holding: Holding }): VNode {
  const { kind, id, operator, report } = holding;
  const [edits, setEdits] = useState<Record<string, string>>({});
  const [isRemoved, setRemoved] = useState(false);
  const amountName = AMOUNT_NAMES[kind];
  const terms = kind === "link" ? listTerms(kind).filter(({ type, since }) => type === "number" && !since) : [];
  const fields = [
    // Where a report holds, the service lists its amount and not the market's own, so the field starts empty.
    { name: amountName, title: amountName, value: report === null ? holding.amount : "" },
    ...terms.map((term) => ({ ...term, value: (holding as Terms)[term.name]?.toString() })),
    { name: "operator", title: "operator", value: operator },
  ];

  function readEdit(field: string, typed: string): string | null {
    if (typed.trim() === "") return null;
    return field === "operator" ? typed.trim() : requireAmount(field, kind, typed);
  }

  function makePatch(): MarketPatch {
    const values = Object.entries(edits).map(([field, typed]) => [field, readEdit(field, typed)]);
    const list = "node" in holding ? "nodes" : `${kind}s`;
    return { [list]: [isRemoved ? { id, remove: true } : { id, ...Object.fromEntries(values) }] };
  }

  return (
    <ChangeDialog
      {...props}
      title={`Change ${id}`}
      isBlocked={!isRemoved && Object.keys(edits).length === 0}
      apply={async (options) => props.calls.patch(makePatch(), options)}
    >
      {report !== null && (
        <p class="muted">
          Its operator's report of {holding.amount} holds. The market's own {amountName} counts only where no report
          does.
        </p>
      )}
      <div class="fields">
        {fields.map(({ name, title, value }) => (
          <TextField
            key={name}
            label={sentenceCase(title)}
            value={edits[name] ?? value}
            onChange={(typed) => setEdits({ ...edits, [name]: typed })}
          />
        ))}
      </div>
      <Tick label="Remove it from the market" checked={isRemoved} onChange={setRemoved} />
    </ChangeDialog>
  );
}
