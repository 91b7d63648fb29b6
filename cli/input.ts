import { createReadStream, readFileSync, statSync, writeFileSync } from "node:fs";
import { type Command, InvalidArgumentError, Option } from "commander";
import { refuseOversized } from "../lib/files/open-file.ts";
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  MATRIX_CONTENTS,
  NODES_FILE,
  nameSeriesFiles,
  POSITIVE_MEANINGS,
  PRO_RATA_ROWS,
  type ReadingChoices,
  type ReadOptions,
  SERIES_FIELDS,
  type SeriesFile,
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

/** The further files that go with a market, by what a place in each starts with. */
type FurtherFiles = readonly (readonly [label: string, file: string])[];

/** Puts the right file's name in front of a place or a note. */
function withFileName(text: string, file: string, further: FurtherFiles): string {
  const [label, name = file] =
    further.find(([label]) => text.startsWith(label) && /^(?:$|[,:])/.test(text.slice(label.length))) ?? [];
  const rest = label === undefined ? text : text.slice(label.length + ", ".length);
  return `${name === "-" ? "standard input" : printable(name)}${rest === "" ? "" : `: ${rest}`}`;
}

/** Puts the file's name in front of any fault that `work` finds, or that of a further file where the fault is there. */
export function blameFile<T>(file: string, work: () => T | Promise<T>, further: FurtherFiles = []): Promise<T> {
  return restating((fault) => ({ ...fault, place: withFileName(fault.place, file, further) }), work);
}

/** Reads a file, or standard input for "-", and blames it for any fault that `use` finds. */
export function withFile<T>(
  file: string,
  use: (bytes: Uint8Array) => T | Promise<T>,
  mostBytes: number = limits.fileBytes,
): Promise<T> {
  return blameFile(file, async () => use(await readBytes(file, mostBytes)));
}

interface SeriesFlag {
  readonly field: string;
  readonly file: string;
}

export interface ReadingFlags extends Readonly<ReadingChoices>, Pick<ReadOptions, "start" | "length"> {
  readonly series?: readonly SeriesFlag[];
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
  return withSeriesFlags(withTableFlags(command));
}

/** Adds the flags for a market without periods, which is all that the service takes. */
export function withTableFlags(command: Command): Command {
  return withReadingFlags(command)
    .option("--nodes <file>", "a table of nodes, beside a table of links")
    .addOption(
      new Option("--positive <meaning>", "what a positive number is in nodes' one signed column").choices(
        POSITIVE_MEANINGS,
      ),
    )
    .addOption(new Option("--matrix <content>", "what the cells of a matrix hold").choices(MATRIX_CONTENTS))
    .option("--transit", "let goods pass through nodes: a supplier and a demander of one id are one node")
    .option(
      "--pro-rata <rows>",
      "links or nodes: weigh each by its amount, unless it has a weight; may be repeated",
      addProRata,
    );
}

/** Adds the flags for a market's time series. */
function withSeriesFlags(command: Command): Command {
  return withDateFlags(command, "times")
    .option(
      "--series <field=file>",
      "a table of capacity, supply, demand or weight by period; may be repeated",
      addSeries,
    )
    .option("--start <time>", "when the first period begins, if the series' times do not say")
    .option("--length <duration>", 'how long each period is, such as "1 hour", if the times do not say');
}

function addSeries(text: string, earlier: readonly SeriesFlag[] = []): SeriesFlag[] {
  const [, field, file] = /^(capacity|supply|demand|(?:(?:link|node)[ _-]?)?weight)=(.+)$/is.exec(text) ?? [];
  if (field !== undefined) return [...earlier, { field: field.toLowerCase(), file }];
  throw new InvalidArgumentError(`It must be FIELD=FILE, where the fields are ${SERIES_FIELDS.join(", ")}.`);
}

function addProRata(rows: string, earlier: readonly string[] = []): string[] {
  if (PRO_RATA_ROWS.some((name) => name === rows)) return [...earlier, rows];
  throw new InvalidArgumentError(`It must be ${PRO_RATA_ROWS.join(" or ")}.`);
}

function withDateFlags(command: Command, dates: string): Command {
  return command
    .addOption(new Option("--date-order <order>", "how to read a date such as 03/05/2027").choices(DATE_ORDERS))
    .option("--time-zone <zone>", `the zone of ${dates} that name none, such as Europe/Berlin`);
}

export function withReportFlags(command: Command): Command {
  return withDateFlags(withReadingFlags(command), "rows' dates");
}

function listFurtherFiles({ nodes, series = [] }: ReadingFlags): FurtherFiles {
  const ofSeries = nameSeriesFiles(series).map((label, at) => [label, series[at].file] as const);
  return nodes === undefined ? ofSeries : [[NODES_FILE, nodes], ...ofSeries];
}

/** Every file that is read for a market. */
export function listInputs(file: string, flags: ReadingFlags): string[] {
  return [file, ...listFurtherFiles(flags).map(([, name]) => name)];
}

export function readOptionsFor(file: string, flags: ReadingFlags): ReadOptions {
  const { decimal, encoding, sheet, column, positive, matrix, transit, dateOrder, timeZone, proRata, start, length } =
    flags;
  const further = listFurtherFiles(flags);
  const warn = (note: Phrase): void =>
    void process.stderr.write(`edgefair: note: ${withFileName(word(note, asFlag), file, further)}\n`);
  return {
    decimal,
    encoding,
    sheet,
    column,
    positive,
    matrix,
    transit,
    dateOrder,
    timeZone,
    proRata,
    start,
    length,
    warn,
  };
}

/** Reads a market file with its further files, for a command that clears it here. Nobody will report its capacities. */
export async function withMarketBytes<T>(
  file: string,
  flags: ReadingFlags,
  use: (bytes: Uint8Array, options: ReadOptions) => T | Promise<T>,
): Promise<T> {
  if (file === "-" && flags.nodes === "-") refuse("--nodes", "standard input can hold only one of the two files");
  if (listInputs(file, flags).filter((name) => name === "-").length > 1) {
    refuse("--series", "standard input can hold only one of the files");
  }
  const bytes = await withFile(file, (read) => read);
  const nodes = flags.nodes === undefined ? undefined : await withFile(flags.nodes, (read) => read);
  const series: SeriesFile[] = [];
  for (const { field, file } of flags.series ?? []) series.push({ field, bytes: await withFile(file, (read) => read) });
  return blameFile(
    file,
    () => use(bytes, { ...readOptionsFor(file, flags), nodes, series, assumeUnlimited: true }),
    listFurtherFiles(flags),
  );
}

export function readMarketFile(file: string, flags: ReadingFlags = {}): Promise<Market> {
  return withMarketBytes(file, flags, readMarket);
}
