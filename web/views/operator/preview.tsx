import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";
import { randomKey } from "../../../client/report-parts.ts";
import { counted, withCommas } from "../../../lib/support/text.ts";
import { formatTime, toNumber, withUnit } from "../../format.ts";
import { AGENT_WORDS, makeHoldingKey } from "../../holdings.ts";
import { Dialog } from "../../parts/dialog.tsx";
import { TimeField } from "../../parts/fields.tsx";
import { Amount, Name, Period } from "../../parts/figures.tsx";
import { Badge, Notes } from "../../parts/states.tsx";
import { PagedTable, paginate } from "../../parts/table.tsx";
import type { DialogProps, MarketProps } from "../../session.ts";
import { isDated, isFarOff, type Proposal, type ProposedRow, readTypedTime, sendRows } from "./proposal.ts";

export interface SendingProps extends DialogProps {
  readonly onSent: (proposal: Proposal, warnings: string[]) => void;
}

interface Props extends SendingProps {
  readonly title: string;
  /** Undefined while a file is being read, or is refused. */
  readonly proposal: Proposal | undefined;
  readonly children?: ComponentChildren;
}

export function Preview({ title, proposal, onSent, onClose, children, ...props }: Props): VNode {
  const attempt = useMemo(randomKey, [proposal]);

  async function send(form: FormData): Promise<void> {
    if (proposal === undefined) return;
    const effectiveAt = (await readTypedTime(form.get("effectiveAt") as string | null)) ?? proposal.effectiveAt;
    const expiresAt = (await readTypedTime(form.get("expiresAt") as string | null)) ?? proposal.expiresAt;
    onSent(proposal, await sendRows(props.calls, proposal.rows, { effectiveAt, expiresAt }, attempt));
  }

  return (
    <Dialog
      title={title}
      isWide={children !== undefined}
      confirm={{ label: "Submit report", work: send, isBlocked: !proposal }}
      onClose={onClose}
    >
      {proposal && <Changes key={attempt} {...props} proposal={proposal} />}
      <PlanAhead isOffered={proposal !== undefined && !proposal.rows.some(isDated)} />
      {children}
    </Dialog>
  );
}

function Changes({ market, proposal }: MarketProps & { proposal: Proposal }): VNode {
  const { rows, untouched = 0, effectiveAt, expiresAt } = proposal;
  const { far, changed, same } = useMemo(() => {
    const near = rows.filter((row) => !isFarOff(row));
    const isSame = (row: ProposedRow): boolean => row.amount === row.holding.amount && !isDated(row);
    return { far: rows.filter(isFarOff), changed: near.filter((row) => !isSame(row)), same: near.filter(isSame) };
  }, [rows]);
  const isCalendar = rows.some(isDated);
  return (
    <>
      <p>
        <strong>{counted(far.length + changed.length, "change")}</strong>
        {same.length > 0 && `, ${withCommas(same.length)} the same as now`}
        {untouched > 0 && `, ${withCommas(untouched)} not in the file and left alone`}.
        {effectiveAt && ` The file has it take effect at ${formatTime(effectiveAt)}.`}
        {expiresAt && ` The file has it expire at ${formatTime(expiresAt)}.`}
      </p>
      <Notes notes={proposal.notes} />
      <PagedTable<ProposedRow>
        what="the changes"
        fetchPage={paginate([...far, ...changed, ...same])}
        count={rows.length}
        rowsInPage={8}
        rowKey={(row) => `${row.effectiveAt} ${row.expiresAt} ${makeHoldingKey(row.holding)}`}
        empty={null}
        columns={[
          { title: AGENT_WORDS[market.agents].one, cell: ({ holding }) => <Name of={holding} /> },
          { title: withUnit("Now", market), cell: ({ holding }) => <Amount value={holding.amount} />, kind: "number" },
          { title: withUnit("New", market), cell: ({ amount }) => <strong>{amount}</strong>, kind: "number" },
          { title: "Change", cell: (row) => <Change {...row} /> },
          isCalendar && { title: "When", cell: (row) => <Period {...row} />, kind: "wide" },
        ]}
      />
      {far.length > 0 && (
        <label class="tick notice warning">
          <input type="checkbox" required />
          {far.length === 1 ? "One amount is" : `${withCommas(far.length)} amounts are`} far from the last. I have
          looked again, and mean it.
        </label>
      )}
    </>
  );
}

/** Hidden rather than removed, so that a typed date survives when the file is read again. */
function PlanAhead({ isOffered }: { isOffered: boolean }): VNode {
  return (
    <details hidden={!isOffered}>
      <summary>Plan ahead, as for an outage</summary>
      <div class="fields">
        <TimeField label="Takes effect at" name="effectiveAt" disabled={!isOffered} />
        <TimeField label="Expires at" name="expiresAt" disabled={!isOffered} />
      </div>
      <small>Once it expires, whatever held before holds again.</small>
    </details>
  );
}

function Change(row: ProposedRow): VNode {
  const { amount, holding } = row;
  if (amount === holding.amount) return <span class="muted">Same</span>;
  if (holding.amount === null) return <Badge tone="full">First report</Badge>;
  const ratio = toNumber(amount) / toNumber(holding.amount);
  const times = withCommas(Math.round(Math.max(ratio, 1 / ratio)));
  if (isFarOff(row))
    return <Badge tone="bad">{ratio > 1 ? `↑ ${times} times as much` : `↓ ${times} times less`}</Badge>;
  return ratio > 1 ? <Badge tone="full">↑ Up</Badge> : <Badge tone="cut">↓ Down</Badge>;
}
