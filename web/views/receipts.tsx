import type { VNode } from "preact";
import type { Report } from "../../client/index.ts";
import { counted } from "../../lib/support/text.ts";
import { formatTime } from "../format.ts";
import { Card } from "../parts/figures.tsx";
import { Badge, Empty, type Tone } from "../parts/states.tsx";
import { PagedTable } from "../parts/table.tsx";
import { formatHref } from "../place.ts";
import type { MarketProps } from "./context.ts";

const STATES: Record<Report["status"] | "withdrawn" | "lapsed", readonly [Tone, string]> = {
  queued: ["full", "Accepted"],
  stored: ["full", "Accepted"],
  counted: ["good", "Counted"],
  expired: ["plain", "Expired"],
  discarded: ["bad", "Discarded"],
  withdrawn: ["plain", "Withdrawn"],
  lapsed: ["bad", "Lapsed"],
};

export function Receipts({ session, calls, market }: MarketProps): VNode {
  const isOperator = session.caller.role === "operator";
  const outcome = ({ status, round, effectiveAt, acceptedAt }: Report): VNode | string => {
    if (round !== null) {
      return (
        <a href={formatHref({ market: market.id, view: isOperator ? "allocations" : "network", round })}>
          See the round
        </a>
      );
    }
    if (status === "expired") return "before any gate";
    if (status === "discarded") return "lost: send it again";
    return effectiveAt > acceptedAt ? `counts from ${formatTime(effectiveAt)}` : "counts in the next round";
  };
  return (
    <Card title={isOperator ? "Your receipts" : "Reports"}>
      <div aria-live={isOperator ? "polite" : undefined}>
        <PagedTable
          what="the reports"
          fetchPage={calls.reports().page}
          pulse={market}
          rowsInPage={isOperator ? 5 : undefined}
          rowKey={({ id }) => id}
          empty={<Empty title="No reports yet">Each report gets a receipt here.</Empty>}
          columns={[
            {
              title: "Sent",
              cell: ({ id, acceptedAt, rows }) => (
                <>
                  {formatTime(acceptedAt)}
                  <small>
                    {counted(rows, "row")} · {id}
                  </small>
                </>
              ),
            },
            !isOperator && { title: "Operator", cell: ({ operator }) => operator },
            {
              title: "Status",
              cell: (report) => (
                <>
                  <Badge tone={STATES[report.status][0]}>{STATES[report.status][1]}</Badge>
                  <small>{outcome(report)}</small>
                </>
              ),
            },
          ]}
        />
      </div>
    </Card>
  );
}
