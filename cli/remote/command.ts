// What every command against a service shares: its flags, its help, its connection and its two forms of output.
import { type Command, Option } from "commander";
import type { Client, ClientOptions, MarketClient } from "../../client/index.ts";
import { exactText, parseFraction } from "../../lib/market/fraction.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { printable } from "../../lib/support/text.ts";
import { print, printJson } from "../terminal/output.ts";
import type { Column } from "../terminal/table.ts";
import { readKey } from "../verify/read-key.ts";

export interface RemoteFlags {
  readonly url?: string;
  readonly key?: string;
  readonly publicKey?: string;
  readonly witness?: readonly string[];
  readonly json?: boolean;
}

/** Someone is waiting at a terminal, so a service that is down is given up on within seconds. */
const RETRIES = 4;

export function remoteCommand(parent: Command, usage: string, description: string, ...examples: string[]): Command {
  const lines = examples.map((example) => `\n  edgefair ${example}`).join("");
  return parent
    .command(usage)
    .description(description)
    .optionsGroup("The service:")
    .addOption(new Option("--url <url>", "where it is").env("EDGEFAIR_URL"))
    .addOption(
      new Option("--key <key>", "your key; the environment keeps it out of the shell's history").env("EDGEFAIR_KEY"),
    )
    .optionsGroup("Options:")
    .option("--json", "print the answer as JSON")
    .addHelpText("after", `\nExample${examples.length > 1 ? "s" : ""}:${lines}`);
}

export function pinOption(): Option {
  const description = "require this signer: a public key in hex, or a file that holds it";
  return new Option("--public-key <key>", description).env("EDGEFAIR_PUBLIC_KEY");
}

export async function clientOptions({ url, key, publicKey, witness = [] }: RemoteFlags): Promise<ClientOptions> {
  if (!url) refuse("", "say where the service is, with --url or EDGEFAIR_URL");
  if (!key) refuse("", "give your key, with EDGEFAIR_KEY or --key");
  return {
    url,
    key,
    retries: RETRIES,
    publicKey: publicKey ? await readKey(publicKey, "--public-key") : undefined,
    witness: await Promise.all(witness.map((flag) => readKey(flag, "--witness"))),
  };
}

export async function connect(flags: RemoteFlags): Promise<Client> {
  const options = await clientOptions(flags);
  const { Client } = await import("../../client/index.ts");
  return new Client(options);
}

export async function marketAt(id: string, flags: RemoteFlags): Promise<MarketClient> {
  return (await connect(flags)).market(id);
}

/** A round's total as a decimal, where it has one. */
export function formatTotal(total: string): string {
  return exactText(parseFraction(total));
}

export function note(...messages: readonly string[]): void {
  for (const message of messages) process.stderr.write(`edgefair: note: ${printable(message)}\n`);
}

/** Prints an answer as JSON, or else some lines about it. */
export function show(answer: unknown, { json }: RemoteFlags, ...lines: string[]): Promise<void> {
  return json ? printJson(answer) : print(lines.map((line) => `${printable(line)}\n`));
}

/** Prints a list as JSON in the API's shape, or else as a table. */
export async function showList<Item>(
  items: readonly Item[],
  { json }: RemoteFlags,
  whenEmpty: string,
  columns: readonly Column<Item>[],
): Promise<void> {
  if (json) return print(listJson(items));
  await print(
    items.length === 0 ? [`${whenEmpty}\n`] : (await import("../terminal/table.ts")).tableLines(columns, items),
  );
}

/** One item a line, in pieces: a million may not fit in a string. */
function* listJson(items: readonly unknown[]): Generator<string> {
  yield '{"items":[';
  for (const [index, item] of items.entries()) yield `${index === 0 ? "" : ","}\n${JSON.stringify(item)}`;
  yield "\n]}\n";
}
