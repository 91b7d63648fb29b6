import type { MarketChange, MarketSummary } from "../../client/index.ts";
import { word } from "../../lib/support/phrase.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import { asFlag } from "../flags.ts";
import { formatTotal, note, type RemoteFlags, show } from "./command.ts";

/** The rest are counted, and `--json` has more of them. */
const ROWS_LISTED = 10;

export function describeNextGate({ nextGate, paused, archived }: MarketSummary): string {
  return archived ? "archived" : (nextGate ?? (paused ? "paused" : "on request"));
}

export function showMarket(market: MarketSummary | MarketChange, flags: RemoteFlags): Promise<void> {
  const warnings = ("warningParts" in market && market.warningParts) || market.warnings || [];
  note(...warnings.map((warning) => word(warning, asFlag)));
  return show(market, flags, ...describeMarket(market), ...("lapsing" in market ? describeChange(market) : []));
}

function describeMarket(market: MarketSummary): string[] {
  const { id, version, counts, rule, agents, unit, lot, open, schedule, upcomingGates = [] } = market;
  const nouns = counts.nodes === undefined ? (["supplier", "demander"] as const) : (["node"] as const);
  const sizes = (["link", ...nouns, "operator"] as const).map((noun) => counted(counts[`${noun}s`] ?? 0, noun));
  const reporters = agents.replace("both", "links and nodes");
  const settings = [
    `the ${rule} rule`,
    `${reporters} report`,
    unit && `in ${unit}`,
    lot && `lots of ${lot}`,
    open && "open",
  ];
  const timing = schedule?.every ? `every ${schedule.every}` : `${schedule?.cron} in ${schedule?.timeZone ?? "UTC"}`;
  return [
    `Market ${id}, version ${version}: ${sizes.join(", ")}.`,
    `Settings: ${settings.filter(Boolean).join(", ")}.`,
    `Next gate: ${describeNextGate(market)}${schedule === null ? "" : ` (${timing})`}.`,
    ...(upcomingGates.length > 1 ? [`Then: ${upcomingGates.slice(1).join(", ")}.`] : []),
  ];
}

function listSample<Row>(
  title: string,
  sample: { count: number; rows: Row[] } | undefined,
  describe: (row: Row) => string,
): string[] {
  if (sample === undefined || sample.count === 0) return [];
  const lines = sample.rows.slice(0, ROWS_LISTED).map((row) => `  ${describe(row)}`);
  const more = sample.count - lines.length;
  return [`${title}:`, ...lines, ...(more > 0 ? [`  and ${withCommas(more)} more`] : [])];
}

function describeChange({ changes, lapsing, preview, dryRun }: MarketChange): string[] {
  const move = ({ from, to }: { from: string | null; to: string | null }): string =>
    `${from ?? "none"} -> ${to ?? "none"}`;
  const name = ({ kind, id }: { kind: string; id: string }): string => `${kind} ${id}`;
  const settings = changes && { count: changes.settings.length, rows: changes.settings };
  const before = preview?.totalBefore ? `, against ${formatTotal(preview.totalBefore)} without this change` : "";
  return [
    ...listSample("Settings changed", settings, (row) => `${row.field}: ${move(row)}`),
    ...listSample("Added", changes?.added, name),
    ...listSample("Removed", changes?.removed, name),
    ...listSample("Changed", changes?.changed, (row) => `${name(row)}, ${row.field}: ${move(row)}`),
    ...listSample("Reports that lose rows", { count: lapsing.length, rows: lapsing }, (id) => id),
    ...(preview ? [`A round now would move ${formatTotal(preview.total)}${before}.`] : []),
    ...listSample("Allocations that would change", preview?.moved, (row) => `${row.link}: ${move(row)}`),
    ...(dryRun ? ["This was a dry run: nothing has changed."] : []),
  ];
}
