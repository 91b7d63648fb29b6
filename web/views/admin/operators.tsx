import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { NewKey } from "../../../client/index.ts";
import type { Webhook } from "../../../lib/api/webhooks.ts";
import { withCommas } from "../../../lib/support/text.ts";
import { formatTime, sentenceCase } from "../../format.ts";
import { AGENT_WORDS } from "../../holdings.ts";
import { useLoad } from "../../hooks.ts";
import { Tick } from "../../parts/fields.tsx";
import { Card } from "../../parts/figures.tsx";
import { ActionButton, Badge, Empty, ErrorNotice } from "../../parts/states.tsx";
import { PagedTable } from "../../parts/table.tsx";
import type { MarketProps } from "../../session.ts";
import { IssuedKey } from "./keys.tsx";
import { WebhookDialog, WebhookState } from "./webhook.tsx";

export function Operators(props: MarketProps): VNode {
  const { session, calls, market } = props;
  const isAdmin = session.caller.role === "admin";
  const [hooked, setHooked] = useState<string>();
  const webhooks = useLoad(async () => (isAdmin ? calls.webhooks().all() : []), [], market);
  const findWebhook = (id: string): Webhook | undefined => webhooks.value?.find(({ operator }) => operator === id);
  const [isWaitingOnly, setWaitingOnly] = useState(false);
  const [issued, setIssued] = useState<NewKey>();
  return (
    <Card
      title="Who has reported"
      tools={<Tick label="Only those who have not" checked={isWaitingOnly} onChange={setWaitingOnly} />}
    >
      <ErrorNotice title="Could not load the webhooks" error={webhooks.error} />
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
          {
            title: sentenceCase(AGENT_WORDS[market.agents].many),
            cell: ({ holds }) => withCommas(holds),
            kind: "number",
          },
          {
            title: "Since the last gate",
            cell: ({ reported }) => (
              <Badge tone={reported ? "good" : "cut"}>{reported ? "Reported" : "Not reported"}</Badge>
            ),
          },
          { title: "Last report", cell: ({ lastReportAt }) => (lastReportAt ? formatTime(lastReportAt) : "Never") },
          isAdmin && { title: "Webhook", cell: ({ id }) => <WebhookState webhook={findWebhook(id)} /> },
          isAdmin && {
            title: "More",
            cell: ({ id }) => (
              <>
                <button type="button" aria-label={`Webhook of ${id}`} onClick={() => setHooked(id)}>
                  Webhook
                </button>
                <ActionButton label={`Issue key for ${id}`} work={() => calls.issueKey(id).then(setIssued)}>
                  Issue key
                </ActionButton>
              </>
            ),
            kind: "actions",
          },
        ]}
      />
      {hooked !== undefined && (
        <WebhookDialog
          {...props}
          operator={hooked}
          webhook={findWebhook(hooked)}
          onClose={() => setHooked(undefined)}
        />
      )}
      {issued && <IssuedKey issued={issued} onClose={() => setIssued(undefined)} />}
    </Card>
  );
}
