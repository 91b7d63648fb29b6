// The commands that make a market's next version.
import { type Command, Option } from "commander";
import type { MarketOptions } from "../../client/index.ts";
import { AGENTS, RULES } from "../../lib/market/market-schema.ts";
import { describeValue, refuse } from "../../lib/support/input-error.ts";
import { quote } from "../../lib/support/text.ts";
import { collect, parseWholeNumber } from "../flags.ts";
import { withFile, withMarketBytes, withTableFlags } from "../input.ts";
import { blameFlagOrFile } from "./blame.ts";
import { marketAt, type RemoteFlags, remoteCommand } from "./command.ts";
import { showMarket } from "./show-market.ts";

type VersionFlags = RemoteFlags & Omit<MarketOptions, "nodes">;
type Amounts = Partial<Record<"supply" | "demand" | "capacity", string[]>>;

function withVersionFlags(command: Command, settingsHeading: string): Command {
  const onUnitChange = new Option("--on-unit-change <choice>", "what a new unit does to the reports that stand");
  return command
    .option("--dry-run", "show what would change, and change nothing")
    .option("--if-version <number>", "only if the market still has this version", parseWholeNumber)
    .addOption(onUnitChange.choices(["keep", "lapse"]))
    .optionsGroup(settingsHeading)
    .option("--every <interval>", "clear at this interval, such as 15m")
    .addOption(new Option("--cron <expression>", "clear at these times").conflicts("every"))
    .option("--time-zone <zone>", "the time zone of --cron")
    .addOption(new Option("--rule <rule>", "the rule").choices(RULES))
    .addOption(new Option("--agents <kind>", "who reports").choices(AGENTS))
    .option("--unit <name>", "the unit of the amounts")
    .option("--lot <size>", "also schedule whole lots of this size")
    .option("--open", "let every operator see the whole result")
    .option("--no-open", "let each operator see only its own rows");
}

export function addVersionCommands(group: Command): void {
  const put = remoteCommand(
    group,
    "put <market> <file>",
    "create a market from a file, or replace it from the next gate",
    "market put rhine rhine.xlsx --unit TEU --every 15m",
    "market put grid lines.csv --nodes buses.csv --dry-run",
    'market put rhine rhine.json --cron "0 6 * * 1-5" --time-zone Europe/Berlin',
  );
  withVersionFlags(
    withTableFlags(put),
    "Settings (these override a JSON file's own; a table keeps the last version's):",
  ).action(putMarket);

  const patch = remoteCommand(
    group,
    "patch <market> [file]",
    "change only some settings or rows, given as flags or in a JSON file",
    "market patch rhine --supply Antwerp=380",
    "market patch rhine --no-schedule",
  )
    .option("--supply <id=amount>", "set a supply; may be repeated", collect)
    .option("--demand <id=amount>", "set a demand; may be repeated", collect)
    .option("--capacity <id=amount>", "set the capacity that holds without a report; may be repeated", collect);
  withVersionFlags(patch, "Settings:")
    .addOption(new Option("--no-schedule", "clear only on request").conflicts(["every", "cron"]))
    .action(patchMarket);

  for (const name of ["create", "update"]) {
    group
      .command(name, { hidden: true })
      .allowUnknownOption()
      .allowExcessArguments()
      .helpOption(false)
      .action(() =>
        refuse("", `there is no "market ${name}"; "edgefair market put MARKET FILE" creates or replaces one`),
      );
  }
}

async function putMarket(id: string, file: string, flags: VersionFlags & { nodes?: string }): Promise<void> {
  const { url, key, json, nodes: _nodesFile, ...options } = flags;
  const market = await marketAt(id, { url, key });
  const change = await withMarketBytes(file, flags, (bytes, { nodes }) =>
    market.put(bytes, { ...options, nodes }).catch((error) => blameFlagOrFile(error, options)),
  );
  await showMarket(change, { json });
}

async function patchMarket(
  id: string,
  file: string | undefined,
  flags: VersionFlags & Amounts & { schedule: boolean },
): Promise<void> {
  const { rule, agents, unit, lot, open, every, cron, timeZone, dryRun, ifVersion, onUnitChange } = flags;
  const market = await marketAt(id, flags);
  const fromFile = file === undefined ? {} : await withFile(file, readPatch);
  const timing = (every ?? cron ?? timeZone) === undefined ? undefined : { every, cron, timeZone };
  const isNetwork = (flags.supply ?? flags.demand) !== undefined && (await market.get()).counts.nodes !== undefined;
  const settings = { rule, agents, unit, lot, open, schedule: flags.schedule ? timing : null };
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  const changes = { ...fromFile, ...Object.fromEntries(given) };
  const lists = {
    supply: isNetwork ? "nodes" : "suppliers",
    demand: isNetwork ? "nodes" : "demanders",
    capacity: "links",
  };
  for (const field of ["supply", "demand", "capacity"] as const) {
    for (const text of flags[field] ?? []) setAmount(changes, lists[field], field, text);
  }
  if (Object.keys(changes).length === 0) refuse("", "say what to change, with flags or in a file");
  const change = await market
    .patch(changes, { dryRun, ifVersion, onUnitChange })
    .catch((error) => blameFlagOrFile(error, { ...flags }));
  await showMarket(change, flags);
}

/** The service checks its fields. */
async function readPatch(bytes: Uint8Array): Promise<Record<string, unknown>> {
  const patch = (await import("../../lib/files/read-json.ts")).readJson(bytes);
  if (typeof patch === "object" && patch !== null && !Array.isArray(patch)) return { ...patch };
  return refuse("", `must be an object with the changes, not ${describeValue(patch)}`);
}

function setAmount(changes: Record<string, unknown>, list: string, field: string, text: string): void {
  // An id may hold "=", and an amount cannot.
  const split = text.lastIndexOf("=");
  if (split < 1) refuse(`--${field}`, `${quote(text)} is not of the form ID=AMOUNT`);
  const id = text.slice(0, split);
  const rows = changes[list] ?? [];
  if (!Array.isArray(rows)) refuse(list, `must be a list, not ${describeValue(rows)}`);
  // A file may give an id as a number.
  const isSame = (row: unknown): boolean => `${Object(row).id}` === id;
  const changed = { id, ...rows.find(isSame), [field]: text.slice(split + 1) };
  changes[list] = [...rows.filter((row) => !isSame(row)), changed];
}
