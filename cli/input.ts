import { createReadStream, readFileSync, statSync, writeFileSync } from "node:fs";
import { type Command, Option } from "commander";
import { refuseOversized } from "../lib/files/open-file.ts";
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  MATRIX_CONTENTS,
  NODES_FILE,
  POSITIVE_MEANINGS,
  type ReadingChoices,
  type ReadOptions,
} from "../lib/files/options.ts";
import { readMarket } from "../lib/files/read-market.ts";
import { limits } from "../lib/limits.ts";
import type { Market } from "../lib/market/market.ts";
import { refuse, restating } from "../lib/support/input-error.ts";
import { type Phrase, word } from "../lib/support/phrase.ts";
import { printable } from "../lib/support/text.ts";
import { asFlag, collect } from "./flags.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "is a folder, not a file",
  EACCES: "permission denied",
  EBUSY: "is open in another program",
  EROFS: "is on a disk that cannot be written",
  ENOSPC: "the disk is full",
};

/** A pipe has no size to ask for, so it is measured as it comes. */
async function readStream(stream: AsyncIterable<Buffer>, mostBytes: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    refuseOversized(size, mostBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function findCause(error: unknown): string {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""];
  if (cause === undefined) throw error;
  return cause;
}

async function readBytes(file: string, mostBytes: number): Promise<Uint8Array> {
  try {
    if (file === "-") return await readStream(process.stdin, mostBytes);
    const stats = statSync(file);
    refuseOversized(stats.size, mostBytes);
    return stats.isFile() ? readFileSync(file) : await readStream(createReadStream(file), mostBytes);
  } catch (error) {
    return refuse("", findCause(error));
  }
}

export function saveFile(file: string, bytes: Uint8Array): void {
  try {
    writeFileSync(file, bytes);
  } catch (error) {
    refuse(printable(file), findCause(error).replace("no such file", "no such folder"));
  }
}

/** Puts the right file's name in front of a place or a note. */
function withFileName(text: string, file: string, nodesFile: string | undefined): string {
  const isOfNodes = nodesFile !== undefined && text.startsWith(NODES_FILE);
  const [name, rest] = isOfNodes ? [nodesFile, text.slice(NODES_FILE.length + ", ".length)] : [file, text];
  return `${name === "-" ? "standard input" : printable(name)}${rest === "" ? "" : `: ${rest}`}`;
}

/** Puts the file's name in front of any fault that `work` finds, or that of `nodesFile` where the fault is there. */
export function blameFile<T>(file: string, work: () => T | Promise<T>, nodesFile?: string): Promise<T> {
  return restating((fault) => ({ ...fault, place: withFileName(fault.place, file, nodesFile) }), work);
}

/** Reads a file, or standard input for "-", and blames it for any fault that `use` finds. */
export function withFile<T>(
  file: string,
  use: (bytes: Uint8Array) => T | Promise<T>,
  mostBytes: number = limits.fileBytes,
): Promise<T> {
  return blameFile(file, async () => use(await readBytes(file, mostBytes)));
}

export interface ReadingFlags extends Readonly<ReadingChoices> {
  /** The path of a table of nodes. */
  readonly nodes?: string;
}

/** Adds the flags that settle any file which could be read in two ways. */
function withReadingFlags(command: Command): Command {
  return command
    .addOption(new Option("--decimal <mark>", "the decimal mark of a table").choices(DECIMAL_MARKS))
    .option("--encoding <name>", "the encoding of a file that is not Unicode, such as windows-1250")
    .option("--sheet <name>", "the sheet to read in a workbook")
    .option(
      "--column <field=title>",
      "read that column as that field, or not at all for ignore=title; may be repeated",
      collect,
    );
}

export function withMarketFlags(command: Command): Command {
  return withReadingFlags(command)
    .option("--nodes <file>", "a table of nodes, beside a table of links")
    .addOption(
      new Option("--positive <meaning>", "what a positive number is in nodes' one signed column").choices(
        POSITIVE_MEANINGS,
      ),
    )
    .addOption(new Option("--matrix <content>", "what the cells of a matrix hold").choices(MATRIX_CONTENTS))
    .option("--transit", "let goods pass through nodes: a supplier and a demander of one id are one node");
}

export function withReportFlags(command: Command): Command {
  return withReadingFlags(command)
    .addOption(new Option("--date-order <order>", "how to read a date such as 03/05/2027").choices(DATE_ORDERS))
    .option("--time-zone <zone>", "the zone of rows' dates that name none, such as Europe/Berlin");
}

export function readOptionsFor(file: string, flags: ReadingFlags): ReadOptions {
  const { decimal, encoding, sheet, column, positive, matrix, transit, dateOrder, timeZone, nodes } = flags;
  const warn = (note: Phrase): void =>
    void process.stderr.write(`edgefair: note: ${withFileName(word(note, asFlag), file, nodes)}\n`);
  return { decimal, encoding, sheet, column, positive, matrix, transit, dateOrder, timeZone, warn };
}

/** Reads a market file with its file of nodes, for a command that clears it here. Nobody will report its capacities. */
export async function withMarketBytes<T>(
  file: string,
  flags: ReadingFlags,
  use: (bytes: Uint8Array, options: ReadOptions) => T | Promise<T>,
): Promise<T> {
  if (file === "-" && flags.nodes === "-") refuse("--nodes", "standard input can hold only one of the two files");
  const bytes = await withFile(file, (read) => read);
  const nodes = flags.nodes === undefined ? undefined : await withFile(flags.nodes, (read) => read);
  return blameFile(
    file,
    () => use(bytes, { ...readOptionsFor(file, flags), nodes, assumeUnlimited: true }),
    flags.nodes,
  );
}

export function readMarketFile(file: string, flags: ReadingFlags = {}): Promise<Market> {
  return withMarketBytes(file, flags, readMarket);
}
