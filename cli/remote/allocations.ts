import { type Command, Option } from "commander";
import type { InclusionProof } from "../../client/index.ts";
import { collect } from "../flags.ts";
import { print, printJson } from "../terminal/output.ts";
import { connect, pinOption, type RemoteFlags, remoteCommand, withExportFlags } from "./command.ts";
import type { AllocationFlags } from "./show-allocations.ts";

type KeepingFlags = RemoteFlags & { readonly bare?: boolean };

const BARE = "leave the countersignatures out, for a verify of the first release";

function checkingCommand(...description: Parameters<typeof remoteCommand>): Command {
  return remoteCommand(...description)
    .addOption(pinOption())
    .option("--witness <key>", "require this witness's countersignature; may be repeated", collect);
}

export function addAllocationCommands(program: Command): void {
  withExportFlags(
    checkingCommand(
      program,
      "allocations <market> [round]",
      "fetch and verify the allocations of a round, or of the latest",
      "allocations rhine --public-key house-key.txt",
      "allocations rhine --xlsx allocations.xlsx",
    ),
  )
    .option("--operator <id>", "only this operator's")
    .option("--search <text>", "only those with this text in an id")
    .action(async (id: string, round: string | undefined, flags: AllocationFlags) =>
      (await import("./show-allocations.ts")).showAllocations(id, round ?? "latest", flags),
    );

  checkingCommand(
    program,
    "proof <market> <id> [round]",
    "fetch and verify one link's proof, and print it as JSON, to keep",
    "proof rhine upper-rhine-barge > proof.json",
  )
    .addOption(
      new Option("--kind <kind>", "what the id names")
        .choices(["link", "supplier", "demander", "node"])
        .default("link"),
    )
    .option("--bare", BARE)
    .action(
      async (
        market: string,
        id: string,
        round: string | undefined,
        flags: KeepingFlags & Pick<InclusionProof, "kind">,
      ) => {
        const proof = await (await connect(flags)).network(market).proof(flags.kind, id, round);
        await printJson(flags.bare ? { ...proof, signed: { ...proof.signed, witnesses: undefined } } : proof);
      },
    );

  checkingCommand(
    program,
    "result <market> [round]",
    "fetch and verify a whole signed result, and print it as JSON, to keep",
    "result rhine > result.json",
  )
    .option("--bare", BARE)
    .action(async (id: string, round: string | undefined, flags: KeepingFlags) => {
      const evidence = await import("../../client/evidence.ts");
      const { writeSignedResultJson } = await import("../../lib/signed/signed-result.ts");
      const { clearing, signed, opening } = await (await connect(flags)).market(id)[evidence.EVIDENCE].clearing(round);
      await print(writeSignedResultJson(clearing, flags.bare ? { ...signed, witnesses: undefined } : signed, opening));
    });
}
