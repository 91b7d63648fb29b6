import { type Command, Option } from "commander";
import type { MarketOptions, MarketSummary } from "../../client/index.ts";
import { RULES } from "../../lib/legacy/market/market.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import { withFile, withReadingFlags } from "../input.ts";
import { blameFlagOrFile } from "./blame.ts";
import { connect, marketAt, note, type RemoteFlags, remoteCommand, show, showList } from "./command.ts";

export function addMarketCommands(program: Command): void {
  const group = program.command("market").description("create, update, list or pause markets");

  withReadingFlags(
    remoteCommand(
      group,
      "put <market> <file>",
      "create a market from a JSON, CSV, TSV or xlsx file, or replace it from the next gate",
      "market put rhine rhine.xlsx --unit TEU --every 15m",
      'market put rhine rhine.json --cron "0 6 * * 1-5" --time-zone Europe/Berlin',
    ),
  )
    .optionsGroup("Settings (these override a JSON file's own; a table keeps the last version's):")
    .option("--every <interval>", "clear at this interval, such as 15m")
    .addOption(new Option("--cron <expression>", "clear at these times").conflicts("every"))
    .option("--time-zone <zone>", "the time zone of --cron")
    .addOption(new Option("--rule <rule>", "the rule").choices(RULES))
    .addOption(new Option("--agents <kind>", "who reports").choices(["links", "nodes"]))
    .option("--unit <name>", "the unit of the amounts")
    .option("--lot <size>", "also schedule whole lots of this size")
    .option("--open", "let every operator see the whole result")
    .option("--no-open", "let each operator see only its own rows")
    .action(async (id: string, file: string, { url, key, json, ...options }: RemoteFlags & MarketOptions) => {
      const market = await marketAt(id, { url, key });
      const summary = await withFile(file, (bytes) =>
        market.put(bytes, options).catch((error) => blameFlagOrFile(error, options)),
      );
      note(...(summary.warnings ?? []));
      await showMarket(summary, { json });
    });

  remoteCommand(group, "list", "list the markets", "market list").action(async (flags: RemoteFlags) =>
    showList(await (await connect(flags)).markets().all(), flags, "There are no markets yet.", [
      { title: "market", cell: ({ id }) => id },
      { title: "version", cell: ({ version }) => `${version}`, align: "right" },
      { title: "links", cell: ({ counts }) => withCommas(counts.links), align: "right" },
      { title: "next gate", cell: nextGateOf },
      { title: "latest round", cell: ({ latestRound }) => latestRound ?? "-" },
    ]),
  );

  for (const [name, call, description] of [
    ["show", "get", "show a market's settings and its next gate"],
    ["pause", "pause", "close no more gates"],
    ["resume", "resume", "close gates again"],
  ] as const) {
    remoteCommand(group, `${name} <market>`, description, `market ${name} rhine`).action(
      async (id: string, flags: RemoteFlags) => showMarket(await (await marketAt(id, flags))[call](), flags),
    );
  }

  remoteCommand(
    group,
    "operators <market>",
    "list the operators, and who has reported",
    "market operators rhine --waiting",
  )
    .option("--waiting", "only those who have not reported since the last gate")
    .action(async (id: string, flags: RemoteFlags & { waiting?: boolean }) => {
      const operators = (await marketAt(id, flags)).operators({ reported: flags.waiting ? false : undefined });
      await showList(await operators.all(), flags, flags.waiting ? "All have reported." : "There are no operators.", [
        { title: "operator", cell: (operator) => operator.id },
        { title: "holds", cell: ({ holds }) => withCommas(holds), align: "right" },
        { title: "since the last gate", cell: ({ reported }) => (reported ? "reported" : "not reported") },
        { title: "last report", cell: ({ lastReportAt }) => lastReportAt ?? "never" },
      ]);
    });
}

function nextGateOf({ nextGate, paused }: MarketSummary): string {
  return nextGate ?? (paused ? "paused" : "on request");
}

function showMarket(market: MarketSummary, flags: RemoteFlags): Promise<void> {
  const { id, version, counts, rule, agents, unit, lot, open, schedule } = market;
  const sizes = (["link", "supplier", "demander", "operator"] as const).map((noun) =>
    counted(counts[`${noun}s`], noun),
  );
  const settings = [
    `the ${rule} rule`,
    `${agents} report`,
    unit && `in ${unit}`,
    lot && `lots of ${lot}`,
    open && "open",
  ];
  const timing = schedule?.every ? `every ${schedule.every}` : `${schedule?.cron} in ${schedule?.timeZone ?? "UTC"}`;
  return show(
    market,
    flags,
    `Market ${id}, version ${version}: ${sizes.join(", ")}.`,
    `Settings: ${settings.filter(Boolean).join(", ")}.`,
    `Next gate: ${nextGateOf(market)}${schedule === null ? "" : ` (${timing})`}.`,
  );
}
