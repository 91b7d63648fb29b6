import type { Command } from "commander";
import type { Round } from "../../client/index.ts";
import { parseWholeNumber } from "../flags.ts";
import { formatTotal, marketAt, note, type RemoteFlags, remoteCommand, show, showList } from "./command.ts";

export function addRoundCommands(program: Command): void {
  remoteCommand(program, "clear <market>", "close the gate now, and wait for the round", "clear rhine")
    .option("--no-wait", "return as soon as the gate is closed")
    .option("--timeout <seconds>", "how long to wait", parseWholeNumber, 1200)
    .option("--idempotency-key <text>", "a second run with the same text closes no other gate")
    .action(async (id: string, flags: RemoteFlags & { wait: boolean; timeout: number; idempotencyKey?: string }) => {
      const market = await marketAt(id, flags);
      const started = await market.closeGate({ idempotencyKey: flags.idempotencyKey });
      const round = flags.wait ? await market.waitForRound(started.id, { timeoutSeconds: flags.timeout }) : started;
      await showRound(round, flags);
    });

  remoteCommand(
    program,
    "rounds <market>",
    "list rounds, newest first",
    "rounds rhine",
    "rounds rhine --json | edgefair verify -    # checks their signatures and their chain",
  )
    .option("--limit <count>", "the most to list", parseWholeNumber, 20)
    .action(async (id: string, flags: RemoteFlags & { limit: number }) => {
      const { items, next } = await (await marketAt(id, flags)).rounds().page({ limit: flags.limit });
      await showList(items, flags, "There are no rounds yet.", [
        { title: "round", cell: (round) => round.id },
        { title: "gate", cell: ({ gate }) => gate },
        { title: "total", cell: ({ total }) => (total === null ? "-" : formatTotal(total)), align: "right" },
        { title: "status", cell: describeStatus },
      ]);
      if (next !== null) note("there may be older ones; raise --limit");
    });

  remoteCommand(
    program,
    "cancel <market> <round>",
    "give up on an unpublished round; its reports count in the next",
    "cancel rhine ROUND_ID",
  ).action(async (id: string, round: string, flags: RemoteFlags) =>
    showRound(await (await marketAt(id, flags)).cancelRound(round), flags),
  );
}

function describeStatus({ status, detail, missingReports = [] }: Round): string {
  const missing = missingReports.length === 0 ? "" : ` (missing: ${missingReports.join(", ")})`;
  return `${status}${detail === undefined ? "" : `: ${detail}`}${missing}`;
}

function showRound(round: Round, flags: RemoteFlags): Promise<void> {
  const total = round.total === null ? "" : `, with a total of ${formatTotal(round.total)}`;
  return show(round, flags, `Round ${round.id} is ${describeStatus(round)}${total}.`);
}
