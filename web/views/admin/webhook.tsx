// Where an operator is told of each round.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Webhook } from "../../../lib/api/webhooks.ts";
import { counted } from "../../../lib/support/text.ts";
import { formatTime } from "../../format.ts";
import { Dialog } from "../../parts/dialog.tsx";
import { Copyable } from "../../parts/fields.tsx";
import { ActionButton, Badge } from "../../parts/states.tsx";
import type { DialogProps } from "../../session.tsx";

export function WebhookState({ webhook }: { webhook: Webhook | undefined }): VNode {
  if (webhook === undefined) return <span class="muted">none</span>;
  const { failures, lastFailure, lastDelivery, nextAttempt, missed } = webhook;
  const isFailing = failures > 0 && lastFailure !== null;
  return (
    <>
      {isFailing ? (
        <Badge tone="bad">{counted(failures, "failure")}</Badge>
      ) : (
        <Badge tone={lastDelivery ? "good" : "plain"}>{lastDelivery ? "Delivered" : "None sent yet"}</Badge>
      )}
      {isFailing && (
        <small>
          {formatTime(lastFailure.at)}: {lastFailure.cause}
        </small>
      )}
      {isFailing && nextAttempt && <small>Next try {formatTime(nextAttempt)}</small>}
      {!isFailing && lastDelivery && <small>{formatTime(lastDelivery.at)}</small>}
      {missed > 0 && <small>{counted(missed, "notice")} given up</small>}
    </>
  );
}

export function WebhookDialog({
  calls,
  refresh,
  operator,
  webhook,
  onClose,
}: DialogProps & { operator: string; webhook: Webhook | undefined }): VNode {
  const [secret, setSecret] = useState<string>();
  async function register(form: FormData): Promise<void> {
    setSecret((await calls.setWebhook(operator, (form.get("url") as string).trim())).secret);
    refresh();
  }
  if (secret !== undefined) {
    return (
      <Dialog title={`Webhook secret for ${operator}`} onClose={onClose}>
        <p>It is shown this once. The operator checks each notice's signature with it, as in Standard Webhooks.</p>
        <Copyable label="Secret" text={secret} />
      </Dialog>
    );
  }
  return (
    <Dialog
      title={`Webhook of ${operator}`}
      confirm={{ label: "Register", work: register, staysOpen: true }}
      onClose={onClose}
    >
      <p class="muted">
        When a round is published, the service posts a signed notice there. It holds no capacities. Each registration
        makes a new secret.
      </p>
      <label>
        Address
        <input name="url" type="url" required defaultValue={webhook?.url ?? ""} placeholder="https://…" />
      </label>
      {webhook && (
        <div class="tools">
          <ActionButton work={() => calls.removeWebhook(operator).then(refresh).then(onClose)}>
            Remove the webhook
          </ActionButton>
        </div>
      )}
    </Dialog>
  );
}
