import { type Command, Option } from "commander";
import type { RowFilter, RowProof } from "../../client/index.ts";
import { resultJson } from "../../lib/legacy/market/result-json.ts";
import { print, printJson } from "../terminal/output.ts";
import { type CsvFlags, marketAt, type RemoteFlags, remoteCommand, withCsvFlags } from "./command.ts";

export type AllocationFlags = RemoteFlags & CsvFlags & RowFilter;

function checkingCommand(...description: Parameters<typeof remoteCommand>): Command {
  const pin = new Option("--public-key <key>", "require this signer: a public key in hex, or a file that holds it");
  return remoteCommand(...description).addOption(pin.env("EDGEFAIR_PUBLIC_KEY"));
}

export function addAllocationCommands(program: Command): void {
  withCsvFlags(
    checkingCommand(
      program,
      "allocations <market> [round]",
      "fetch and verify the allocations of a round, or of the latest",
      "allocations rhine --public-key house-key.txt",
      "allocations rhine --csv > allocations.csv",
    ),
  )
    .option("--operator <id>", "only this operator's")
    .option("--search <text>", "only those with this text in an id")
    .action(async (id: string, round: string | undefined, flags: AllocationFlags) =>
      (await import("./show-allocations.ts")).showAllocations(id, round, flags),
    );

  checkingCommand(
    program,
    "proof <market> <id> [round]",
    "fetch and verify one link's proof, and print it as JSON, to keep",
    "proof rhine upper-rhine-barge > proof.json",
  )
    .addOption(
      new Option("--kind <kind>", "what the id names").choices(["link", "supplier", "demander"]).default("link"),
    )
    .action(
      async (market: string, id: string, round: string | undefined, flags: RemoteFlags & Pick<RowProof, "kind">) =>
        printJson(await (await marketAt(market, flags)).proof(flags.kind, id, round)),
    );

  checkingCommand(
    program,
    "result <market> [round]",
    "fetch and verify a whole signed result, and print it as JSON, to keep",
    "result rhine > result.json",
  ).action(async (id: string, round: string | undefined, flags: RemoteFlags) =>
    print(resultJson(await (await marketAt(id, flags)).result(round))),
  );
}
