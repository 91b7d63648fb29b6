// What the commands against a service share: their flags, their help, their connection and their forms of output.

import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import type { Client, ClientOptions, MarketClient } from "../../client/index.ts";
import { decodeText } from "../../lib/files/decode.ts";
import type { About, ExportTable } from "../../lib/files/export/tables.ts";
import { DECIMAL_MARKS, type DecimalMark } from "../../lib/files/options.ts";
import { exactText, parseFraction } from "../../lib/market/fraction.ts";
import { refuse } from "../../lib/support/input-error.ts";
import { printable, quote } from "../../lib/support/text.ts";
import { saveFile, withFile } from "../input.ts";
import { print, printJson } from "../terminal/output.ts";
import type { Column } from "../terminal/table.ts";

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

/** The public key that a flag gives, in hex or as the name of a file. */
export async function readKey(flag: string, flagName: string): Promise<string> {
  if (/^[0-9a-f]{64}$/i.test(flag)) return flag.toLowerCase();
  if (!existsSync(flag)) refuse(flagName, `${quote(flag)} is neither 64 hex digits nor a file`);
  const { parsePublicKey } = await import("../../lib/signed/house-key.ts");
  return withFile(flag, (bytes) => parsePublicKey(decodeText(bytes, {})));
}

export interface ExportFlags {
  readonly csv?: boolean;
  readonly xlsx?: string;
  readonly decimal?: DecimalMark;
}

export function withExportFlags(command: Command): Command {
  return command
    .addOption(new Option("--csv", "print CSV, for a spreadsheet").conflicts("json"))
    .addOption(new Option("--xlsx <file>", "write a workbook to this file").conflicts(["json", "csv"]))
    .addOption(new Option("--decimal <mark>", "the decimal mark of the CSV").choices(DECIMAL_MARKS));
}

export function wantsExport({ csv, xlsx }: ExportFlags): boolean {
  return csv === true || xlsx !== undefined;
}

export async function exportTables(tables: ExportTable[], about: About, { xlsx, decimal }: ExportFlags): Promise<void> {
  if (xlsx === undefined)
    await print((await import("../../lib/files/export/csv.ts")).writeCsv(tables, { decimal, about }));
  else await saveFile(xlsx, await (await import("../../lib/files/export/xlsx.ts")).writeXlsx(tables, about));
}
