import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Receipt } from "../../client/index.ts";
import { randomKey } from "../../client/report-parts.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import { formatTime, toNumber } from "../format.ts";
import { type Holding, makeHoldingKey, toReportRow } from "../holdings.ts";
import { Dialog } from "../parts/dialog.tsx";
import { Amount, Name } from "../parts/figures.tsx";
import { filledFields } from "../parts/file-drop.tsx";
import { Badge, Notes } from "../parts/states.tsx";
import { PagedTable, paginate } from "../parts/table.tsx";
import { type MarketProps, withUnit } from "./context.ts";

interface Row {
  readonly holding: Holding;
  readonly amount: string;
}

/** A report that is about to be sent. All but the rows comes from a file. */
export interface Proposal {
  readonly rows: readonly Row[];
  readonly file?: string;
  readonly notes?: readonly string[];
  /** How many of the operator's holdings the file leaves out. */
  readonly untouched?: number;
  readonly effectiveAt?: string;
  readonly expiresAt?: string;
}

interface Props extends MarketProps {
  readonly proposal: Proposal;
  readonly onSent: (warnings: string[]) => void;
  readonly onClose: () => void;
}

/** A slip of a digit or a decimal mark changes an amount this many times over. */
const SUSPECT_FACTOR = 10;

export function Preview({ calls, market, proposal, onSent, onClose }: Props): VNode {
  const { rows, file, untouched = 0, effectiveAt, expiresAt } = proposal;
  const ordered = useMemo(() => rows.toSorted((a, b) => weigh(b) - weigh(a)), [rows]);
  const changes = useMemo(() => rows.filter((row) => weigh(row) > 0).length, [rows]);
  // One key for this preview: a second press after a lost reply then reports nothing twice.
  const attempt = useMemo(randomKey, [rows]);

  async function send(form: FormData): Promise<void> {
    const typed = Object.entries(filledFields(form)).map(([name, time]) => [name, new Date(time).toISOString()]);
    const dates = { effectiveAt, expiresAt, ...Object.fromEntries(typed) };
    const options = { ...dates, idempotencyKey: [attempt, dates.effectiveAt, dates.expiresAt].join("_") };
    const receipts: Receipt[] = [];
    try {
      const reports = rows.map(({ holding, amount }) => toReportRow(holding, amount));
      for await (const receipt of calls.reportInParts(reports, options)) receipts.push(receipt);
    } catch (error) {
      const taken = receipts.reduce((sum, receipt) => sum + receipt.rows, 0);
      if (taken === 0) throw error;
      throw new Error(
        `${(error as Error).message}\nthe first ${counted(taken, "row")} were taken; submit again for the rest`,
      );
    }
    onSent([...new Set(receipts.flatMap(({ warnings = [] }) => warnings))]);
  }

  return (
    <Dialog
      title={file ? `Preview of ${file}` : "Preview"}
      confirm={{ label: "Submit report", work: send }}
      onClose={onClose}
    >
      <p>
        <strong>{counted(changes, "change")}</strong>
        {changes < rows.length && `, ${withCommas(rows.length - changes)} the same as now`}
        {untouched > 0 && `, ${withCommas(untouched)} not in the file and left alone`}.
        {effectiveAt && ` The file has it take effect at ${formatTime(effectiveAt)}.`}
        {expiresAt && ` The file has it expire at ${formatTime(expiresAt)}.`}
      </p>
      <Notes notes={proposal.notes} />
      <PagedTable<Row>
        what="the changes"
        fetchPage={paginate(ordered, (row) => row)}
        count={rows.length}
        rowsInPage={8}
        rowKey={({ holding }) => makeHoldingKey(holding)}
        empty={null}
        columns={[
          { title: market.agents === "links" ? "Link" : "Node", cell: ({ holding }) => <Name of={holding} /> },
          { title: withUnit("Now", market), cell: ({ holding }) => <Amount value={holding.amount} />, kind: "number" },
          { title: withUnit("New", market), cell: ({ amount }) => <strong>{amount}</strong>, kind: "number" },
          { title: "Change", cell: (row) => <Change {...row} /> },
        ]}
      />
      <details>
        <summary>Plan ahead, as for an outage</summary>
        <div class="fields">
          <label>
            Takes effect at
            <input name="effectiveAt" type="datetime-local" />
          </label>
          <label>
            Expires at
            <input name="expiresAt" type="datetime-local" />
          </label>
        </div>
        <small>In this device's time zone. Once it expires, whatever held before holds again.</small>
      </details>
    </Dialog>
  );
}

/** 0 for no change, 1 for a change, and 2 for one that may be a slip. */
function weigh({ holding, amount }: Row): number {
  if (amount === holding.amount) return 0;
  const ratio = toNumber(amount) / toNumber(holding.amount);
  return ratio > 0 && Number.isFinite(ratio) && Math.max(ratio, 1 / ratio) >= SUSPECT_FACTOR ? 2 : 1;
}

function Change(row: Row): VNode {
  const [weight, isUp] = [weigh(row), toNumber(row.amount) > toNumber(row.holding.amount)];
  if (weight === 0) return <span class="muted">Same</span>;
  if (weight === 2) return <Badge tone="bad">{isUp ? "Up" : "Down"} tenfold or more</Badge>;
  if (row.holding.amount === null) return <Badge tone="full">First report</Badge>;
  return isUp ? <Badge tone="full">↑ Up</Badge> : <Badge tone="cut">↓ Down</Badge>;
}
