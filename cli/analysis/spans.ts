// Lists of periods, in few words.
import { findStart, type RowKey } from "../../lib/analysis/names.ts";
import type { Run } from "../../lib/analysis/period-rows.ts";
import type { Market } from "../../lib/market/market.ts";
import { toCalendar } from "../../lib/market/periods.ts";
import { counted } from "../../lib/support/text.ts";
import type { Column } from "../terminal/table.ts";

const SPANS_NAMED = 2;

/** A period's start, as an answer gives it, by the market's clock. */
export function labelStart(market: Market, start: string | undefined): string {
  const { periods } = market.settings;
  return periods && start ? toCalendar(periods).label(findStart(market, start)) : "";
}

/** As in `2027-03-01 to 2027-03-05`, or `2027-03-01 06:00 to 09:00` within a day. */
export function nameRun(market: Market, { period, lastPeriod }: Omit<Run, "count">): string {
  const [first, last] = [labelStart(market, period), labelStart(market, lastPeriod)];
  if (first === last) return first;
  const day = first.slice(0, first.indexOf(" ") + 1);
  return `${first} to ${last.startsWith(day) ? last.slice(day.length) : last}`;
}

/** The first few runs among some periods, and a count of the rest. */
export function namePeriods(market: Market, periods: readonly string[]): string {
  const starts = [...new Set(periods)].sort();
  if (starts.length === market.settings.periods?.count && starts.length > 1) return "every period";
  const runs: string[][] = [];
  for (const [at, start] of starts.entries()) {
    if (at === 0 || findStart(market, start) > findStart(market, starts[at - 1]) + 1) runs.push([]);
    runs[runs.length - 1].push(start);
  }
  const named = runs.slice(0, SPANS_NAMED).map((run) => nameRun(market, { period: run[0], lastPeriod: run.at(-1) }));
  const rest = runs.slice(SPANS_NAMED).flat().length;
  return named.join(", ") + (rest > 0 ? ` and ${counted(rest, "later period")}` : "");
}

export function nameRow({ id, stock }: RowKey): string {
  return stock ? `the ${stock} of ${id}` : id;
}

/** Each row once, whatever its periods. */
export function listRowNames(rows: readonly (string | RowKey)[]): string[] {
  return [...new Set(rows.map((row) => (typeof row === "string" ? row : nameRow(row))))];
}

/** Gathers each row's periods, in the order of the rows. `detail` keeps apart those that differ in it. */
export function groupByRow<Key extends RowKey>(keys: readonly Key[], detail = (_: Key): unknown => ""): Key[][] {
  const groups = new Map<string, Key[]>();
  for (const key of keys) {
    const name = `${key.stock} ${detail(key)} ${key.id}`;
    const group = groups.get(name) ?? [];
    group.push(key);
    groups.set(name, group);
  }
  return [...groups.values()];
}

export function listPeriods(keys: readonly RowKey[]): string[] {
  return keys.flatMap(({ period }) => period ?? []);
}

/** No column where the market has no periods. */
export function periodsColumn<Row>(market: Market, periodsOf: (row: Row) => readonly string[]): Column<Row>[] {
  return market.settings.periods ? [{ title: "periods", cell: (row) => namePeriods(market, periodsOf(row)) }] : [];
}
