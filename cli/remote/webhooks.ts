import type { Command } from "commander";
import type { Webhook } from "../../lib/api/webhooks.ts";
import { counted } from "../../lib/support/text.ts";
import { marketAt, note, type RemoteFlags, remoteCommand, show, showList } from "./command.ts";

export function addWebhookCommands(program: Command): void {
  const group = program.command("webhook").description("tell operators when a round is published");

  remoteCommand(
    group,
    "set <market> <operator> <address>",
    "post a notice of each round to this address, and print the secret that checks it",
    "webhook set rhine bargeco https://hooks.example.com/edgefair",
  ).action(async (id: string, operator: string, address: string, flags: RemoteFlags) => {
    const webhook = await (await marketAt(id, flags)).setWebhook(operator, address);
    if (!flags.json) note(`give ${operator} this secret, which is shown this once`);
    await show(webhook, flags, webhook.secret);
  });

  remoteCommand(group, "list <market>", "list the addresses, and how deliveries go", "webhook list rhine").action(
    async (id: string, flags: RemoteFlags) =>
      showList(await (await marketAt(id, flags)).webhooks().all(), flags, "There are no webhooks.", [
        { title: "operator", cell: ({ operator }) => operator },
        { title: "address", cell: ({ url }) => url },
        { title: "last delivery", cell: ({ lastDelivery }) => lastDelivery?.at ?? "-" },
        { title: "state", cell: describeState },
      ]),
  );

  remoteCommand(group, "remove <market> <operator>", "stop the notices", "webhook remove rhine bargeco").action(
    async (id: string, operator: string, flags: RemoteFlags) =>
      show(await (await marketAt(id, flags)).removeWebhook(operator), flags, `Removed the webhook of ${operator}.`),
  );
}

function describeState({ failures, lastFailure, nextAttempt, missed }: Webhook): string {
  const retry = nextAttempt === null ? "" : `; next attempt at ${nextAttempt}`;
  const state = failures === 0 ? "working" : `failed ${counted(failures, "time")}: ${lastFailure?.cause}${retry}`;
  return missed === 0 ? state : `${state}; ${counted(missed, "notice")} given up`;
}
