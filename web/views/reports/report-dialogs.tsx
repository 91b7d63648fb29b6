import type { VNode } from "preact";
import type { Report } from "../../../client/index.ts";
import { describeRow, type ParsedRow } from "../../../lib/files/report-rows.ts";
import { formatTime } from "../../format.ts";
import { AGENT_WORDS, AMOUNT_NAMES, makeHoldingKey } from "../../holdings.ts";
import { Dialog } from "../../parts/dialog.tsx";
import { Period } from "../../parts/figures.tsx";
import { ActionButton } from "../../parts/states.tsx";
import { PagedTable } from "../../parts/table.tsx";
import type { DialogProps } from "../../session.ts";

const STANDING: Report["status"][] = ["queued", "stored", "counted"];

/** What a report said. */
export function ReportRows({
  session,
  calls,
  market,
  refresh,
  report,
  onClose,
}: DialogProps & { report: Report }): VNode {
  const { id, operator, acceptedAt, effectiveAt, expiresAt, status } = report;
  const words = AGENT_WORDS[market.agents];
  const showAmount = (row: ParsedRow): string => {
    const { kind, amount } = describeRow(row);
    return kind === "link" ? amount : `${AMOUNT_NAMES[kind]} ${amount}`;
  };
  return (
    <Dialog title={`Report of ${formatTime(acceptedAt)}`} onClose={onClose}>
      <p class="muted">
        {id}, from <bdi>{operator}</bdi>
      </p>
      <PagedTable<ParsedRow>
        what="the report's rows"
        fetchPage={calls.reportRows(id).page}
        count={report.rows}
        rowsInPage={10}
        rowKey={(row) => `${row.effectiveAt} ${row.expiresAt} ${makeHoldingKey(describeRow(row))}`}
        empty={null}
        columns={[
          { title: words.one, cell: (row) => <bdi>{describeRow(row).id}</bdi> },
          { title: words.amount, cell: showAmount, kind: "number" },
          {
            title: "When",
            cell: (row) => (
              <Period effectiveAt={row.effectiveAt ?? effectiveAt} expiresAt={row.expiresAt ?? expiresAt} />
            ),
            kind: "wide",
          },
        ]}
      />
      {session.caller.role !== "auditor" && STANDING.includes(status) && (
        <div class="tools">
          <ActionButton work={() => calls.withdrawReport(id).then(refresh).then(onClose)}>
            Withdraw this report
          </ActionButton>
          <small>From the next gate it is as if it had not been sent.</small>
        </div>
      )}
    </Dialog>
  );
}

/** Without an `id` it asks for one. */
export function DiscardReport({ calls, refresh, id, onClose }: DialogProps & { id: string | undefined }): VNode {
  const discard = (form: FormData): Promise<void> =>
    calls.discardReport(id ?? (form.get("id") as string).trim()).then(refresh);
  return (
    <Dialog
      title={id ? `Discard report ${id}?` : "Discard a report"}
      confirm={{ label: "Discard report", work: discard }}
      onClose={onClose}
    >
      <p>
        Rounds wait for a report that is stuck in the queue, or damaged. Once discarded it never counts, so ask its
        operator to send it again.
      </p>
      {id === undefined && (
        <label>
          The report that the round names
          <input name="id" required placeholder="such as r7" autocomplete="off" autofocus />
        </label>
      )}
    </Dialog>
  );
}
