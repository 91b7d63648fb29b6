import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Key, NewKey } from "../../../client/index.ts";
import { makeSignInLink } from "../../accounts.ts";
import { formatTime } from "../../format.ts";
import { Dialog } from "../../parts/dialog.tsx";
import { Choice, Copyable } from "../../parts/fields.tsx";
import { Card } from "../../parts/figures.tsx";
import { ActionButton, Badge, Empty, Notes } from "../../parts/states.tsx";
import { PagedTable } from "../../parts/table.tsx";
import type { MarketProps } from "../../session.ts";

function nameHolder({ operator }: Key): string {
  return operator ?? "an auditor";
}

export function Keys({ session, calls, market, refresh }: MarketProps): VNode {
  const [issued, setIssued] = useState<NewKey>();
  const [doomed, setDoomed] = useState<Key>();
  const [rotated, setRotated] = useState<Key>();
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
            title: "More",
            cell: (key) =>
              key.active && (
                <>
                  {key.endsAt === null && (
                    <button
                      type="button"
                      aria-label={`Rotate key ${key.id} of ${nameHolder(key)}`}
                      onClick={() => setRotated(key)}
                    >
                      Rotate
                    </button>
                  )}
                  <button
                    type="button"
                    aria-label={`Revoke key ${key.id} of ${nameHolder(key)}`}
                    onClick={() => setDoomed(key)}
                  >
                    Revoke
                  </button>
                </>
              ),
            kind: "actions",
          },
        ]}
      />
      <Copyable label="The house's public key, which checks rounds and receipts" text={session.publicKey} />
      {rotated && (
        <RotateKey
          old={rotated}
          rotate={(graceSeconds) => calls.rotateKey(rotated.id, { graceSeconds }).then(setIssued).then(refresh)}
          onClose={() => setRotated(undefined)}
        />
      )}
      {issued && !rotated && <IssuedKey issued={issued} onClose={() => setIssued(undefined)} />}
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
      <Copyable label="Sign-in link" text={makeSignInLink(issued.key)} />
    </Dialog>
  );
}

const GRACES = [
  ["0", "at once"],
  ["3600", "in an hour"],
  ["86400", "in a day"],
  ["604800", "in a week"],
] as const;

function RotateKey({
  old,
  rotate,
  onClose,
}: {
  old: Key;
  rotate: (graceSeconds: number) => Promise<void>;
  onClose: () => void;
}): VNode {
  const [grace, setGrace] = useState("86400");
  return (
    <Dialog
      title={`Rotate this key of ${nameHolder(old)}?`}
      confirm={{ label: "Rotate key", work: () => rotate(Number(grace)) }}
      onClose={onClose}
    >
      <p>Its holder gets a new key, and has until the old one stops to change over.</p>
      <Choice label="The old key stops" choices={GRACES} value={grace} onChange={setGrace} />
    </Dialog>
  );
}
