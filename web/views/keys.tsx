import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Key, NewKey } from "../../client/index.ts";
import { formatTime } from "../format.ts";
import { Dialog } from "../parts/dialog.tsx";
import { Card } from "../parts/figures.tsx";
import { ActionButton, Badge, Empty, Notes } from "../parts/states.tsx";
import { PagedTable } from "../parts/table.tsx";
import { signInLink } from "../session.ts";
import type { MarketProps } from "./context.ts";

function nameHolder({ operator }: Key): string {
  return operator ?? "an auditor";
}

export function Keys({ calls, market, refresh }: MarketProps): VNode {
  const [issued, setIssued] = useState<NewKey>();
  const [doomed, setDoomed] = useState<Key>();
  const issue = (): Promise<void> => calls.issueAuditorKey().then(setIssued).then(refresh);
  return (
    <Card title="Keys" tools={<ActionButton work={issue}>Issue auditor's key</ActionButton>}>
      <PagedTable
        what="the keys"
        fetchPage={calls.keys().page}
        pulse={market}
        rowKey={({ id }) => id}
        empty={<Empty title="No keys yet">Issue an operator's key under Operators.</Empty>}
        columns={[
          {
            title: "Holder",
            cell: ({ id, operator }) => (
              <>
                {operator ?? <em>Auditor</em>}
                <small>{id}</small>
              </>
            ),
          },
          { title: "Issued", cell: ({ createdAt }) => formatTime(createdAt) },
          {
            title: "State",
            cell: ({ active, endsAt }) => (
              <Badge tone={active ? "good" : "plain"}>
                {endsAt === null ? "Active" : `${active ? "Ends" : "Ended"} ${formatTime(endsAt)}`}
              </Badge>
            ),
          },
          {
            title: "Revoke",
            cell: (key) =>
              key.active && (
                <button
                  type="button"
                  aria-label={`Revoke key ${key.id} of ${nameHolder(key)}`}
                  onClick={() => setDoomed(key)}
                >
                  Revoke
                </button>
              ),
            kind: "actions",
          },
        ]}
      />
      {issued && <IssuedKey issued={issued} onClose={() => setIssued(undefined)} />}
      {doomed && (
        <Dialog
          title={`Revoke this key of ${nameHolder(doomed)}?`}
          confirm={{ label: "Revoke key", work: () => calls.revokeKey(doomed.id).then(refresh) }}
          onClose={() => setDoomed(undefined)}
        >
          <p>It stops working for good. Reports that were sent with it still count.</p>
        </Dialog>
      )}
    </Card>
  );
}

export function IssuedKey({ issued, onClose }: { issued: NewKey; onClose: () => void }): VNode {
  return (
    <Dialog title={`Key for ${nameHolder(issued)}`} onClose={onClose}>
      <p>It is shown this once. Whoever has the key or the link can act as its holder, so send it by a safe way.</p>
      <Notes notes={issued.warnings} />
      <Copyable label="Key" text={issued.key} />
      <Copyable label="Sign-in link" text={signInLink(issued.key)} />
    </Dialog>
  );
}

function Copyable({ label, text }: { label: string; text: string }): VNode {
  const [isCopied, setCopied] = useState(false);
  return (
    <div class="copyable">
      <label>
        {label}
        <input readOnly value={text} onFocus={(event) => event.currentTarget.select()} />
      </label>
      <ActionButton work={async () => navigator.clipboard.writeText(text).then(() => setCopied(true))}>
        {isCopied ? "Copied" : "Copy"} <span class="unseen">{label}</span>
      </ActionButton>
    </div>
  );
}
