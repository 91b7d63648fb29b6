import { createReadStream, readFileSync, statSync } from "node:fs";
import { type Command, Option } from "commander";
import { DECIMAL_MARKS, type ReadOptions } from "../lib/files/options.ts";
import { readMarket, refuseOversized, restated } from "../lib/files/read-document.ts";
import type { ParsedMarket } from "../lib/legacy/market/parse-market.ts";
import { InputError, refuse } from "../lib/support/input-error.ts";
import { printable } from "../lib/support/text.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file",
  EISDIR: "is a folder, not a file",
  EACCES: "permission denied",
};

/** A pipe has no size to ask for, so it is measured as it comes. */
async function readStream(stream: AsyncIterable<Buffer>): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    refuseOversized(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function readBytes(file: string): Promise<Uint8Array> {
  try {
    if (file === "-") return await readStream(process.stdin);
    const stats = statSync(file);
    refuseOversized(stats.size);
    return stats.isFile() ? readFileSync(file) : await readStream(createReadStream(file));
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""];
    if (cause === undefined) throw error;
    return refuse("", cause);
  }
}

function nameOf(file: string): string {
  return file === "-" ? "standard input" : printable(file);
}

/** Reads a file, or standard input for "-", and puts the file's name in front of any fault that `use` finds. */
export async function withFile<T>(file: string, use: (bytes: Uint8Array) => T | Promise<T>): Promise<T> {
  try {
    return await use(await readBytes(file));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const name = nameOf(file);
    throw restated(error, ({ place, message }) => ({ place: place ? `${name}: ${place}` : name, message }));
  }
}

export type ReadingFlags = Pick<ReadOptions, "decimal" | "encoding" | "sheet">;

/** Adds the flags that settle a file which could be read in two ways. */
export function withReadingFlags(command: Command): Command {
  return command
    .addOption(new Option("--decimal <mark>", "the decimal mark of a table").choices(DECIMAL_MARKS))
    .option("--encoding <name>", "the encoding of a file that is not Unicode, such as windows-1250")
    .option("--sheet <name>", "the sheet to read in a workbook");
}

export function readOptionsFor(file: string, { decimal, encoding, sheet }: ReadingFlags): ReadOptions {
  const warn = (message: string): void => void process.stderr.write(`edgefair: note: ${nameOf(file)}: ${message}\n`);
  return { decimal, encoding, sheet, warn, optionPrefix: "--" };
}

export function readMarketFile(file: string, flags: ReadingFlags = {}): Promise<ParsedMarket> {
  return withFile(file, (bytes) => readMarket(bytes, readOptionsFor(file, flags)));
}
