import { isDeepStrictEqual } from "node:util";
import {
  type ComparedDemand,
  type Comparison,
  compareSubject,
  type Difference,
  type Service,
} from "../../lib/analysis/compare-rules.ts";
import { findStart } from "../../lib/analysis/names.ts";
import { GROUPS, type Group } from "../../lib/analysis/outcome.ts";
import { withUnit } from "../../lib/analysis/sentences.ts";
import type { Market } from "../../lib/market/market.ts";
import { namePeriod } from "../../lib/market/unroll.ts";
import { counted, withCommas } from "../../lib/support/text.ts";
import { type Column, shorten } from "../terminal/table.ts";
import { figureColumn, idColumn, line, section, signed, turnsColumn } from "./lines.ts";
import { ROWS_SHOWN } from "./moves.ts";
import { type Flags, run } from "./run.ts";

export async function compareFile(file: string, flags: Flags): Promise<void> {
  await run(file, flags, compareSubject, writeComparison);
}

function* writeComparison(comparison: Comparison, market: Market): Generator<string> {
  const { total, egalitarianTotal, unit, cost, lorenz, demands } = comparison;
  const agree = GROUPS.every((group) => comparison[group].length === 0);
  if (egalitarianTotal === undefined) {
    const same = comparison.links.length === 0 ? ", and give every link the same flow" : "";
    yield line(`Both rules move ${withUnit(total, unit)}${same}.`);
  } else {
    const totals = `${withUnit(total, unit)} under edge-fair, and ${egalitarianTotal} under egalitarian`;
    yield line(`The demands receive ${totals}. The difference is kept for closings.`);
  }
  if (demands ? agree : comparison.links.length === 0) return;
  if (cost) yield `The cost is ${cost.edgeFair} under edge-fair, and ${cost.egalitarian} under egalitarian.\n`;
  if (demands) yield* writeDemands(market, demands);
  if (market.settings.periods) {
    const [links, periods] = (["id", "period"] as const).map(
      (key) => new Set(comparison.links.map((link) => link[key])).size,
    );
    if (links > 0)
      yield `\nThe flows differ on ${counted(links, "link")}, in ${counted(periods, "period")}. --json lists them.\n`;
    return;
  }
  for (const group of GROUPS) {
    const columns: Column<Difference>[] = [
      idColumn(group),
      figureColumn("edge-fair", ({ edgeFair }) => edgeFair),
      figureColumn("egalitarian", ({ egalitarian }) => egalitarian),
      figureColumn("difference", ({ change, gainsUnder }) => signed(change, gainsUnder === "egalitarian")),
      { title: "gains under", cell: ({ gainsUnder }) => gainsUnder },
      ...turnsColumn(comparison[group]),
    ];
    yield* section(columns, comparison[group]);
  }
  const gainers = (rule: string): Column<Group> =>
    figureColumn(`gain under ${rule}`, (group) =>
      withCommas(comparison[group].filter(({ gainsUnder }) => gainsUnder === rule).length),
    );
  yield* section(
    [
      { title: "", cell: (group) => group },
      gainers("edge-fair"),
      gainers("egalitarian"),
      { title: "Lorenz dominant", cell: (group) => lorenz[group] },
    ],
    GROUPS,
  );
}

const RULE_KEYS = [
  ["edge-fair", "edgeFair"],
  ["egalitarian", "egalitarian"],
] as const;

/** Of many demands, it shows those whose worst share differs most between the rules. */
function* writeDemands(market: Market, demands: readonly ComparedDemand[]): Generator<string> {
  const worstShare = ({ percent, worst }: Service): number => Number(worst?.percent ?? percent);
  const gap = ({ edgeFair, egalitarian }: ComparedDemand): number =>
    Math.abs(worstShare(edgeFair) - worstShare(egalitarian));
  const shown =
    demands.length <= ROWS_SHOWN
      ? demands
      : demands
          .filter(({ edgeFair, egalitarian }) => !isDeepStrictEqual(edgeFair, egalitarian))
          .sort((a, b) => gap(b) - gap(a));
  const columns: Column<ComparedDemand>[] = [{ title: "demand", cell: ({ id }) => id }];
  if (demands.some(({ priority }) => priority))
    columns.push(figureColumn("priority", ({ priority }) => `${priority ?? ""}`));
  columns.push(figureColumn("asks for", ({ demand }) => shorten(demand)));
  for (const [title, rule] of RULE_KEYS) {
    columns.push(figureColumn(title, (demand) => `${demand[rule].percent}%`));
    if (market.settings.periods === undefined) continue;
    columns.push({
      title: "worst period",
      cell: ({ [rule]: { worst } }) =>
        worst ? `${worst.percent}%${namePeriod(market, findStart(market, worst.period))}` : "-",
    });
  }
  yield* section(columns, shown, ROWS_SHOWN);
  const alike = demands.length - shown.length;
  const full = demands.filter((demand) => RULE_KEYS.every(([, rule]) => demand[rule].percent === "100")).length;
  if (alike === 0) return;
  const same = alike > full ? `, and give ${withCommas(alike - full)} more the same sum and worst period` : "";
  yield `\nBoth rules serve ${counted(full, "demand")} in full${same}.\n`;
}
