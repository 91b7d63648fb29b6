import { basename, resolve } from "node:path";
import { type Command, Option } from "commander";
import { RULES } from "../lib/market/market-schema.ts";
import { findPeriod } from "../lib/market/periods.ts";
import type { Clearing } from "../lib/proof/clearing.ts";
import { writeResultJson } from "../lib/proof/write-result.ts";
import { clearMarket, parseSolveOptions, type SolveOptions } from "../lib/solve.ts";
import { refuse } from "../lib/support/input-error.ts";
import { printable } from "../lib/support/text.ts";
import { blameFlags } from "./flags.ts";
import { listInputs, type ReadingFlags, readMarketFile, saveFile, withMarketFlags } from "./input.ts";
import { print, withProgress } from "./terminal/output.ts";

interface Flags extends SolveOptions, ReadingFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly xlsx?: string;
  readonly html?: string;
  readonly period?: string;
  readonly allPeriods?: boolean;
  readonly allRows?: boolean;
}

const EXAMPLES = `
Examples:
  edgefair solve market.xlsx
  edgefair solve links.csv --nodes nodes.csv --xlsx result.xlsx
  edgefair solve market.csv --lot 1 --csv > allocations.csv
  edgefair solve season.json --period 2027-07-19
  edgefair solve season.json --html season.html
  edgefair solve market.json --json > result.json`;

export function addSolveCommand(program: Command): void {
  const command = program
    .command("solve")
    .description("clear a market file")
    .argument("<file>", "the market as JSON, CSV, TSV, xlsx or DIMACS, or - for standard input")
    .option("--json", "print the result document, with its proof")
    .addOption(new Option("--csv", "print one row for each link and period, for a spreadsheet").conflicts("json"))
    .addOption(new Option("--xlsx <file>", "write the links and the nodes to a workbook").conflicts(["json", "csv"]))
    .addOption(
      new Option("--html <file>", "write a page with the network and charts, which needs no server").conflicts([
        "json",
        "csv",
        "allPeriods",
        "allRows",
      ]),
    )
    .addOption(tableOption("--period <period>", "show one period, by its date, time or number from 1"))
    .addOption(
      tableOption("--all-periods", "print the tables of every period, then the whole summary").conflicts("period"),
    )
    .addOption(tableOption("--all-rows", "print every row of a summary over periods").conflicts("period"))
    .addOption(new Option("--rule <rule>", "override the market's rule").choices(RULES))
    .option("--lot <size>", "also schedule whole lots of this size")
    .option("--draw <text>", "the seed that picks which links are rounded up to a lot, such as a date");
  withMarketFlags(command).addHelpText("after", EXAMPLES).action(solveFile);
}

function tableOption(flags: string, description: string): Option {
  return new Option(flags, description).conflicts(["json", "csv", "xlsx"]);
}

async function solveFile(file: string, flags: Flags): Promise<void> {
  const { rule, lot, draw } = flags;
  // A bad flag is refused before a long file is read.
  const options = await blameFlags(() => parseSolveOptions({ rule, lot, draw }));
  refuseOverwriting(flags, listInputs(file, flags));
  let period: number | undefined;
  const clearing = await withProgress(async (progress) => {
    progress("reading", 0);
    const market = await readMarketFile(file, flags);
    if (flags.period !== undefined) period = findPeriod(market.settings.periods, flags.period, ["--period"]);
    if (flags.xlsx !== undefined) {
      const { checkWorkbookSize } = await import("../lib/files/export/period-grids.ts");
      checkWorkbookSize(market, (lot ?? market.settings.lot) !== undefined);
    }
    if (flags.html !== undefined) (await import("./page.ts")).checkPageSize(market);
    return clearMarket(market, { ...options, progress });
  });
  if (flags.json) return print(writeResultJson(clearing));
  if (flags.csv) return printCsv(clearing, flags);
  const outputs = [flags.xlsx, flags.html].filter((output) => output !== undefined);
  if (outputs.length === 0) {
    await printTables(clearing, period, flags);
    return print(["The checker accepts the proof.\n"]);
  }
  const name = file === "-" ? undefined : basename(file);
  if (flags.xlsx !== undefined) {
    const { writeResultXlsx } = await import("../lib/files/export/result-files.ts");
    saveFile(flags.xlsx, await writeResultXlsx(clearing, name));
  }
  if (flags.html !== undefined) {
    const { writePage } = await import("./page.ts");
    saveFile(flags.html, writePage(clearing, name ?? "Result", period));
  }
  const { totalLines } = await import("./terminal/result-table.ts");
  await print([
    ...totalLines(clearing),
    `The checker accepts the proof. The result is in ${printable(outputs.join(" and "))}.\n`,
  ]);
}

async function printTables(clearing: Clearing, period: number | undefined, flags: Flags): Promise<void> {
  const { periods } = clearing.market.settings;
  const { clearingLines, periodLines } = await import("./terminal/result-table.ts");
  if (periods === undefined || period !== undefined) return print(clearingLines(clearing, period));
  const { summaryLines } = await import("./terminal/summary-tables.ts");
  for (let each = 0; flags.allPeriods && each < periods.count; each++) await print(periodLines(clearing, each));
  await print(summaryLines(clearing, periods, Boolean(flags.allPeriods || flags.allRows)));
}

function refuseOverwriting({ xlsx, html }: Flags, inputs: readonly (string | undefined)[]): void {
  const isSame = (one?: string, other?: string): boolean => Boolean(one && other && resolve(one) === resolve(other));
  for (const [flag, output] of Object.entries({ "--xlsx": xlsx, "--html": html })) {
    if (inputs.some((input) => isSame(input, output))) {
      refuse(flag, "names the file that is read; give the result a file of its own");
    }
  }
  if (isSame(xlsx, html)) refuse("--html", "names the same file as --xlsx; give each a file of its own");
}

async function printCsv(clearing: Clearing, { decimal }: Flags): Promise<void> {
  const { writeResultCsv } = await import("../lib/files/export/result-files.ts");
  await print(writeResultCsv(clearing, decimal));
}
