import { type Command, InvalidArgumentError, Option } from "commander";
import { parseWholeNumber } from "../flags.ts";
import { pinOption, remoteCommand } from "../remote/command.ts";
import type { WitnessFlags } from "./run.ts";

const LONGEST_PAUSE_SECONDS = 86_400;

function parsePause(text: string): number {
  const seconds = parseWholeNumber(text);
  if (seconds >= 1 && seconds <= LONGEST_PAUSE_SECONDS) return seconds;
  throw new InvalidArgumentError(`It must be from 1 to ${LONGEST_PAUSE_SECONDS}.`);
}

export function addWitnessCommand(program: Command): void {
  const watch = new Option("--watch [seconds]", "keep running, and look for new rounds this often");
  remoteCommand(
    program,
    "witness <market>",
    "with an auditor's key: check each new round whole, and countersign it",
    "witness rhine --witness-key witness.pem --public-key house.key",
    "witness rhine --witness-key witness.pem --watch",
  )
    .requiredOption("--witness-key <file>", "your Ed25519 private key, from: openssl genpkey -algorithm ed25519")
    .addOption(watch.preset("10").argParser(parsePause))
    .addOption(pinOption())
    .option("--memory <folder>", "where it remembers the last round that it signed (default: beside the key file)")
    .option("--from <round>", 'on the first run, begin at this round or at "latest", and not at the first')
    .action(async (market: string, flags: WitnessFlags) => (await import("./run.ts")).runWitness(market, flags));
}
