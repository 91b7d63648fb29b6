// The flags and help of the analysis commands. Each action is in a file of its own, loaded when it is run.
import { type Command, InvalidArgumentError, Option } from "commander";
import { AUDIT_DEFAULTS } from "../../lib/analysis/audit/options.ts";
import { AGENTS, RULES } from "../../lib/market/market-schema.ts";
import { collect } from "../flags.ts";
import { withMarketFlags } from "../input.ts";
import { CHANGE_FLAGS } from "./change-flags.ts";

const EXPLAIN = `
A link with no id of its own is called FROM->TO; put that in quotes. With periods,
the answer is by runs of periods with one reason; --period gives one in detail.

Examples:
  edgefair explain market.xlsx
  edgefair explain result.json lower-rhine-barge
  edgefair explain dry-season.json maize --period 2027-07-19`;

const WHAT_IF = `
With periods, one amount is for all of them, or for those that --period names. A
list such as 9,2,0 gives one for each. "none" takes away a delay, an opening, a
closing or a priority.

Examples:
  edgefair what-if market.xlsx --capacity lower-rhine-barge=100 --demand Basel=500
  edgefair what-if network.json --cost motorway=4 --weight waal-barge=2
  edgefair what-if market.xlsx --reports outage.csv
  edgefair what-if season.json --capacity canal=0 --period 2027-03-02..2027-03-05
  edgefair what-if season.json --supply dam=9,2,0 --node-priority homes=1`;

const AUDIT = `
A verdict is proven if it is certain for this market, and sampled if a search
found no counterexample. The exit status is 1 if a property fails that the rule
promises; the others are expected to fail on some markets.

Examples:
  edgefair audit market.xlsx
  edgefair audit market.xlsx --rule egalitarian --agents nodes --seconds 60`;

export function addAnalysisCommands(program: Command): void {
  const add = (name: string, description: string, help: string, ...options: Option[]): Command => {
    const command = program
      .command(name)
      .description(description)
      .argument("<file>", "a market as JSON, CSV, TSV or xlsx, or a result, or - for standard input");
    for (const option of options) command.addOption(option);
    return withMarketFlags(command.option("--json", "print JSON")).addHelpText("after", help);
  };
  const rule = (): Option => new Option("--rule <rule>", "override the market's rule").choices(RULES);

  add(
    "explain",
    "say why each link, or one link or node, got what it did",
    EXPLAIN,
    rule(),
    new Option("--period <time>", "one period, by a date or a time within it, or by its number from 1"),
    new Option("--node <id>", "explain this node, where a link has the same id"),
  )
    .argument("[link]", "the id of one link, or of one node")
    .action(async (file, link, flags) => (await import("./explain.ts")).explainFile(file, link, flags));

  add(
    "what-if",
    "change amounts, costs, delays or priorities, and list what moves",
    WHAT_IF,
    ...CHANGE_FLAGS.map(({ option }) => option),
    new Option("--period <period>", "change only this date, time or number, or FIRST..LAST; may be repeated").argParser(
      collect,
    ),
    new Option("--reports <file>", "take new amounts from a file of reports"),
    rule(),
  ).action(async (file, flags) => (await import("./what-if.ts")).whatIfFile(file, flags));

  add("compare", "set the edge-fair and egalitarian rules side by side", example("compare")).action(
    async (file, flags) => (await import("./compare.ts")).compareFile(file, flags),
  );

  add("decompose", "show the cuts, and what all maximum flows have in common", example("decompose")).action(
    async (file, flags) => (await import("./decompose.ts")).decomposeFile(file, flags),
  );

  const { seed, seconds, trials } = AUDIT_DEFAULTS;
  add(
    "audit",
    "test efficiency, fairness and strategyproofness on a market",
    AUDIT,
    rule(),
    new Option("--agents <agents>", "override who reports").choices(AGENTS),
    new Option("--seed <text>", "the seed of the searches").default(seed),
    new Option("--seconds <number>", "the time allowed after the first clearing").default(seconds).argParser(number),
    new Option("--trials <count>", "the most clearings for one property").default(trials).argParser(number),
  ).action(async (file, flags) => (await import("./audit.ts")).auditFile(file, flags));
}

function example(command: string): string {
  return `\nExample:\n  edgefair ${command} market.xlsx`;
}

function number(text: string): number {
  if (/^\d*\.?\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Write a number, such as 30.");
}
