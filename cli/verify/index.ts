import { type Command, Option } from "commander";
import { collect } from "../flags.ts";
import { withReportFlags } from "../input.ts";
import type { VerifyFlags } from "./run.ts";

const HELP = `
It takes a result, a signed result, a proof, a receipt or a round, or a list of
any of the last three, as the command or the service gave it. --witness,
--receipt and --rows may be repeated.

Examples:
  edgefair verify result.json
  edgefair verify proof.json --key house.key --witness auditor.key
  edgefair verify proof.json --key house.key --receipt receipts/`;

export function addVerifyCommand(program: Command): void {
  const command = program
    .command("verify")
    .description("check a result, a proof, a receipt or a run of rounds, offline")
    .argument("<file>", "the document, or - for standard input")
    .option("--key <key>", "require this signer or a successor: a public key in hex, or a file that holds it")
    .addOption(new Option("--public-key <key>", "the same as --key").conflicts("key"))
    .option("--witness <key>", "require a countersignature by this public key", collect)
    .option("--receipt <file>", "say no if the round contradicts this receipt, or any in this folder", collect)
    .option("--rows <file>", "the report as it was sent, for a receipt too large to carry its rows", collect)
    .option("--json", "print the verdict as JSON")
    .addHelpText("after", HELP)
    .action(async (file: string, flags: VerifyFlags) => (await import("./run.ts")).runVerify(file, flags));
  withReportFlags(command.optionsGroup("To read --rows as the report was read:"));
}
