import { zipSync } from "fflate";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Report } from "../../../client/index.ts";
import { counted } from "../../../lib/support/text.ts";
import { download, downloadJson, toBlob } from "../../files.ts";
import { formatTime } from "../../format.ts";
import { Card } from "../../parts/figures.tsx";
import { ActionButton, Badge, Empty, type Tone } from "../../parts/states.tsx";
import { PagedTable } from "../../parts/table.tsx";
import { formatHref } from "../../place.ts";
import type { MarketProps } from "../../session.ts";
import { DiscardReport, ReportRows } from "./report-dialogs.tsx";

const STATES: Record<Report["status"], readonly [Tone, string]> = {
  queued: ["full", "Accepted"],
  stored: ["full", "Accepted"],
  counted: ["good", "Counted"],
  expired: ["plain", "Expired"],
  discarded: ["bad", "Discarded"],
  withdrawn: ["plain", "Withdrawn"],
  lapsed: ["bad", "Lapsed"],
};

/** A report's id can recur after the service is restored from a copy, so the name has its time too. */
function nameReceipt({ id, acceptedAt, withdrawnAt }: Report): string {
  return `receipt-${id}-${acceptedAt.replaceAll(":", "")}${withdrawnAt ? "-withdrawn" : ""}`;
}

/** The reports that were sent. A brief list has the latest few, beside the operator's fields. */
export function Receipts({ isBrief = false, ...props }: MarketProps & { isBrief?: boolean }): VNode {
  const { session, calls, market } = props;
  const { role } = session.caller;
  const [opened, setOpened] = useState<Report>();
  const [stuck, setStuck] = useState<Report>();

  async function saveAll(): Promise<void> {
    const files: Record<string, Uint8Array> = {};
    for await (const report of calls.reports()) {
      if (report.status === "discarded") continue;
      // The host may have removed the rows of the oldest reports.
      const receipt = await calls
        .receipt(report.id)
        .catch((error) => (error.status === 410 ? undefined : Promise.reject(error)));
      if (receipt) files[`${nameReceipt(report)}.json`] = new TextEncoder().encode(JSON.stringify(receipt));
    }
    download(`${market.id}-receipts.zip`, toBlob([zipSync(files)]));
  }

  function showOutcome({ status, round, effectiveAt, acceptedAt, withdrawnAt }: Report): VNode | string {
    if (withdrawnAt) return formatTime(withdrawnAt);
    if (status === "lapsed") return "a new version of the market dropped its rows";
    if (round !== null) {
      return (
        <a href={formatHref({ market: market.id, view: role === "operator" ? "allocations" : "network", round })}>
          See the round
        </a>
      );
    }
    if (status === "expired") return "before any gate";
    if (status === "discarded") return "lost: send it again";
    return effectiveAt > acceptedAt ? `counts from ${formatTime(effectiveAt)}` : "counts in the next round";
  }

  const showActions = (report: Report): VNode => (
    <span class="links">
      <button
        type="button"
        class="as-link"
        aria-label={`${counted(report.rows, "row")} of ${report.id}`}
        onClick={() => setOpened(report)}
      >
        {counted(report.rows, "row")}
      </button>
      <ActionButton
        isLink
        label={`Receipt of ${report.id}`}
        work={async () => downloadJson(nameReceipt(report), await calls.receipt(report.id))}
      >
        Receipt
      </ActionButton>
      {role === "admin" && report.status === "queued" && (
        <button type="button" class="as-link" aria-label={`Discard ${report.id}`} onClick={() => setStuck(report)}>
          Discard
        </button>
      )}
    </span>
  );

  return (
    <Card
      title={role === "operator" ? "Your receipts" : "Reports"}
      tools={role === "operator" && !isBrief && <ActionButton work={saveAll}>Download all receipts</ActionButton>}
    >
      <div class={isBrief ? "brief" : undefined} aria-live={isBrief ? "polite" : undefined}>
        <PagedTable
          what="the reports"
          fetchPage={calls.reports().page}
          pulse={market}
          rowsInPage={isBrief ? 5 : undefined}
          rowKey={({ id }) => id}
          empty={<Empty title="No reports yet">Each report gets a signed receipt here.</Empty>}
          columns={[
            {
              title: "Sent",
              cell: (report) => (
                <>
                  {formatTime(report.acceptedAt)}
                  <small>{isBrief ? showActions(report) : report.id}</small>
                </>
              ),
            },
            role !== "operator" && { title: "Operator", cell: ({ operator }) => operator },
            {
              title: "Status",
              cell: (report) => (
                <>
                  <Badge tone={STATES[report.status][0]}>{STATES[report.status][1]}</Badge>
                  <small>{showOutcome(report)}</small>
                </>
              ),
            },
            !isBrief && { title: "More", cell: showActions, kind: "actions" },
          ]}
        />
      </div>
      {opened && <ReportRows {...props} report={opened} onClose={() => setOpened(undefined)} />}
      {stuck && <DiscardReport {...props} id={stuck.id} onClose={() => setStuck(undefined)} />}
    </Card>
  );
}
