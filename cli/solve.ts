import { type Command, Option } from "commander";
import { RULES } from "../lib/legacy/market/market.ts";
import { resultJson } from "../lib/legacy/market/result-json.ts";
import { parseSolveOptions, type SolveOptions, solveParsed } from "../lib/legacy/solve.ts";
import { InputError } from "../lib/support/input-error.ts";
import { type ReadingFlags, readMarketFile, withReadingFlags } from "./input.ts";
import { print } from "./terminal/output.ts";
import { withProgress } from "./terminal/progress.ts";

interface Flags extends SolveOptions, ReadingFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
}

const EXAMPLES = `
Examples:
  edgefair solve market.xlsx
  edgefair solve market.csv --lot 1 --csv > allocations.csv
  edgefair solve market.json --json > result.json`;

export function addSolveCommand(program: Command): void {
  const command = program
    .command("solve")
    .description("clear a market file")
    .argument("<file>", "the market as JSON, CSV, TSV or xlsx, or - for standard input")
    .option("--json", "print the result document, with its proof")
    .addOption(new Option("--csv", "print one row a link, for a spreadsheet").conflicts("json"))
    .addOption(new Option("--rule <rule>", "override the market's rule").choices(RULES))
    .option("--lot <size>", "also schedule whole lots of this size")
    .option("--draw <text>", "the seed that picks which links are rounded up to a lot, such as a date");
  withReadingFlags(command).addHelpText("after", EXAMPLES).action(solveFile);
}

async function solveFile(file: string, flags: Flags): Promise<void> {
  const options = optionsFrom(flags);
  const result = await withProgress(async (progress) => {
    progress("reading", 0);
    return solveParsed(await readMarketFile(file, flags), options, progress);
  });
  if (flags.json) return print(resultJson(result));
  if (flags.csv) return print((await import("../lib/files/write-csv.ts")).resultCsv(result, flags));
  await print((await import("./terminal/result-table.ts")).resultLines(result));
  await print(["The checker accepts the proof.\n"]);
}

/** Refuses a bad flag before a long file is read. */
function optionsFrom({ rule, lot, draw }: Flags): SolveOptions {
  try {
    return parseSolveOptions({ rule, lot, draw });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.faults.map(({ place, message }) => ({ place: `--${place}`, message })));
  }
}
