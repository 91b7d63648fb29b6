// A result over periods in a screen or two.

import { type NodeSummary, type PrioritySummary, type Share, summarise } from "../../lib/analysis/summary.ts";
import type { Goods, StoreSummary } from "../../lib/analysis/summary-goods.ts";
import { describePeriods, type Periods, toCalendar } from "../../lib/market/periods.ts";
import type { Clearing } from "../../lib/proof/clearing.ts";
import { counted, printable, withCommas } from "../../lib/support/text.ts";
import { totalLines } from "./result-table.ts";
import { type Column, shorten, tableLines, unlessEmpty } from "./table.ts";

const ROWS_SHOWN = 8;

type Titles = readonly [amount: string, met: string, percent: string];
type Label = (period: number) => string;

type Section = (showsAll: boolean) => Generator<string>;

export function* summaryLines(clearing: Clearing, periods: Periods, showsAll: boolean): Generator<string> {
  const summary = summarise(clearing);
  const { label } = toCalendar(periods);
  const { unit } = clearing.market.settings;
  const span = describePeriods(periods);
  const inUnit = unit === undefined ? "" : ` Amounts are in ${unit}.`;
  const beforeLots = clearing.lots === undefined ? "" : " The tables show the flows before they are rounded to lots.";
  yield `${printable(`Summary of ${span}.${inUnit}${beforeLots}`)}\n\n`;
  const sections = [
    listDemands(summary.demands, label),
    listClasses("demands", summary.demandsByPriority, DEMAND_TITLES),
    listSupplies(summary.supplies),
    listClasses("supplies", summary.suppliesByPriority, SUPPLY_TITLES),
    listStores(summary.stores, label),
    listOpenings(summary.openings),
    section(
      summary.fullLinks.toSorted((a, b) => b.periods - a.periods),
      [
        { title: "full link", cell: ({ id }) => id },
        right("periods", (link) => `${link.periods} of ${periods.count}`),
        { title: "first", cell: ({ firstPeriod }) => label(firstPeriod) },
      ],
      ([next]) => `, full for at most ${counted(next.periods, "period")}`,
    ),
  ];
  for (const lines of sections) yield* lines(showsAll);
  yield* totalLines(clearing, summary.notes);
  if (!showsAll) yield "For more, add --period with a date or a number, --all-periods or --all-rows.\n";
}

/** A table of the first rows, without its empty columns, and a line about the rest. */
function section<Row>(
  rows: readonly Row[],
  columns: readonly Column<Row>[],
  describeRest: (rest: readonly Row[]) => string = () => "",
): Section {
  return function* (showsAll) {
    if (rows.length === 0) return;
    const shown = showsAll || rows.length <= ROWS_SHOWN + 1 ? rows : rows.slice(0, ROWS_SHOWN);
    yield* tableLines(
      columns.flatMap((column) => unlessEmpty(column, shown)),
      shown,
    );
    const rest = rows.slice(shown.length);
    yield rest.length === 0 ? "\n" : `and ${withCommas(rest.length)} more${describeRest(rest)}\n\n`;
  };
}

function right<Row>(title: string, cell: (row: Row) => string | number | undefined): Column<Row> {
  return { title, cell: (row) => String(cell(row) ?? ""), align: "right" };
}

function amount<Row>(title: string, cell: (row: Row) => string | undefined): Column<Row> {
  return right(title, (row) => shorten(cell(row) ?? ""));
}

const DEMAND_TITLES: Titles = ["asked", "received", "served"];
const SUPPLY_TITLES: Titles = ["offered", "used", "share"];

function shareColumns(titles: Titles): Column<Share>[] {
  return [
    amount(titles[0], (row) => row.amount),
    amount(titles[1], ({ met }) => met),
    right(titles[2], (row) => (row.amount === "0" ? "-" : `${row.percent}%`)),
  ];
}

function nodeColumns(title: string, titles: Titles): Column<NodeSummary>[] {
  return [{ title, cell: ({ id }) => id }, right("priority", ({ priority }) => priority), ...shareColumns(titles)];
}

function listDemands(demands: readonly NodeSummary[], label: Label): Section {
  return section(
    demands.toSorted((a, b) => Number(a.percent) - Number(b.percent) || Number(b.amount) - Number(a.amount)),
    [
      ...nodeColumns("demand", DEMAND_TITLES),
      right("periods short", ({ shortPeriods }) => shortPeriods || ""),
      { title: "worst period", cell: ({ worst }) => (worst ? label(worst.period) : "") },
      right("served then", ({ worst }) => worst && `${worst.percent}%`),
    ],
    (rest) => {
      const short = rest.filter(({ shortPeriods }) => shortPeriods > 0).length;
      if (short === 0) return ", all served in full";
      return `, of which ${withCommas(short)} short, served ${rest[0].percent}% or more`;
    },
  );
}

function listSupplies(supplies: readonly NodeSummary[]): Section {
  return section(
    supplies.toSorted((a, b) => Number(b.amount) - Number(a.amount)),
    nodeColumns("supply", SUPPLY_TITLES),
    () => ", none larger",
  );
}

/** Left out where each class is one node, whose own line says the same. */
function listClasses(title: string, classes: readonly PrioritySummary[], titles: Titles): Section {
  const name = ({ priority }: PrioritySummary): string =>
    priority === undefined ? (classes.length === 1 ? "all" : "no priority") : `priority ${priority}`;
  return section(classes.some(({ nodeCount }) => nodeCount > 1) ? classes : [], [
    { title, cell: name },
    right("nodes", ({ nodeCount }) => withCommas(nodeCount)),
    ...shareColumns(titles),
  ]);
}

function describeLeftOver(rest: readonly { readonly leftOver: string }[]): string {
  const count = rest.filter(({ leftOver }) => leftOver !== "0").length;
  return `, ${count === 0 ? "none" : withCommas(count)} with goods left over`;
}

function listStores(stores: readonly StoreSummary[], label: Label): Section {
  const lack = ({ closing = "0", closingStock }: StoreSummary): number => Number(closing) - Number(closingStock);
  return section(
    stores.toSorted(
      (a, b) => Number(b.leftOver) - Number(a.leftOver) || lack(b) - lack(a) || Number(b.highest) - Number(a.highest),
    ),
    [
      { title: "store", cell: ({ id }) => id },
      amount("opening", ({ opening }) => opening),
      amount("highest", ({ highest }) => highest),
      amount("lowest", ({ lowest }) => lowest),
      { title: "lowest in", cell: ({ lowestPeriod }) => label(lowestPeriod) },
      amount("closing", ({ closingStock }) => closingStock),
      amount("closing asked", ({ closing }) => closing),
      right("priority", ({ priority }) => priority),
      amount("left over", ({ leftOver }) => leftOver),
    ],
    describeLeftOver,
  );
}

function listOpenings(openings: Goods["openings"]): Section {
  return section(
    openings.toSorted((a, b) => Number(b.leftOver) - Number(a.leftOver) || Number(b.underWay) - Number(a.underWay)),
    [
      { title: "link", cell: ({ id }) => id },
      amount("opening", ({ opening }) => opening),
      amount("left over", ({ leftOver }) => leftOver),
      amount("under way at the end", ({ underWay }) => underWay),
    ],
    describeLeftOver,
  );
}
