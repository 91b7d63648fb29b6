import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { NewKey } from "../../client/index.ts";
import { withCommas } from "../../lib/support/text.ts";
import { formatTime, sentenceCase } from "../format.ts";
import { Card } from "../parts/figures.tsx";
import { ActionButton, Badge, Empty } from "../parts/states.tsx";
import { PagedTable } from "../parts/table.tsx";
import type { MarketProps } from "./context.ts";
import { IssuedKey } from "./keys.tsx";

export function Operators({ session, calls, market }: MarketProps): VNode {
  const [isWaitingOnly, setWaitingOnly] = useState(false);
  const [issued, setIssued] = useState<NewKey>();
  return (
    <Card
      title="Who has reported"
      tools={
        <label class="tick">
          <input type="checkbox" checked={isWaitingOnly} onChange={() => setWaitingOnly(!isWaitingOnly)} />
          Only those who have not
        </label>
      }
    >
      <PagedTable
        what="the operators"
        fetchPage={calls.operators({ reported: isWaitingOnly ? false : undefined }).page}
        inputs={[isWaitingOnly]}
        pulse={market}
        rowKey={({ id }) => id}
        empty={
          market.counts.operators === 0 ? (
            <Empty title="This market names no operators">Update it from a file that says who reports for what.</Empty>
          ) : (
            <Empty title="Everyone has reported since the last gate" />
          )
        }
        columns={[
          { title: "Operator", cell: ({ id }) => id },
          { title: sentenceCase(market.agents), cell: ({ holds }) => withCommas(holds), kind: "number" },
          {
            title: "Since the last gate",
            cell: ({ reported }) => (
              <Badge tone={reported ? "good" : "cut"}>{reported ? "Reported" : "Not reported"}</Badge>
            ),
          },
          { title: "Last report", cell: ({ lastReportAt }) => (lastReportAt ? formatTime(lastReportAt) : "Never") },
          session.caller.role === "admin" && {
            title: "Keys",
            cell: ({ id }) => (
              <ActionButton label={`Issue key for ${id}`} work={() => calls.issueKey(id).then(setIssued)}>
                Issue key
              </ActionButton>
            ),
            kind: "actions",
          },
        ]}
      />
      {issued && <IssuedKey issued={issued} onClose={() => setIssued(undefined)} />}
    </Card>
  );
}
