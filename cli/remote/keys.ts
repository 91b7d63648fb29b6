import type { Command } from "commander";
import type { Key, NewKey } from "../../client/index.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { parseWholeNumber } from "../flags.ts";
import { connect, marketAt, note, type RemoteFlags, remoteCommand, show, showList } from "./command.ts";

export function addKeyCommands(program: Command): void {
  const group = program.command("key").description("issue, list, rotate or revoke keys");

  remoteCommand(
    group,
    "issue <market> [operator]",
    "issue a key, and print it this once",
    "key issue rhine bargeco",
    "key issue rhine --auditor",
  )
    .option("--auditor", "a key that reads the whole market and changes nothing")
    .action(async (id: string, operator: string | undefined, flags: RemoteFlags & { auditor?: boolean }) => {
      if ((operator === undefined) !== (flags.auditor === true)) refuse("", "give either an operator or --auditor");
      const market = await marketAt(id, flags);
      await showNewKey(await (operator === undefined ? market.issueAuditorKey() : market.issueKey(operator)), flags);
    });

  remoteCommand(group, "list <market>", "list a market's keys, without their secrets", "key list rhine")
    .option("--operator <id>", "only this operator's")
    .action(async (id: string, flags: RemoteFlags & { operator?: string }) => {
      const keys = await (await marketAt(id, flags)).keys({ operator: flags.operator }).all();
      await showList(keys, flags, "There are no keys yet.", [
        { title: "id", cell: (key) => key.id },
        { title: "holder", cell: nameHolder },
        { title: "issued", cell: ({ createdAt }) => createdAt },
        {
          title: "state",
          cell: ({ active, endsAt }) => (endsAt ? `${active ? "ends" : "ended"} ${endsAt}` : "active"),
        },
      ]);
    });

  remoteCommand(
    group,
    "rotate <market> <id>",
    "replace a key, and print the new one",
    "key rotate rhine KEY_ID --grace 3600",
  )
    .option("--grace <seconds>", "how long the old key still works", parseWholeNumber, 0)
    .action(async (id: string, key: string, flags: RemoteFlags & { grace: number }) =>
      showNewKey(await (await marketAt(id, flags)).rotateKey(key, { graceSeconds: flags.grace }), flags),
    );

  remoteCommand(group, "revoke <market> <id>", "end a key now", "key revoke rhine KEY_ID").action(
    async (id: string, key: string, flags: RemoteFlags) => {
      const revoked = await (await marketAt(id, flags)).revokeKey(key);
      await show(revoked, flags, `Revoked key ${revoked.id} of ${nameHolder(revoked)}.`);
    },
  );

  remoteCommand(group, "public", "print the public key that signs rounds", "key public > house-key.txt").action(
    async (flags: RemoteFlags) => {
      const publicKey = await (await connect(flags)).publicKey();
      await show({ publicKey }, flags, publicKey);
    },
  );
}

function nameHolder({ operator }: Key): string {
  return operator ?? "an auditor";
}

/** The key stands alone on standard output, for a script to catch. */
function showNewKey(key: NewKey, flags: RemoteFlags): Promise<void> {
  if (!flags.json) note(`key ${key.id} of ${nameHolder(key)} is shown this once`);
  note(...(key.warnings ?? []));
  return show(key, flags, key.key);
}
