import { isIP } from "node:net";
import { type Command, InvalidArgumentError, Option } from "commander";
import { limits } from "../../lib/limits.ts";
import { collect } from "../flags.ts";
import type { ServeFlags } from "./serve.ts";

const SERVE_HELP = `
The admin key is EDGEFAIR_ADMIN_KEY. Without that, one is made and kept in the data folder.

Example:
  edgefair serve --port 8080 --data ./markets`;

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("A port is a whole number from 0 to 65535.");
}

function parseHost(text: string): string {
  const address = text === "localhost" ? "127.0.0.1" : text.replace(/^\[(.*)\]$/, "$1");
  if (isIP(address) !== 0) return address;
  throw new InvalidArgumentError("Give an IP address of this machine, or 0.0.0.0 for all of them.");
}

function daysFrom(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,5}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number of days, from ${least} to 99999.`);
  };
}

function parseFolder(text: string): string {
  if (text.trim() !== "") return text;
  throw new InvalidArgumentError("The folder needs a name.");
}

function dataOption(): Option {
  const option = new Option("--data <folder>", "where markets, reports and rounds are kept");
  return option.argParser(parseFolder).default(".edgefair");
}

export function addServiceCommands(program: Command): void {
  program
    .command("demo")
    .description("run one whole round on an example, print it and exit")
    .action(async () => (await import("./demo.ts")).demo());

  program
    .command("serve")
    .description("run the service and its console on this machine")
    .option("--port <number>", "the port, or 0 for any free one", parsePort, 8080)
    .option("--host <address>", "the address to listen on", parseHost, "127.0.0.1")
    .addOption(dataOption())
    .option("--no-example", "leave a new data folder without the example market")
    .option("--keep-rounds-days <days>", "remove older rounds' rows; their manifests stay", daysFrom(1))
    .option("--keep-reports-days <days>", "remove older reports that hold no more", daysFrom(limits.withdrawalDays))
    .option("--webhook-network <cidr>", "also allow webhooks to this network; may be repeated", collect)
    .addHelpText("after", SERVE_HELP)
    .action(async (flags: ServeFlags) => (await import("./serve.ts")).serve(flags));

  program
    .command("backup")
    .description("copy a data folder consistently, even while it is served")
    .argument("<backup>", "a new folder for the copy", parseFolder)
    .addOption(dataOption())
    .action(async (backup, flags) => (await import("./upkeep.ts")).backup(backup, flags));

  program
    .command("restore")
    .description("make a data folder safe to serve again, from a backup or from what is left of it")
    .argument("[backup]", "what edgefair backup made, or a copy of a stopped service's folder", parseFolder)
    .addOption(dataOption())
    .option("--keep-keys", "leave operators' and auditors' keys working, even those revoked since the backup")
    .option("--rounds <file>", "a round, result or proof from after the backup; may be repeated", collect)
    .action(async (backup, flags) => (await import("./upkeep.ts")).restore(backup, flags));

  program
    .command("rotate-signing-key")
    .description("hand a stopped service over to a new signing key")
    .addOption(dataOption())
    .option("--lost", "the old key is lost or stolen: make no handover")
    .action(async (flags) => (await import("./upkeep.ts")).rotate(flags));
}
